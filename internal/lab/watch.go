package lab

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/stamp"
)

const (
	// KeptS is how much of a radio's signal a Watch remembers.
	KeptS = 300
	// maxKept entries take 8 MB. An LTE cell gives about 100 a second, so maxKeptWhole are over an hour of it.
	maxKept, maxKeptWhole = 1 << 17, 1 << 19
	maxRuns               = 1024
	// maxLagS is how far a radio's count of samples may fall behind the others' before its run is moved up to them.
	maxLagS = 5
)

type watchOptions struct {
	asleep  bool
	whole   bool
	keptS   float64
	maxKept int
}

// A Watch follows running receivers. It keeps their last minutes for a Timeline, judges their
// paging as a Check would, and knows which findings still stand. It is safe for concurrent use.
//
// Each run counts its own seconds. The Watch puts those of several radios side by side, and those of recordings end to end.
type Watch struct {
	watchOptions

	mu   sync.Mutex
	runs []*watchedRun // oldest first
}

// A Standing finding is one of this run, about a cell that is heard now or about none.
type Standing struct {
	event.Finding
	// BeforeLoss is set if its cell has been lost since, as it is when a base station is mended and restarted.
	BeforeLoss bool `json:"before_loss,omitempty"`
}

// NewWatch returns a Watch. With asleep, the receiver follows a policy that sleeps
// through most slots, and so nothing that it does not hear is held against a cell.
func NewWatch(asleep bool) *Watch {
	return &Watch{watchOptions: watchOptions{asleep: asleep, keptS: KeptS, maxKept: maxKept}}
}

// NewWholeWatch returns a Watch for recordings. It forgets only for want of room, and all its findings stand.
func NewWholeWatch(asleep bool) *Watch {
	return &Watch{watchOptions: watchOptions{asleep: asleep, whole: true, keptS: math.Inf(1), maxKept: maxKeptWhole}}
}

// Begin says that the events of a recording follow, from startS seconds into it. start is the date there, or zero.
func (w *Watch) Begin(name string, startS float64, start time.Time) {
	w.mu.Lock()
	defer w.mu.Unlock()
	r := w.newRun("")
	if r.name, r.keptFromS, r.log.endS = name, startS, startS; len(w.runs) > 1 {
		r.offsetS = math.Ceil(r.offsetS) + 1 - startS
	}
	if !start.IsZero() {
		r.epoch = start.Add(-stamp.Duration(startS))
	}
}

func (w *Watch) newRun(radio string) *watchedRun {
	r := &watchedRun{watchOptions: w.watchOptions, radio: radio, offsetS: w.nowS(), cells: map[*cell]*watched{}}
	w.runs = append(w.runs, r)
	return r
}

func (w *Watch) nowS() (nowS float64) {
	for _, r := range w.runs {
		nowS = max(nowS, r.offsetS+r.log.endS)
	}
	return nowS
}

// runOf returns the run that a radio has under way.
func (w *Watch) runOf(radio string) *watchedRun {
	for _, r := range slices.Backward(w.runs) {
		if r.radio == radio && !r.ended {
			return r
		}
	}
	return w.newRun(radio)
}

// Add takes each event of a run with Trace. It returns the findings on paging that are due.
func (w *Watch) Add(e event.Event) []event.Finding {
	w.mu.Lock()
	defer w.mu.Unlock()
	at := stamp.Of(e)
	r := w.runOf(at.Radio)
	due := r.add(e)
	for i := range due {
		due[i].Stamp = stamp.Moved(at, due[i].T-stamp.Seconds(e))
	}
	switch e := e.(type) {
	case event.Summary:
		r.ended = true
	case event.Status:
		// A radio that was unplugged has counted no samples meanwhile.
		if lagS := w.nowS() - r.offsetS - r.log.endS; lagS > maxLagS && e.Stage != event.StageNoSamples {
			r.offsetS += lagS
		}
		w.forgetRuns()
	}
	return due
}

// forgetRuns drops those that have ended, once they are too old or leave the others no room.
func (w *Watch) forgetRuns() {
	nowS, runs, entries := w.nowS(), len(w.runs), 0
	for _, r := range w.runs {
		entries += len(r.log.entries)
	}
	w.runs = slices.DeleteFunc(w.runs, func(r *watchedRun) bool {
		drop := r.ended && (runs > maxRuns || entries > w.maxKept || r.offsetS+r.log.endS < nowS-w.keptS)
		if drop {
			runs, entries = runs-1, entries-len(r.log.entries)
		}
		return drop
	})
}

// Findings returns those that stand, the latest first.
func (w *Watch) Findings() []Standing {
	w.mu.Lock()
	defer w.mu.Unlock()
	findings := []Standing{}
	for _, r := range slices.Backward(w.runs) {
		for _, s := range slices.Backward(r.standing) {
			if w.whole || r.stands(s) {
				findings = append(findings, s)
			}
		}
	}
	return findings
}
