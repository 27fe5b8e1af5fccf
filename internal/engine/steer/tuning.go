package steer

import (
	"math"

	"github.com/pwsrx/pwsrx/radio"
)

// flatShare of the sample rate is taken to be clear of the radio's filters.
const flatShare = 0.92

// ratesHz make a symbol of either spacing a whole FFT.
var ratesHz = [...]float64{11.52e6, 15.36e6, 23.04e6, 30.72e6, 46.08e6}

// Span is a range of frequencies.
type Span struct{ LowHz, HighHz float64 }

// Holds reports whether a frequency is in the span.
func (s Span) Holds(hz float64) bool { return hz >= s.LowHz && hz <= s.HighHz }

// Plus returns the span moved up by hz.
func (s Span) Plus(hz float64) Span { return Span{s.LowHz + hz, s.HighHz + hz} }

// centreHz is rounded to a kilohertz.
func (s Span) centreHz() float64 { return math.Round((s.LowHz+s.HighHz)/2e3) * 1e3 }

// ShareIn returns how much of the span is within a tuning's rate and filter, around its true centre.
func (s Span) ShareIn(t radio.Tuning, centreHz float64) float64 {
	half := t.RateHz / 2
	if t.FilterHz > 0 {
		half = min(half, t.FilterHz/2)
	}
	return (min(s.HighHz, centreHz+half) - max(s.LowHz, centreHz-half)) / (s.HighHz - s.LowHz)
}

// Hold returns the tuning that holds a span, or as much of it as the radio can.
func Hold(span Span, limits radio.Limits) radio.Tuning {
	// The rate leaves a fifth for the filter's slopes, and the filter a tenth for its own droop.
	const usableShare, filterMargin = 0.8, 1.1
	width := span.HighHz - span.LowHz
	t := radio.Tuning{CentreHz: span.centreHz(), RateHz: min(limits.MaxRateHz, ratesHz[len(ratesHz)-1])}
	for _, rate := range ratesHz {
		if rate >= limits.MinRateHz && rate <= limits.MaxRateHz && usableShare*rate >= width {
			t.RateHz = rate
			break
		}
	}
	t.RateHz = max(t.RateHz, limits.MinRateHz)
	t.FilterHz = min(filterMargin*width, t.RateHz)
	return t
}

// Overlaps reports whether two spans share any frequency.
func (s Span) Overlaps(other Span) bool { return s.LowHz < other.HighHz && other.LowHz < s.HighHz }
