package steer

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/radio"
)

const (
	// A message is overdue after overduePeriods, and spareSeconds for regaining the cell after a retuning.
	overduePeriods, spareSeconds = 3, 0.3
	// weakPatience is how many times longer a weak cell is given in each slice.
	weakPatience = 4
	// Where SIB1 lies in another slice than the other SI, it is read every sib1VisitSeconds.
	sib1VisitSeconds = 5
	// A warning that is scheduled and not heard is sought at once, and then ever more rarely, from
	// huntSeconds on: some cells list one that they never send. A grant that points elsewhere waits hintSeconds at most.
	huntSeconds, hintSeconds = 60, 5
	// sameSliceHz is about a PRB: it is not worth a retuning.
	sameSliceHz = 200e3
)

// Narrow is what is known of a cell whose carrier is wider than the radio, and which can be heard a slice at a time.
type Narrow struct {
	// Cut is set for such a cell. The rest counts only then.
	Cut bool
	// Deaf is set unless the present tuning is one that gives SI messages.
	Deaf bool
	// ShiftHz is how far the crystal's error moves the carrier.
	ShiftHz float64
	// SI is any SI message, in the period of the first. Warning has no period unless SIB1 schedules one.
	SIB1, SI, Warning Sight
	// Distributed counts the grants that were spread over the carrier, and did not decode.
	Distributed int
}

// A Sight says where and when a kind of message comes.
type Sight struct {
	// Span is where it was last decoded, at Seconds. Hint is where a grant put it since, whose block was not. Either may be zero.
	Span, Hint             Span
	Seconds, PeriodSeconds float64
}

// Heard notes a message.
func (s *Sight) Heard(seconds float64, span Span) { s.Seconds, s.Span, s.Hint = seconds, span, Span{} }

func (s Sight) patienceSeconds() float64 { return overduePeriods*s.PeriodSeconds + spareSeconds }

// Overdue reports whether the message has stayed away.
func (s Sight) Overdue(seconds float64) bool {
	return s.Seconds == 0 || seconds-s.Seconds > s.patienceSeconds()
}

// A tour is the pilot's stay on one narrow cell. A slice is named by its lowest nominal frequency.
type tour struct {
	*Pilot
	cell            Cell
	rateHz, widthHz float64
	sliceHz         float64 // the present one, or 0
	// These are when a warning was last sought, and when SIB1 last scheduled none.
	huntedSeconds, scheduledSeconds float64
	huntedHint                      Span
	hunts                           int // in vain, since then
}

func (p *Pilot) newTour(c Cell) *tour {
	t := &tour{Pilot: p, cell: c, scheduledSeconds: p.view.Seconds}
	t.rateHz, t.widthHz = widest(p.limits)
	return t
}

func (t *tour) narrow() Narrow { return t.latest(t.cell).Narrow }
func (t *tour) sib1() Sight    { return t.narrow().SIB1 }
func (t *tour) si() Sight      { return t.narrow().SI }
func (t *tour) warning() Sight { return t.narrow().Warning }

func (t *tour) patience(s Sight) float64 {
	if t.latest(t.cell).Weak {
		return weakPatience * s.patienceSeconds()
	}
	return s.patienceSeconds()
}

// sliceFor starts where a message does, since a warning is longer than most and starts in the same place.
func (t *tour) sliceFor(s Span) float64 {
	carrier := t.cell.Carrier
	return max(min(s.LowHz, carrier.HighHz-t.widthHz), carrier.LowHz)
}

func (t *tour) moveTo(sliceHz float64) (took bool, err error) {
	if sliceHz == t.sliceHz {
		return true, nil
	}
	centreHz := Span{sliceHz, sliceHz + t.widthHz}.Plus(t.narrow().ShiftHz).centreHz()
	if took, err = t.retune(Order{Tuning: radio.Tuning{CentreHz: centreHz, RateHz: t.rateHz, FilterHz: t.rateHz}, Key: t.cell.Key}); took {
		t.sliceHz = sliceHz
	}
	return took, err
}

// slices returns those to try for a message: where it was, the present one, and then all from the
// lowest up, since most cells send their SI there. They overlap by a third, so that no short block is cut in all.
func (t *tour) slices(s Sight) (all []float64) {
	if s.Span != (Span{}) {
		all = append(all, t.sliceFor(s.Span))
	}
	if t.sliceHz != 0 {
		all = append(all, t.sliceHz)
	}
	for hz := t.cell.Carrier.LowHz; hz < t.cell.Carrier.HighHz-t.widthHz/3; hz += 2 * t.widthHz / 3 {
		all = append(all, t.sliceFor(Span{LowHz: hz}))
	}
	return all
}

