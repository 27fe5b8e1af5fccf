package store

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// onReadOnlyDisk puts files into a folder in which SQLite can make none of its own.
func onReadOnlyDisk(t *testing.T, files map[string][]byte) string {
	dir := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o400); err != nil {
			t.Fatal(err)
		}
	}
	if os.Getuid() == 0 { // no mode stops root, but SQLite follows no link
		if err := os.Symlink("absent/file", filepath.Join(dir, FileName+"-shm")); err != nil {
			t.Fatal(err)
		}
	}
	if err := os.Chmod(dir, 0o500); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.Chmod(dir, 0o700) })
	return dir
}

func TestAHistoryIsReadOnAReadOnlyDisk(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a folder's mode does not count there")
	}
	dir := t.TempDir()
	read := func(suffix string) []byte { return Must(os.ReadFile(filepath.Join(dir, FileName+suffix))) }
	s := open(t, dir)
	add(t, s, report(Alert(1), noon))
	crashed := map[string][]byte{FileName: read(""), FileName + "-wal": read("-wal")}
	s.Close()
	for name, files := range map[string]map[string][]byte{
		"closed": {FileName: read("")}, "crashed": crashed, "of the first release": {FileName: Must(os.ReadFile(releasedHistory))},
	} {
		history, err := OpenReadOnly(t.Context(), onReadOnlyDisk(t, files))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if counts := Must(history.Counts(t.Context())); len(counts) == 0 {
			t.Errorf("%s: no alerts", name)
		}
		history.Close()
	}
}
