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

	"github.com/pelletier/go-toml/v2"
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
		return textOnLTE(name)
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

func textOnLTE(nameOrPath string) ([]byte, error) {
	text, err := Text(nameOrPath)
	if err != nil {
		return nil, err
	}
	text = bytes.TrimPrefix(text, byteOrderMark)
	var given struct {
		RAT string `toml:"rat"`
	}
	// A mistake in the text is left for Parse to name.
	if checkSize(text) != nil || toml.Unmarshal(text, &given) != nil || given.RAT == "lte" {
		return text, nil
	}
	if given.RAT != "" {
		return nil, fmt.Errorf("%s sets rat itself: change that key, and leave lte: out", nameOrPath)
	}
	return append([]byte("rat = \"lte\"\n"), text...), nil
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
