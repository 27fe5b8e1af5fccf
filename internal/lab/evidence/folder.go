// Package evidence fills the folder of `pwsrx check --report`: the page, the
// JUnit file, the capture, and a clip of the signal that gives the same verdict.
package evidence

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/internal/lab/pcap"
	"github.com/pwsrx/pwsrx/radio"
)

// The names of the files.
const (
	PageName = "index.html"
	ClipName = clipStem + ".sigmf-meta"

	junitName, captureName = "junit.xml", "broadcast.pcap"
	clipStem               = "clip"
	clipDataName           = clipStem + ".sigmf-data"
)

// files lists them, each with the one whose mark vouches for it.
var files = [...]struct{ name, markedIn string }{
	{PageName, PageName}, {junitName, junitName}, {ClipName, ClipName}, {clipDataName, ClipName}, {captureName, PageName},
}

// A Folder is a report in the making. Its files are drafted in a folder within it, and replace the old ones last.
type Folder struct {
	dir, draft string
	// maxClipBytes and maxSpoolBytes bound the disk that is used.
	maxClipBytes, maxSpoolBytes int64

	captureFile *os.File
	buffer      *bufio.Writer
	capture     *pcap.Writer
	captureErr  error
	spool       *record.Spool
}

// Open makes dir if need be. It refuses one in which a report would overwrite a file that is no report's.
func Open(dir string) (*Folder, error) {
	f := &Folder{dir: dir, maxClipBytes: 1e9, maxSpoolBytes: 4e9}
	if err := f.checkOwnership(); err != nil {
		return nil, err
	}
	err := os.MkdirAll(dir, 0o777)
	if err == nil {
		f.draft, err = os.MkdirTemp(dir, ".draft-")
	}
	if err == nil {
		f.captureFile, err = os.Create(filepath.Join(f.draft, captureName))
	}
	if err == nil {
		f.buffer = bufio.NewWriter(f.captureFile)
		f.capture, err = pcap.NewWriter(f.buffer, time.Time{})
	}
	if err != nil {
		f.Close()
		return nil, cannotWrite(err)
	}
	return f, nil
}

func cannotWrite(err error) error {
	return fmt.Errorf("cannot write the report: %w; give --report a folder that you may write to, on a disk with room", err)
}

func (f *Folder) checkOwnership() error {
	for _, file := range files {
		path := filepath.Join(f.dir, file.name)
		if info, err := os.Lstat(path); err == nil && (!info.Mode().IsRegular() || !marked(filepath.Join(f.dir, file.markedIn))) {
			return fmt.Errorf("--report would overwrite %s, which is not part of an earlier report; name another folder", path)
		}
	}
	return nil
}

func marked(path string) bool {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 512))
	return bytes.Contains(start, []byte(`"`+lab.Generator+`"`))
}

// Tap returns a source whose samples are kept for the clip. A file needs none: it can be read again.
func (f *Folder) Tap(source radio.Source) radio.Source {
	f.spool, source = record.NewSpool(source, filepath.Join(f.draft, "spool"), f.maxSpoolBytes)
	return source
}

// Handle takes each event of the receiver.
func (f *Folder) Handle(e event.Event) {
	if f.captureErr == nil {
		f.captureErr = f.capture.Handle(e)
	}
	if f.spool != nil && signOfWarning(e) {
		f.spool.Keep()
	}
}

func signOfWarning(e event.Event) bool {
	switch e := e.(type) {
	case event.ShortMessage:
		return e.PWS
	case event.LTEPaging:
		return e.ETWS || e.CMAS
	case event.Segment, event.Alert:
		return true
	}
	return false
}

// Write cuts the clip, and puts all files in their place.
func (f *Folder) Write(ctx context.Context, report *lab.Report, replay Replay) error {
	report.Clip = f.cutClip(ctx, report, replay)
	err := errors.Join(f.captureErr, f.buffer.Flush(), f.captureFile.Close(), f.writeDraft(PageName, report.WriteHTML), f.writeDraft(junitName, report.WriteJUnit))
	if err != nil {
		return cannotWrite(err)
	}
	if err := f.checkOwnership(); err != nil {
		return err
	}
	for _, file := range files {
		path := filepath.Join(f.dir, file.name)
		if report.Clip.Name == "" && file.markedIn == ClipName {
			err = os.Remove(path) // an earlier report's
		} else {
			err = os.Rename(filepath.Join(f.draft, file.name), path)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return cannotWrite(err)
		}
	}
	return nil
}

func (f *Folder) writeDraft(name string, write func(io.Writer) error) error {
	var content bytes.Buffer
	if err := write(&content); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(f.draft, name), content.Bytes(), 0o644)
}

// Close removes the drafts.
func (f *Folder) Close() {
	if f.spool != nil {
		_, _, _ = f.spool.Finish()
	}
	if f.draft != "" {
		_ = f.captureFile.Close()
		_ = os.RemoveAll(f.draft)
	}
}
