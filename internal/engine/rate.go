package engine

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// The rate is first doubted after doubtSeconds without a cell that is heard well, which is
	// longer than SIB1's period. Then the doubts come four times as far apart, up to a minute.
	doubtSeconds, longestDoubtSeconds = 0.2, 60
	// At glanceSeconds, before the search begins its dearest passes, a rate is doubted that gave no cell and fits no symbol.
	glanceSeconds = 0.05
	// crystalShare is the most by which a crystal puts the rate off. The trackers follow that much.
	crystalShare = 150e-6
	// Within nearShare of its true rate, a slot still decodes now and then.
	nearShare = 0.01
	// heldSeconds on one tracker, and heard, show that a cell is at the right rate.
	heldSeconds = 0.06
	// trialWork is the search after which a trial gives up: the usual passes over a few SSB periods.
	trialWork = 0.3e6
	// trialLengths are tried at each doubt, for both subcarrier spacings, and maxTrials in all.
	trialLengths, maxTrials = 2, 8
)

// rateCheck finds out whether a file's or a stream's sample rate is the stated one. The
// length of the OFDM symbols suggests rates, and one is believed only if a cell decodes at it.
type rateCheck struct {
	nextSeconds float64
	trials      int
	glanced     bool
	done        bool // a cell has been heard well at the present rate
}

// checkRate runs after each step. last says that the signal is over.
func (e *Engine) checkRate(ctx context.Context, last bool) {
	c, in := &e.rate, e.input
	if c.done || e.tuner != nil || c.trials >= maxTrials {
		return
	}
	seconds := in.seconds - in.startSeconds
	due := seconds >= max(c.nextSeconds, doubtSeconds) || last && c.nextSeconds == 0
	early := !due && !c.glanced && seconds >= glanceSeconds
	if c.glanced = c.glanced || early; due {
		c.nextSeconds = seconds + min(3*seconds, longestDoubtSeconds)
	} else if !early || len(e.roster.records) > 0 {
		return
	}
	stated := e.roster.outcome()
	if c.done = stated.held && stated.plausible; c.done || len(e.roster.records) == 0 && e.health.activeSeconds == 0 {
		return
	}
	rates, statedFits := suggestedRates(in.ring)
	if early && statedFits {
		return
	}
	bestHz, best := 0.0, stated
	for _, rateHz := range rates {
		near := math.Abs(rateHz/in.ring.RateHz-1) < nearShare
		if !near && stated.plausible {
			continue
		}
		if ctx.Err() != nil {
			return
		}
		if !early {
			c.trials++
		}
		got := e.trial(ctx, rateHz)
		if early && !got.plausible {
			continue
		}
		// Near the stated rate, luck can decode a little more. Only holding the cell shows a better rate there.
		if !near && later(got.stage, best.stage) || got.held && !best.held && !later(best.stage, got.stage) {
			if bestHz, best = rateHz, got; got.stage == event.StageListening {
				break
			}
		}
	}
	if bestHz > 0 {
		e.adoptRate(bestHz, last)
	}
}

// An outcome is how far reception has got at some rate.
type outcome struct {
	stage event.Stage
	// held is set if one tracker has heard its cell for heldSeconds with no gap. At
	// a rate that is a little off, a cell is found again and again, and never held.
	held bool
	// plausible is set if a cell gives its SIB1 or lies on the raster, which it would not at half or twice the rate.
	plausible bool
}

func (r *roster) outcome() outcome {
	o := outcome{stage: event.StageSSB}
	for _, c := range r.tracked {
		if o.stage != event.StageListening {
			o.stage = event.StageMIB
		}
		if c.state.HoldsSIB1 {
			o.stage = event.StageListening
		}
		o.held = o.held || c.heardSeconds-c.foundSeconds >= heldSeconds && len(c.state.Gaps) == 0
		o.plausible = o.plausible || c.state.HoldsSIB1 || c.tracker.Lock().OnRaster
	}
	return o
}

