package engine

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

const (
	// An interferer is named from namedDB over its surroundings; a weaker one would have done no harm.
	namedDB = 20
	// Clicks are named once so many were seen.
	namedClicks = 3
	// sameInterfererHz allows for a crystal's error, as one radio hears a tone in different tunings.
	sameInterfererHz = 100e3
	// maxNamed bounds the findings of a run.
	maxNamed = 32
	// ownSpurHz is how near to the centre a tone is taken for the radio's own DC.
	ownSpurHz = 10e3
)

// interference names what the ring takes off the signal, each once in a run.
type interference struct {
	surveyor    ring.Surveyor
	namedHz     []float64
	namedClicks bool
}

// frequencyOf returns where an interferer is, by the stated centre.
func frequencyOf(i ring.Interferer, r *ring.Ring, mirrored bool) float64 {
	if mirrored {
		return r.CentreHz - i.OffsetHz
	}
	return r.CentreHz + i.OffsetHz
}

// survey keeps the ring's cleaning up to date. It names nothing in the brief steps of a scan.
func (n *interference) survey(in *input, scope Scope, emit func(event.Event)) {
	if !n.surveyor.Survey(in.ring) || scope.Brief {
		return
	}
	interferers, _ := in.ring.Interference()
	for _, i := range interferers {
		hz := frequencyOf(i, in.ring, scope.Mirrored)
		if i.OverDB < namedDB || math.Abs(i.OffsetHz) < ownSpurHz || len(n.namedHz) == maxNamed ||
			slices.ContainsFunc(n.namedHz, func(named float64) bool { return math.Abs(named-hz) < sameInterfererHz }) {
			continue
		}
		n.namedHz = append(n.namedHz, hz)
		what, done := "a steady tone", "takes it out"
		if i.WidthHz > 0 {
			what, done = "a carrier "+units.FormatHz(math.Round(i.WidthHz/1e4)*1e4)+" wide", "erases it"
		}
		where := units.FormatHz(math.Round(hz/1e3) * 1e3)
		if in.ring.CentreHz == 0 {
			where += " from the centre"
		}
		emit(finding.New(in.now(), finding.Interference, "%s at %s stands %.0f dB over the spectrum around it; pwsrx %s", what, where, i.OverDB, done))
	}
	if n.surveyor.Clicks >= namedClicks && !n.namedClicks {
		n.namedClicks = true
		emit(finding.New(in.now(), finding.Interference, "clicks of a few microseconds, as from a power supply, cover the whole passband; pwsrx blanks them"))
	}
}
