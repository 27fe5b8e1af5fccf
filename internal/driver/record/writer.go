// Package record writes samples as SigMF: all of a source, or the seconds around each alert.
package record

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/pwsrx/pwsrx/radio"
)

const (
	metaExtension = ".sigmf-meta"
	dataExtension = ".sigmf-data"
	zstdExtension = ".zst"

	// maxCaptures is as many as radio/recording reads.
	maxCaptures = 100_000
	// Up to promptCaptures, the metadata is saved with each new one; beyond, once a second.
	promptCaptures = 64
)

var errRateChanged = errors.New("the sample rate changed, and a SigMF recording has only one; record each rate by itself")

// A writer keeps a recording fit to replay at every moment: the metadata is on
// disk before the samples that it describes, and is replaced in one step.
type writer struct {
	stem    string
	file    *os.File
	encoder *zstd.Encoder // nil for plain samples
	out     io.Writer

	meta    metadata
	last    radio.Block
	samples int64
	lost    int64
	saved   int // captures
	savedAt time.Time
}

// stemOf removes any SigMF extension that the user gave.
func stemOf(name string) string {
	for _, extension := range []string{metaExtension, dataExtension + zstdExtension, dataExtension, ".sigmf"} {
		if stem, found := strings.CutSuffix(name, extension); found {
			return stem
		}
	}
	return name
}

func filesOf(stem string) []string {
	return []string{stem + metaExtension, stem + dataExtension, stem + dataExtension + zstdExtension}
}

// CheckName returns the error that Save would give for a name that is taken, or in no folder.
func CheckName(name string, overwrite bool) error {
	stem := stemOf(name)
	if stem == "" || stem == "-" || os.IsPathSeparator(stem[len(stem)-1]) {
		return fmt.Errorf("%q does not name a recording; give a name such as -o cell", name)
	}
	if _, err := os.Stat(filepath.Dir(stem)); err != nil {
		return fmt.Errorf("the folder %s cannot be found; make it, or give another name", filepath.Dir(stem))
	}
	for _, path := range filesOf(stem) {
		if _, err := os.Lstat(path); err == nil && !overwrite {
			return fmt.Errorf("%s: %w; give another name, or --force to overwrite it", path, fs.ErrExist)
		}
	}
	return nil
}

func create(name string, info radio.Info, options Options) (*writer, error) {
	if err := CheckName(name, options.Overwrite); err != nil {
		return nil, err
	}
	w := &writer{stem: stemOf(name), meta: newMetadata(info, options.Description)}
	if options.Overwrite {
		if err := remove(w.stem); err != nil {
			return nil, cannotWrite(err)
		}
	}
	path := w.stem + dataExtension
	if options.Zstd {
		path += zstdExtension
	}
	var err error
	if w.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644); err != nil {
		return nil, cannotWrite(err)
	}
	w.out = w.file
	if options.Zstd {
		if w.encoder, err = zstd.NewWriter(w.file, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithAllLitEntropyCompression(true)); err != nil {
			return nil, errors.Join(err, w.file.Close())
		}
		w.out = w.encoder
	}
	return w, nil
}

func remove(stem string) error {
	for _, path := range filesOf(stem) {
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

func cannotWrite(err error) error {
	return fmt.Errorf("%w; check that the folder can be written to, and that its disk has room", err)
}

// write appends a block's samples. heardAt is the time of the first.
func (w *writer) write(block radio.Block, samples []byte, heardAt time.Time) error {
	first := len(w.meta.Captures) == 0
	if !first && block.Tuning.RateHz != w.last.Tuning.RateHz {
		return errRateChanged
	}
	if first {
		w.meta.Global.SampleRate, block.Lost, block.Break = block.Tuning.RateHz, 0, false
	}
	if first || block.Lost > 0 || block.Break || block.Tuning != w.last.Tuning || block.GainDB != w.last.GainDB {
		if len(w.meta.Captures) == maxCaptures {
			return fmt.Errorf("the recording has reached %d gaps and changes, which is the limit; record at a lower --rate", maxCaptures)
		}
		w.lost += block.Lost
		w.meta.Captures = append(w.meta.Captures, capture{
			SampleStart: w.samples, GlobalIndex: w.samples + w.lost, Break: block.Break,
			Datetime:  heardAt.UTC().Format("2006-01-02T15:04:05.000000Z"),
			Frequency: block.Tuning.CentreHz, FilterHz: block.Tuning.FilterHz, GainDB: block.GainDB,
		})
	}
	w.last = block
	if count := len(w.meta.Captures); count > w.saved && (count <= promptCaptures || time.Since(w.savedAt) >= time.Second) {
		if err := w.saveMetadata(); err != nil {
			return err
		}
	}
	n, err := w.out.Write(samples)
	w.samples += int64(n / w.meta.Global.Datatype.Size())
	if err != nil {
		return cannotWrite(err)
	}
	return nil
}

func (w *writer) saveMetadata() error {
	text, err := json.MarshalIndent(w.meta, "", "  ")
	if err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(w.stem), filepath.Base(w.stem)+".*.tmp")
	if err != nil {
		return cannotWrite(err)
	}
	_, err = draft.Write(append(text, '\n'))
	if info, statErr := w.file.Stat(); statErr == nil {
		_ = draft.Chmod(info.Mode()) // not every file system has modes
	}
	if err = errors.Join(err, draft.Close()); err == nil {
		err = os.Rename(draft.Name(), w.stem+metaExtension)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
		return cannotWrite(err)
	}
	w.saved, w.savedAt = len(w.meta.Captures), time.Now()
	return nil
}

// close finishes the recording. One with no samples is removed.
func (w *writer) close() error {
	var err error
	if w.encoder != nil {
		err = w.encoder.Close()
	}
	if w.samples == 0 {
		return errors.Join(w.file.Close(), remove(w.stem))
	}
	if err == nil {
		w.meta.Global.Samples = w.samples
		if err := w.saveMetadata(); err != nil {
			return errors.Join(err, w.file.Close())
		}
		err = w.file.Sync()
	}
	if err = errors.Join(err, w.file.Close()); err != nil {
		return cannotWrite(err)
	}
	return nil
}
