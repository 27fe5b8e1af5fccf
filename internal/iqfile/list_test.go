package iqfile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestListNamesEachRecordingOnce(t *testing.T) {
	dir := t.TempDir()
	for _, name := range strings.Fields("a.sigmf-data.zst a.sigmf-meta a.truth.json b.dat b.dat.hdr ._b.dat c.WAV d.cs16 d.cs16.gz e.bin e.sigmf-meta notes.txt") {
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	paths, err := List(dir)
	for i := range paths {
		paths[i] = filepath.Base(paths[i])
	}
	if want := []string{"a.sigmf-meta", "b.dat", "c.WAV", "d.cs16", "e.sigmf-meta"}; err != nil || !slices.Equal(paths, want) {
		t.Errorf("got %q, %v", paths, err)
	}
}
