// Package record writes samples as SigMF: all of a source, or the seconds around each alert.
package record

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/klauspost/compress/zstd"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/iqfile"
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

	meta        metadata
	inheritance inheritance
	isCopy      bool
	last        radio.Block // that which started the last capture
	moves       int
	samples     int64
	lost        int64
	saved       int // captures
	savedAt     time.Time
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
	if stem == "" || stem == "-" || os.IsPathSeparator(stem[len(stem)-1]) || strings.Trim(filepath.Base(stem), ".") == "" {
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

// CheckApart returns an error if a recording of this name would overwrite the original that it is copied from.
func CheckApart(name string, original iqfile.Description) error {
	var inputs []fs.FileInfo
	for _, path := range original.Files {
		if info, err := os.Stat(path); err == nil {
			inputs = append(inputs, info)
		}
	}
	if info, err := os.Stdin.Stat(); err == nil && len(original.Files) == 0 {
		inputs = append(inputs, info)
	}
	for _, path := range filesOf(stemOf(name)) {
		if output, err := os.Stat(path); err == nil && slices.ContainsFunc(inputs, func(input fs.FileInfo) bool { return os.SameFile(input, output) }) {
			return fmt.Errorf("%s is being read, and is never overwritten; give another name", path)
		}
	}
	return nil
}

// Numbered returns the name of one of several recordings that were given one name.
func Numbered(name string, number int) string { return fmt.Sprintf("%s-%d", stemOf(name), number) }

func create(name string, info radio.Info, options Options) (*writer, error) {
	if err := CheckName(name, options.Overwrite); err != nil {
		return nil, err
	}
	w := &writer{stem: stemOf(name), meta: newMetadata(info, options.Description)}
	if original := options.Original; original != nil {
		if err := CheckApart(name, *original); err != nil {
			return nil, err
		}
		w.isCopy, w.inheritance = true, inherit(*original, options.FirstSample)
		w.meta.inherit(w.inheritance)
	}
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
	if err := w.noteCapture(block, heardAt); err != nil {
		return err
	}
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

// annotate notes that an alert is complete by the last sample so far.
func (w *writer) annotate(a event.Alert) {
	w.meta.Annotations = append(w.meta.Annotations, annotation{
		SampleStart: max(w.samples-1, 0),
		Label:       fmt.Sprintf("%s alert %d", cellid.RAT(a.RAT).SIBName(a.SIB), a.MessageID),
		Comment:     fmt.Sprintf("complete by this sample: serial number %d, PCI %d, id %s", a.SerialNumber, a.PCI, a.ID),
	})
}

func (w *writer) saveMetadata() error {
	text, err := w.meta.marshal()
	if err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(w.stem), filepath.Base(w.stem)+".*.tmp")
	if err != nil {
		return cannotWrite(err)
	}
	_, err = draft.Write(text)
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
		w.meta.Annotations = append(w.meta.Annotations, w.inheritance.annotationsIn(w.samples)...)
		slices.SortStableFunc(w.meta.Annotations, func(a, b annotation) int { return cmp.Compare(a.SampleStart, b.SampleStart) })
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