// seek goes from slice to slice until a message is heard, and reports whether it was.
// A grant that shows where the message is cuts the search short.
func (t *tour) seek(sight func() Sight) (bool, error) {
	const mostSilent, mostHints = 2, 4
	var tried []float64
	isTried := func(hz float64) bool {
		return slices.ContainsFunc(tried, func(old float64) bool { return math.Abs(old-hz) < sameSliceHz })
	}
	began, hints, silent := t.view.Seconds, 0, 0
	heard := func() bool { return sight().Seconds > began }
	hinted := func() bool {
		return hints < mostHints && sight().Hint != (Span{}) && !isTried(t.sliceFor(sight().Hint))
	}
	for queue := t.slices(sight()); !heard() && silent < mostSilent; queue = queue[1:] {
		if queue = slices.DeleteFunc(queue, isTried); hinted() {
			queue, hints = slices.Insert(queue, 0, t.sliceFor(sight().Hint)), hints+1
		}
		if len(queue) == 0 {
			break
		}
		tried = append(tried, queue[0])
		took, err := t.moveTo(queue[0])
		if patience := t.patience(sight()); took {
			if len(tried) == 1 {
				patience *= 2 // it is by far the likeliest
			}
			_, err = t.wait(patience, func() bool { return heard() || hinted() })
		}
		if silent++; err != nil {
			return false, err
		} else if took && t.latest(t.cell).Tracked {
			silent = 0
		}
	}
	return heard(), nil
}

// findSI leaves the radio where SI messages come, with SIB1 too if both fit.
func (t *tour) findSI() (bool, error) {
	if ok, err := t.seek(t.si); !ok || t.si().Span == (Span{}) {
		return ok, err
	}
	want, sib1 := t.si().Span, t.sib1().Span
	if sib1.LowHz < want.LowHz && want.HighHz-sib1.LowHz < t.widthHz {
		want = sib1
	}
	if math.Abs(t.sliceFor(want)-t.sliceHz) < sameSliceHz {
		return true, nil
	}
	_, err := t.moveTo(t.sliceFor(want))
	return err == nil, err
}

// visitNarrow is visit for a narrow cell. Outside a survey it also finds the other SI.
func (p *Pilot) visitNarrow(c Cell) (bool, error) {
	p.tour = p.newTour(c)
	if ok, err := p.tour.seek(p.tour.sib1); !ok || p.onlySIB1 {
		return ok, err
	}
	return p.tour.findSI()
}

// huntIsDue reports whether to seek a warning that SIB1 schedules, and that is not heard here.
func (t *tour) huntIsDue() bool {
	now, warning := t.view.Seconds, t.warning()
	if warning.PeriodSeconds == 0 {
		t.scheduledSeconds, t.hunts = now, 0
		return false
	}
	if now-max(t.scheduledSeconds, warning.Seconds) < t.patience(warning) {
		t.hunts = 0
		return false
	}
	const mostDoublings = 6
	pause := math.Ldexp(huntSeconds, min(t.hunts-1, mostDoublings))
	if warning.Hint != t.huntedHint && warning.Hint != (Span{}) && math.Abs(t.sliceFor(warning.Hint)-t.sliceHz) > sameSliceHz {
		pause = hintSeconds
	}
	return t.hunts == 0 || now > t.huntedSeconds+pause
}

// tend does what is due to go on hearing the cell, and reports whether that is still possible.
// arrived is when the radio was last moved.
func (t *tour) tend(arrived float64) (ok bool, err error) {
	home := t.sliceHz
	absent := func(s Sight, seconds float64) bool { return t.view.Seconds-max(s.Seconds, arrived) > seconds }
	switch {
	case t.huntIsDue():
		if ok, err = t.seek(t.warning); !ok && err == nil {
			_, err = t.moveTo(home)
		}
		t.huntedSeconds, t.huntedHint, t.hunts = t.view.Seconds, t.warning().Hint, t.hunts+1
		return true, err
	case absent(t.si(), max(t.patience(t.si()), t.patience(t.warning()), 1)):
		return t.findSI()
	case absent(t.sib1(), sib1VisitSeconds) && (!t.view.WarningIncomplete || absent(t.sib1(), longestVisitSeconds)):
		if ok, err = t.seek(t.sib1); ok {
			return t.moveTo(home)
		}
		return false, err
	}
	return true, nil
}

// stay is Pilot.stay for a narrow cell. It also ends once leave says so.
func (t *tour) stay(leave func() bool) error {
	for arrived := t.view.Seconds; !leave(); {
		tunings := t.tunings
		if held, err := t.tend(arrived); !held || err != nil {
			return err
		}
		if t.tunings != tunings {
			arrived = t.view.Seconds
		}
		if err := t.order(Order{}); err != nil {
			return err
		}
	}
	return nil
}

// widest returns the rate of a scan, and the width that is then clear of the radio's filters.
func widest(limits radio.Limits) (rateHz, usableHz float64) {
	rateHz = max(min(limits.MaxRateHz, scanRateHz), limits.MinRateHz)
	return rateHz, min(flatShare*rateHz, cmp.Or(limits.MaxFilterHz, rateHz))
}