// suggestedRates returns those that fit the signal's symbols, but for the stated one, likeliest first.
func suggestedRates(r *ring.Ring) (rates []float64, statedFits bool) {
	for _, length := range r.SymbolLengths(trialLengths) {
		for _, spacingHz := range [...]float64{15e3, 30e3} {
			rateHz := roundRate(length * spacingHz)
			if math.Abs(rateHz/r.RateHz-1) <= crystalShare {
				statedFits = true
			} else if rateHz >= minRateHz && rateHz <= maxRateHz && !slices.Contains(rates, rateHz) {
				rates = append(rates, rateHz)
			}
		}
	}
	return rates, statedFits
}

// roundRate takes a crystal's error out of a measured rate that is near a usual one: a multiple
// of 0.96 or 0.5 Msps, or a radio's clock of 100 or 200 MHz divided by a whole number.
func roundRate(rateHz float64) float64 {
	nearest := math.Inf(1)
	for _, usual := range [...]float64{math.Round(rateHz/0.96e6) * 0.96e6, math.Round(rateHz/0.5e6) * 0.5e6, 200e6 / math.Round(200e6/rateHz)} {
		if math.Abs(usual-rateHz) < math.Abs(nearest-rateHz) {
			nearest = usual
		}
	}
	if math.Abs(nearest/rateHz-1) < crystalShare {
		return nearest
	}
	return math.Round(rateHz)
}

// trial returns how far another engine gets with the ring's samples at a rate. It reports nothing.
func (e *Engine) trial(ctx context.Context, rateHz float64) outcome {
	tuning := e.input.ring.Tuning
	tuning.RateHz = rateHz
	source := &heldSamples{format: e.input.info.Format, tuning: tuning, raw: e.input.ring.Held(doubtSeconds * rateHz / e.input.ring.RateHz)}
	other, err := New(source, Config{Technologies: e.config.Technologies, Drift: e.config.Drift}, func(event.Event) {})
	if err != nil {
		return outcome{}
	}
	other.rate.done, other.roster.scope.Doubtful, other.roster.scope.Shallow = true, tuning.CentreHz == 0, true
	other.roster.scope.Stopped = e.roster.scope.Stopped
	for other.step(ctx) == nil && other.roster.outcome() != (outcome{event.StageListening, true, true}) && (len(other.roster.tracked) > 0 || other.roster.work() < trialWork) {
	}
	other.finish(ctx)
	return other.roster.outcome()
}

// adoptRate starts again on the samples that the ring holds. What was found at the stated rate had the wrong frequency.
func (e *Engine) adoptRate(rateHz float64, last bool) {
	in := e.input
	e.roster.shared.Emit(finding.New(in.now(), finding.RateWrong, "the signal has a sample rate of %s, not the stated %s; pwsrx goes on at the true one",
		units.FormatRate(rateHz), units.FormatRate(in.stated.RateHz)))
	e.roster.forgetAll()
	*e.roster.shared.losses = losses{input: in} // the jumps came of the rate
	in.retime(rateHz)
	e.interference.surveyor = ring.Surveyor{}
	e.interference.survey(in, e.roster.scope, e.health.emit)
	e.roster.enter()
	e.roster.decode(last)
}

// heldSamples is a Source over samples in memory.
type heldSamples struct {
	format radio.Format
	tuning radio.Tuning
	raw    []byte
}

func (h *heldSamples) Info() radio.Info { return radio.Info{Origin: radio.Replay, Format: h.format} }
func (h *heldSamples) Close() error     { return nil }

func (h *heldSamples) Read(_ context.Context, buf []byte) (radio.Block, error) {
	n := copy(buf, h.raw)
	if h.raw = h.raw[n:]; n == 0 {
		return radio.Block{}, io.EOF
	}
	return radio.Block{Samples: n / h.format.Size(), Tuning: h.tuning}, nil
}
