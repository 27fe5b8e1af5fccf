package config

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// DefaultFile returns the user's configuration file, or else the system's, or
// "" if neither exists.
func DefaultFile() string {
	var folders []string
	if dir, err := os.UserConfigDir(); err == nil {
		folders = append(folders, dir)
	}
	if runtime.GOOS != "windows" {
		folders = append(folders, "/etc")
	}
	for _, folder := range folders {
		path := filepath.Join(folder, "pwsrx", "pwsrx.toml")
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// DataDir returns the given folder, or else the user's own for pwsrx's data.
func DataDir(given string) (string, error) {
	if given != "" {
		return expandHome(given), nil
	}
	if state := os.Getenv("STATE_DIRECTORY"); state != "" { // systemd's StateDirectory=
		return filepath.SplitList(state)[0], nil
	}
	base, err := os.UserHomeDir()
	switch xdg := os.Getenv("XDG_DATA_HOME"); {
	case filepath.IsAbs(xdg):
		base, err = xdg, nil
	case runtime.GOOS == "windows":
		base = cmp.Or(os.Getenv("LocalAppData"), base)
	case runtime.GOOS == "darwin":
		base = filepath.Join(base, "Library", "Application Support")
	default:
		base = filepath.Join(base, ".local", "share")
	}
	if err != nil {
		return "", errors.New("this user has no home folder for the history; name a folder with --data-dir")
	}
	return filepath.Join(base, "pwsrx"), nil
}

// expandHome does for a path in a file what a shell does on the command line.
func expandHome(path string) string {
	rest, ok := strings.CutPrefix(path, "~/")
	home, err := os.UserHomeDir()
	if !ok || err != nil {
		return path
	}
	return filepath.Join(home, rest)
}

// Secret returns what the file at path holds, or without a path the variable of
// this name. No flag takes a secret, since other users can read a command line.
func Secret(name, path string) (string, error) {
	if path == "" {
		return strings.TrimSpace(os.Getenv(Variable(name))), nil
	}
	text, err := readText(expandHome(path))
	if err != nil {
		// The path is left out: it may be the secret itself, given by mistake.
		var cause *os.PathError
		if errors.As(err, &cause) {
			err = cause.Err
		}
		return "", fmt.Errorf("cannot read the file of --%s-file: %w", name, err)
	}
	if text = strings.TrimSpace(text); text == "" {
		return "", fmt.Errorf("the file of --%s-file is empty; put the secret in it", name)
	}
	return text, nil
}
