package evidence

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/radio"
)

func TestAFileThatIsNotOursIsNeverOverwritten(t *testing.T) {
	for _, file := range files {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, file.name), []byte("mine"), 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), file.name) {
			t.Errorf("%s: %v", file.name, err)
		}
	}
}

// A counting source gives blocks of 0.1 s, each filled with its number.
type counting struct{ blocks int }

const blockSamples = 200_000

func (*counting) Info() radio.Info { return radio.Info{Format: radio.CI8, Origin: radio.Sim} }
func (*counting) Close() error     { return nil }

func (c *counting) Read(_ context.Context, buf []byte) (radio.Block, error) {
	if c.blocks++; c.blocks > 25 {
		return radio.Block{}, io.EOF
	}
	for i := range 2 * blockSamples {
		buf[i] = byte(c.blocks)
	}
	return radio.Block{Samples: blockSamples, Tuning: radio.Tuning{RateHz: 10 * blockSamples}}, nil
}

func TestAPipesClipIsBoundedAndSaysIfItsVerdictDiffers(t *testing.T) {
	dir := t.TempDir()
	f, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	f.maxSpoolBytes, f.maxClipBytes = 10*2*blockSamples, 3*2*blockSamples
	inner, buf := new(counting), make([]byte, 2*blockSamples)
	for source := f.Tap(inner); err == nil; _, err = source.Read(t.Context(), buf) {
		if inner.blocks == 15 { // the spool has started afresh once, and must not again
			f.Handle(event.ShortMessage{PWS: true})
		}
	}
	check := lab.NewCheck(lab.Expectations{}, func(event.Event) {})
	report := check.Report("a pipe")
	check.Add(event.Summary{T: 2.5})
	report.Verdict = check.Finish()
	passes := func(context.Context, radio.Source) (event.Verdict, error) { return event.Verdict{Pass: true}, nil }
	if err := f.Write(t.Context(), report, Replay{Judge: passes}); err != nil {
		t.Fatal(err)
	}
	data, err := os.ReadFile(filepath.Join(dir, clipDataName))
	if err != nil || int64(len(data)) != f.maxClipBytes || data[0] != 11 {
		t.Fatalf("the clip has %d bytes, from %v: %v", len(data), data[:min(len(data), 1)], err)
	}
	if remark := report.Clip.Remark; !strings.Contains(remark, "from 1.00 s on") || !strings.Contains(remark, "No clip of up to") {
		t.Error(remark)
	}
}
