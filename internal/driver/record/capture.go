package record

import (
	"fmt"
	"math"
	"time"

	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// A receiver has moved once it is stillMetres from where it was, which is more than a fix wanders.
	stillMetres = 10
	// A move starts a capture once a second at most, and half as often after each movesPerPace of them. A day's drive then takes 6,400.
	movesPerPace = 1000
	// maxDateError is how far a block's date may be from the count of samples before it is written down.
	maxDateError = time.Millisecond
)

// noteCapture starts a capture if a block differs from the one that started the last. heardAt is zero if it is not known.
func (w *writer) noteCapture(block radio.Block, heardAt time.Time) error {
	inherited, starts := w.inheritance.captureAt(w.samples)
	if n := len(w.meta.Captures); n > 0 {
		if block.Tuning.RateHz != w.last.Tuning.RateHz {
			return errRateChanged
		}
		elapsed := stamp.Duration(float64(w.samples-w.meta.Captures[n-1].SampleStart) / block.Tuning.RateHz)
		redated := !heardAt.IsZero() && heardAt.Sub(w.last.Time.Add(elapsed)).Abs() > maxDateError
		changed := starts || redated || block.Lost > 0 || block.Break || block.Tuning != w.last.Tuning || block.GainDB != w.last.GainDB
		if !changed && !w.countsAsMove(block.Position, elapsed) {
			return nil
		}
		if n == maxCaptures {
			return fmt.Errorf("the recording has reached %d gaps and changes, which is the limit; record at a lower --rate", maxCaptures)
		}
	} else {
		w.meta.Global.SampleRate, block.Lost, block.Break = block.Tuning.RateHz, 0, false
	}
	w.lost += block.Lost
	c := capture{
		SampleStart: w.samples, GlobalIndex: w.samples + w.lost, Break: block.Break, inherited: inherited,
		Frequency: block.Tuning.CentreHz, FilterHz: block.Tuning.FilterHz, GainDB: block.GainDB,
		Geolocation: pointOf(block.Position, inherited, w.inheritance.global),
	}
	if !heardAt.IsZero() {
		c.Datetime = heardAt.Round(time.Microsecond).UTC().Format("2006-01-02T15:04:05.000000Z")
	}
	if len(w.meta.Captures) == 0 {
		w.meta.Global.Geolocation = c.Geolocation
	} else if metresApart(block.Position, w.last.Position) > 0 {
		w.meta.Global.Geolocation = nil
	}
	w.meta.Captures, w.last = append(w.meta.Captures, c), block
	w.last.Time = heardAt
	return nil
}

// countsAsMove reports whether a position is worth a capture, so long after the last. A copy keeps each of its original's.
func (w *writer) countsAsMove(position *[2]float64, elapsed time.Duration) bool {
	metres := metresApart(position, w.last.Position)
	if w.isCopy {
		return metres > 0
	}
	if metres < stillMetres || elapsed < time.Second<<(w.moves/movesPerPace) {
		return false
	}
	w.moves++
	return true
}

// metresApart is right for places that are near each other. A place is infinitely far from none.
func metresApart(a, b *[2]float64) float64 {
	const metresPerDegree = 111_200
	switch {
	case a == b:
		return 0
	case a == nil || b == nil:
		return math.Inf(1)
	}
	return metresPerDegree * math.Hypot(a[0]-b[0], (a[1]-b[1])*math.Cos(a[0]*math.Pi/180))
}

// A clock gives each block its date. A recording's blocks have their own, or none. Any other
// signal's come from counting samples, and from the wall clock where the count is broken.
type clock struct {
	recorded bool
	next     time.Time
}

func newClock(info radio.Info) clock { return clock{recorded: info.Origin == radio.Replay} }

func (c *clock) stamp(block radio.Block) time.Time {
	if c.recorded = c.recorded || !block.Time.IsZero(); c.recorded {
		return block.Time
	}
	length := func(samples int64) time.Duration { return stamp.Duration(float64(samples) / block.Tuning.RateHz) }
	at := c.next.Add(length(block.Lost))
	if now := time.Now().Add(-length(int64(block.Samples))); c.next.IsZero() || block.Break && now.After(at) {
		at = now
	}
	c.next = at.Add(length(int64(block.Samples)))
	return at
}
