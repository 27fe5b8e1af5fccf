// Package recorded reads testdata/recordings for the tests of any package.
package recorded

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
)

// Path returns a recording's path without an extension. It looks upwards from the package that is under test.
func Path(name string) string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return filepath.Join(dir, "testdata/recordings", name)
}

// Read returns at most the first seconds of a recording as radio.CI8, and reads its truth file into truth.
func Read(t testing.TB, name string, seconds float64, truth any) (tuning radio.Tuning, raw []byte) {
	t.Helper()
	check := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	text, err := os.ReadFile(Path(name) + ".truth.json")
	check(err)
	check(json.Unmarshal(text, truth))
	source, err := recording.Open(Path(name)+".sigmf-meta", recording.Options{})
	check(err)
	defer source.Close()
	for buf := make([]byte, 1<<18); raw == nil || len(raw) < cap(raw); {
		block, err := source.Read(t.Context(), buf)
		if errors.Is(err, io.EOF) {
			break
		}
		check(err)
		if raw == nil {
			tuning, raw = block.Tuning, make([]byte, 0, 2*int(seconds*block.Tuning.RateHz))
		}
		raw = append(raw, buf[:min(2*block.Samples, cap(raw)-len(raw))]...)
	}
	return tuning, raw
}
