// Package recording replays files of IQ samples: SigMF, WAV, SDRangel's and GNU Radio's
// own files, NumPy arrays, MAT-files, text and bare samples, each plain or packed.
package recording

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/pwsrx/pwsrx/radio"

	"github.com/pwsrx/pwsrx/internal/iqfile"
)

// Options say what a file does not, or override what it says. Zero values leave it to the file.
type Options struct {
	Format   string // a complex SigMF datatype, such as "ci8", "cu8", "ci16_le" or "cf32_le"
	RateHz   float64
	CentreHz float64
}

// Open opens the recording at path, or standard input for "-". A SigMF
// recording may be named by its metadata, by its data, or without an extension.
func Open(path string, options Options) (radio.Source, error) {
	s := &source{info: radio.Info{Name: filepath.Base(path)}, input: input{formatGiven: options.Format != ""}}
	if path == "-" {
		s.info.Name = "standard input"
		s.input.name = s.info.Name
	} else {
		s.input.name = path
	}
	datasets, err := s.input.find(path)
	if err == nil {
		err = s.start(datasets, options)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", s.input.name, err), s.Close())
	}
	return s, nil
}

// find works out what kind of file path is, and returns the datasets in it.
func (in *input) find(path string) ([]*dataset, error) {
	if path == "-" {
		data, err := in.adopt(os.Stdin)
		if err != nil {
			return nil, err
		}
		return in.byContent(iqfile.File{Data: data})
	}
	path = completed(path)
	if meta := metadataFor(path); meta != "" {
		d, err := readSigMF(in.directory(filepath.Dir(meta)), filepath.Base(meta))
		return []*dataset{d}, err
	}
	if stem, detached := iqfile.CutExtension(iqfile.WithoutPacking(path), headerExtension); detached {
		path = cmp.Or(firstPacked(stem), path)
	}
	data, err := in.openFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, errors.New("no such file; check the path")
	}
	if err != nil {
		return nil, err
	}
	file := iqfile.File{Name: filepath.Base(path), Data: data}
	if headers := firstPacked(iqfile.WithoutPacking(path) + headerExtension); headers != "" {
		if file.Headers, err = in.directory("")(headers); err != nil {
			return nil, err
		}
	}
	return in.byContent(file)
}

// headerExtension is added to the name of a file whose GNU Radio headers are detached.
const headerExtension = ".hdr"

// byContent opens a file that has no SigMF metadata beside it.
func (in *input) byContent(file iqfile.File) (_ []*dataset, err error) {
	if file.Data, err = in.unpacked(file.Data); err != nil {
		return nil, err
	}
	if head := file.Data.Peek(512); isTar(head) || isZip(head) {
		return in.readArchive(file)
	}
	return in.readHeader(file)
}

func (in *input) readHeader(file iqfile.File) ([]*dataset, error) {
	if bytes.Contains(file.Data.Peek(512), []byte(`"core:`)) {
		return nil, errors.New("this is SigMF metadata, not samples; name it NAME.sigmf-meta, beside NAME.sigmf-data, and give that path")
	}
	file.Spool, file.FormatGiven = in.spool, in.formatGiven
	header, err := iqfile.Read(file)
	if err != nil {
		if file.Data.Err != nil && !iqfile.IsEnd(file.Data.Err) {
			err = unreadable(file.Data.Err)
		}
		return nil, err
	}
	return []*dataset{newDataset(header)}, nil
}

// firstPacked returns path or that of its packed copy, if there is such a file.
func firstPacked(path string) string {
	paths := []string{path}
	for _, packing := range iqfile.PackedExtensions {
		paths = append(paths, path+packing)
	}
	return firstExisting(paths...)
}

// completed adds the extension to a path that lacks it, as a shell's completion leaves it.
func completed(path string) string {
	stem := path
	if info, err := os.Stat(path); err == nil {
		if !info.IsDir() {
			return path
		}
		stem = filepath.Join(path, filepath.Base(path)) // an unpacked archive
	}
	stem = strings.TrimSuffix(strings.TrimSuffix(stem, ".sigmf-"), ".")
	return cmp.Or(firstExisting(path+metaExtension, stem+metaExtension, stem+".sigmf", path+".zst"), path)
}

// metadataFor returns the path of the SigMF metadata that describes path, or "".
func metadataFor(path string) string {
	if _, isMeta := iqfile.CutExtension(path, metaExtension); isMeta {
		return firstExisting(path)
	}
	if stem, isData := iqfile.CutExtension(iqfile.WithoutPacking(path), dataExtension); isData {
		return firstExisting(stem+metaExtension, stem+strings.ToUpper(metaExtension))
	}
	// Metadata may name a file of any extension as its core:dataset.
	meta := strings.TrimSuffix(path, filepath.Ext(path)) + metaExtension
	if firstExisting(meta) == "" {
		return ""
	}
	file, err := os.Open(meta)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	if m, err := parseMetadata(file); err != nil || m.Global.Dataset != filepath.Base(path) {
		return ""
	}
	return meta
}

func firstExisting(paths ...string) string {
	for _, path := range paths {
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}
