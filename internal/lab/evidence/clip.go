package evidence

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/driver/record"
	"github.com/pwsrx/pwsrx/internal/driver/span"
	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
)

// Replay says how a check is repeated.
type Replay struct {
	// Reopen gives the signal from its start, unless it went through Tap.
	Reopen func() (radio.Source, error)
	// Judge checks a clip as the signal was checked.
	Judge func(context.Context, radio.Source) (event.Verdict, error)
	// Command does the same for a person.
	Command string
}

// cutClip tries the span of the warnings, and then ever more of the signal, until
// a clip gives the report's verdict. Times that were expected count from the
// start of the signal, and a fault may show only late. A report goes out even with no clip.
func (f *Folder) cutClip(ctx context.Context, report *lab.Report, replay Replay) (clip lab.Clip) {
	reopen, firstS, err := f.signal(replay)
	if err != nil {
		return noClip(err)
	}
	fromS, toS := report.Span()
	fromS = max(fromS, firstS)
	for _, times := range slices.Compact([][2]float64{{fromS, toS}, {firstS, toS}, {firstS, report.Verdict.T}, {fromS, report.Verdict.T}}) {
		saved, err := f.save(ctx, reopen, times[0]-firstS, times[1]-times[0])
		if err != nil {
			return noClip(err)
		}
		verdict, err := judge(ctx, saved.Path, replay)
		if err != nil {
			return noClip(err)
		}
		clip = lab.Clip{Name: ClipName, Command: replay.Command}
		clip.Remark = fmt.Sprintf("holds %.2f s of the signal from %.2f s on, as SigMF (%s).", saved.Seconds, times[0], units.FormatBytes(saved.Bytes))
		if same(verdict, report.Verdict) {
			clip.Remark += " It was checked, and gives the same verdict:"
			return clip
		}
		headline, _, _ := strings.Cut(lab.VerdictInWords(verdict), "\n")
		clip.Remark += fmt.Sprintf(" No clip of up to %s gave the same verdict. This one gives %q:", units.FormatBytes(f.maxClipBytes), headline)
	}
	return clip
}

func noClip(err error) lab.Clip {
	return lab.Clip{Remark: fmt.Sprintf("There is no clip of the signal: %v.", err)}
}

// signal returns a way to read the signal again, and the time from which it is there.
func (f *Folder) signal(replay Replay) (reopen func() (radio.Source, error), firstS float64, err error) {
	if f.spool == nil {
		return replay.Reopen, 0, nil
	}
	path, firstS, err := f.spool.Finish()
	if path == "" && err == nil {
		err = errors.New("no samples came")
	}
	return func() (radio.Source, error) { return recording.Open(path, recording.Options{}) }, firstS, err
}

func (f *Folder) save(ctx context.Context, reopen func() (radio.Source, error), skipS, seconds float64) (record.Result, error) {
	source, err := reopen()
	if err != nil {
		return record.Result{}, err
	}
	defer source.Close()
	if seconds <= 0 {
		return record.Result{}, errors.New("no samples of that time were kept")
	}
	part, err := span.Open(ctx, source, span.Options{From: span.Point{After: stamp.Duration(skipS)}, Length: stamp.Duration(seconds)})
	if err != nil {
		return record.Result{}, err
	}
	return record.Save(ctx, part, filepath.Join(f.draft, clipStem), record.Options{MaxBytes: f.maxClipBytes, Overwrite: true, Description: lab.Generator})
}

func judge(ctx context.Context, path string, replay Replay) (event.Verdict, error) {
	source, err := recording.Open(path, recording.Options{})
	if err != nil {
		return event.Verdict{}, err
	}
	defer source.Close()
	return replay.Judge(ctx, source)
}

func same(a, b event.Verdict) bool {
	return a.Pass == b.Pass && a.Inconclusive == b.Inconclusive && a.Alerts == b.Alerts && a.Hidden == b.Hidden &&
		slices.Equal(slices.Sorted(slices.Values(a.Errors)), slices.Sorted(slices.Values(b.Errors)))
}
