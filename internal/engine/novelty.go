package engine

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
)

const (
	// The spectrum is watched every watchSteps: 21 SSB periods, which goes round the 8 of the longest.
	// With no cell in hand it is every idleWatchSteps, so that the ring still holds the start of a cell that comes on air.
	watchSteps, idleWatchSteps, firstWatchStep = 84, 12, 9
	// A band holds something new if its loudest moment, or its mean, rises this far over the usual.
	// Noise does neither. An SSB of 5 dB passes the first, and an LTE cell over an idle NR one the second.
	topRise, meanRise = 1.6, 2.5
	// The usual level sinks by fadeShare at each look, so that a cell that comes back is new again.
	fadeShare = 0.95
	// Searches for what is new may run up so much work at once, and pay it off at this rate for
	// each second: enough for a few looks when a cell appears, and 0.3% of a core if traffic keeps changing.
	noveltyFreeWork, noveltyRate = 40e3, 3e3
)

// novelty watches the spectrum. That costs a hundredth of a
// search, so a search can wait until something appears, and then come at once.
type novelty struct {
	detector ring.ActivityDetector
	usual    ring.Profile
	started  bool
	idle     bool    // there was no cell at the latest look
	debt     float64 // of work
}

// watchSpectrum has each technology look where something has appeared.
func (r *roster) watchSpectrum(last bool) {
	n, samples := &r.novelty, r.input.ring
	idle, period := len(r.tracked) == 0, int64(watchSteps)
	if idle {
		period = idleWatchSteps
	}
	if r.scope.Brief || last || r.input.steps%period != firstWatchStep {
		return
	}
	if n.debt = max(n.debt-noveltyRate*float64(period)*stepSeconds, 0); n.debt > noveltyFreeWork {
		return
	}
	now := n.detector.Profile(samples, max(samples.End()-int64(SyncSeconds*samples.RateHz), 0), samples.End())
	if !n.started || idle != n.idle {
		// With no cell, the search's first passes have seen all that is there.
		if n.started, n.idle, n.usual = true, idle, now; !idle {
			n.usual = r.explained(now)
		}
	}
	risen := steer.Span{LowHz: math.Inf(1), HighHz: math.Inf(-1)}
	for band := range ring.ActivityBands {
		top, mean := &n.usual.Top[band], &n.usual.Mean[band]
		if now.Top[band] > topRise**top || now.Mean[band] > meanRise**mean {
			span := r.offsetsOf(band)
			risen = steer.Span{LowHz: min(risen.LowHz, span.LowHz), HighHz: max(risen.HighHz, span.HighHz)}
			// It is usual only from the second or third look, since the first may come as the cell starts.
			*top, *mean = max(*top, 0.4*now.Top[band], 1.2**top), max(*mean, 0.3*now.Mean[band], 1.2**mean)
		} else {
			*top, *mean = max(fadeShare**top, now.Top[band]), max(fadeShare**mean, now.Mean[band])
		}
	}
	if risen.LowHz > risen.HighHz {
		return
	}
	before, cells := r.work(), len(r.tracked)
	for _, s := range r.searches {
		r.take(s, s.Suspect(risen), false)
	}
	if n.debt += r.work() - before; len(r.tracked) > cells {
		n.started = false
	}
}

// explained returns a profile with only what the tracked cells account for. The other bands get the level of the quietest.
func (r *roster) explained(p ring.Profile) ring.Profile {
	// A filter shapes the bands at the edges.
	top, mean := slices.Min(p.Top[1:ring.ActivityBands-1]), slices.Min(p.Mean[1:ring.ActivityBands-1])
	for band := range ring.ActivityBands {
		offsets := r.offsetsOf(band)
		if !slices.ContainsFunc(r.tracked, func(c *record) bool {
			carrier := c.state.Carrier.Plus(c.tracker.Lock().OffsetHz - float64(c.state.ID.Hz))
			return carrier.LowHz < offsets.HighHz && carrier.HighHz > offsets.LowHz
		}) {
			p.Top[band], p.Mean[band] = top, mean
		}
	}
	return p
}

// offsetsOf returns a band's frequencies from the stream's centre, with I and Q in their places.
func (r *roster) offsetsOf(band int) steer.Span {
	if r.scope.Mirrored {
		band = ring.ActivityBands - 1 - band
	}
	widthHz := r.input.ring.RateHz / ring.ActivityBands
	lowHz := float64(band-ring.ActivityBands/2) * widthHz
	return steer.Span{LowHz: lowHz, HighHz: lowHz + widthHz}
}
