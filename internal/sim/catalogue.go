package sim

import (
	"bytes"
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

//go:embed scenarios/*.toml
var shipped embed.FS

// Names returns the names of the shipped scenarios, in order.
func Names() []string {
	entries, _ := shipped.ReadDir("scenarios") // embedded, so it is there
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = strings.TrimSuffix(entry.Name(), ".toml")
	}
	return names
}

// Text returns the TOML of a shipped scenario, or else of a file. "" is the demo.
// "lte:" before either puts the key rat = "lte" in front, unless a file has that whole name.
func Text(nameOrPath string) ([]byte, error) {
	if text, err := shipped.ReadFile("scenarios/" + cmp.Or(nameOrPath, "demo") + ".toml"); err == nil {
		return text, nil
	}
	file, err := os.Open(nameOrPath)
	if name, onLTE := strings.CutPrefix(nameOrPath, "lte:"); onLTE && err != nil {
		text, err := Text(name)
		if err != nil {
			return nil, err
		}
		return append([]byte("rat = \"lte\"\n"), bytes.TrimPrefix(text, byteOrderMark)...), nil
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("no scenario or file is named %q; `pwsrx sim --list` shows the scenarios", nameOrPath)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open the scenario: %w", err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxScenarioBytes+1))
	if err != nil {
		return nil, fmt.Errorf("cannot read the scenario: %w; give a TOML file", err)
	}
	return text, nil
}

// Load reads and checks the scenario that Text finds.
func Load(nameOrPath string) (*Scenario, error) {
	text, err := Text(nameOrPath)
	if err != nil {
		return nil, err
	}
	name := filepath.Base(cmp.Or(nameOrPath, "demo"))
	scenario, err := Parse(text)
	if err != nil {
		return nil, fmt.Errorf("scenario %s: %w", name, err)
	}
	scenario.Name = name
	return scenario, nil
}
