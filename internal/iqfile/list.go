package iqfile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// extensions are those of recordings, beside the names of encodings. Text has only
// .csv and .tsv here, since a .txt beside recordings is likelier to be notes on them.
const extensions = ".sigmf .sigmf-meta .sigmf-data .tar .tgz .zip .wav .rf64 .sdriq .npy .npz .mat .csv .tsv .raw .bin .dat .iq"

// List returns the paths of the recordings in a folder, in the order of their
// names. One that is made of two files is listed once.
func List(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	described := map[string]bool{} // the stems that have SigMF metadata
	for _, entry := range entries {
		if stem, extension := split(entry.Name()); extension == ".sigmf-meta" {
			described[stem] = true
		}
	}
	var paths []string
	seen := map[string]bool{} // a file may lie beside its packed copy
	for _, entry := range entries {
		stem, extension := split(entry.Name())
		path := filepath.Join(dir, entry.Name())
		if !NamesSamples(entry.Name()) || seen[stem+extension] || strings.HasPrefix(entry.Name(), ".") || described[stem] && extension != ".sigmf-meta" {
			continue
		}
		if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() { // opening it will explain the error
			paths, seen[stem+extension] = append(paths, path), true
		}
	}
	return paths, nil
}

// NamesSamples reports whether a name has the extension of a recording.
func NamesSamples(name string) bool {
	_, extension := split(name)
	_, err := ParseEncoding(strings.TrimPrefix(extension, "."))
	return err == nil || slices.Contains(strings.Fields(extensions), extension)
}

// split returns a name's stem and, in lower case, the extension under any packing.
func split(name string) (stem, extension string) {
	name = WithoutPacking(name)
	extension = filepath.Ext(name)
	return strings.TrimSuffix(name, extension), strings.ToLower(extension)
}

// PackedExtensions are those of the compressors that are read.
var PackedExtensions = []string{".zst", ".zstd", ".gz", ".bz2"}

// WithoutPacking returns a name less the extension of its compressor.
func WithoutPacking(name string) string {
	for _, extension := range PackedExtensions {
		name, _ = CutExtension(name, extension)
	}
	return name
}

// CutExtension is strings.CutSuffix in any letter case.
func CutExtension(name, extension string) (string, bool) {
	if at := len(name) - len(extension); at >= 0 && strings.EqualFold(name[at:], extension) {
		return name[:at], true
	}
	return name, false
}
