package receiver_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/receiver"
)

// A drop is a span of a tape, in its seconds before any is cut.
type drop struct{ at, seconds float64 }

func randomDrops(seed uint64, perSecond, longest, seconds float64) (drops []drop) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for at := rng.ExpFloat64() / perSecond; at+longest < seconds; at += longest + rng.ExpFloat64()/perSecond {
		drops = append(drops, drop{at, rng.Float64() * longest})
	}
	return drops
}

func (t tape) without(drops ...drop) tape {
	var raw []byte
	from := 0
	for _, d := range drops {
		raw, from = append(raw, t.raw[from:t.offset(d.at)]...), t.offset(d.at)+t.offset(d.seconds)
	}
	t.raw = append(raw, t.raw[from:]...)
	return t
}

// numbered returns the time of each block and page, by its place in the cell's frames and its content.
func numbered(t *testing.T, events []event.Event) map[string]float64 {
	times := map[string]float64{}
	for _, e := range events {
		var key string
		switch e := e.(type) {
		case event.Block:
			key = fmt.Sprint(e.SFN, e.Slot, e.Hex)
		case event.ShortMessage:
			key = fmt.Sprint(e.SFN, e.Slot, e.Symbol)
		case event.LTEBlock:
			key = fmt.Sprint(e.SFN, e.Subframe, e.Hex)
		case event.LTEPaging:
			key = fmt.Sprint(e.SFN, e.Subframe)
		default:
			continue
		}
		if _, twice := times[key]; twice {
			t.Errorf("%.20s is given twice", key)
		}
		times[key] = timeOf(e)
	}
	return times
}

func codes(events []event.Event) (codes []string) {
	for _, f := range all[event.Finding](events) {
		codes = append(codes, f.Code)
	}
	return codes
}

const (
	nr15  = "cell = { band = 3 }\n"
	nr30  = "cell = { band = 78 }\n"
	lte15 = "rat = 'lte'\nlte = { prbs = 15, ports = 2 }\n"
)

func traced(cell string) receiver.Options {
	return receiver.Options{Trace: true, RATs: []string{map[bool]string{true: "lte", false: "nr"}[cell == lte15]}}
}

func TestAStutteringRadioGivesWhatItLeavesWhole(t *testing.T) {
	const seconds, slotS = 1.2, 1e-3
	for _, cell := range []string{nr15, nr30, lte15} {
		clean := record(t, simulate(t, scenario(t, cell+"duration = 1.2\nradio = { snr_db = 10, ppm = 9 }"+oneWarning+"start = 0.2")), seconds)
		events := play(t, clean, traced(cell))
		sent := numbered(t, events)
		if len(all[event.Gap](events)) > 0 || len(codes(events)) > 0 {
			t.Errorf("%sclean: %+v, %v", cell, all[event.Gap](events), codes(events))
		}
		for _, perSecond := range []float64{20, 300} {
			drops := randomDrops(1, perSecond, 300e-6, seconds)
			signal := clean.without(drops...)
			events := play(t, signal, traced(cell))
			heard, whole, missed, late := numbered(t, events), 0, 0, 0
			for key, end := range sent {
				lost, cut := 0.0, false
				for _, d := range drops {
					if d.at < end {
						lost, cut = lost+math.Floor(d.seconds*clean.tuning.RateHz)/clean.tuning.RateHz, d.at+d.seconds > end-slotS
					}
				}
				at, ok := heard[key]
				if delete(heard, key); !cut && end > 0.1 {
					whole++
					if !ok {
						missed++
					} else if math.Abs(at-(end-lost)) > 1e-5 {
						late++
					}
				}
			}
			lost, got := float64((len(clean.raw)-len(signal.raw))/clean.format.Size()), summary(events)
			if len(heard) > 0 || whole < 40 || missed > whole/20 || late > whole/10 {
				t.Errorf("%s%v a second: of %d whole ones, %d are missed and %d are late; never sent: %.30v", cell, perSecond, whole, missed, late, heard)
			}
			if got.Alerts != 1 || math.Abs(float64(got.LostSamples)/lost-1) > 0.1 || !slices.Equal(codes(events), []string{"samples-lost"}) {
				t.Errorf("%s%v a second: %v, after losing %v samples: %+v", cell, perSecond, codes(events), lost, got)
			}
		}
	}
}

// An overrun is a tape that owns up to one drop.
type overrun struct {
	tape
	before int // bytes
	lost   int64
}

func (o *overrun) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	if o.before > 0 {
		buf = buf[:min(len(buf), o.before)]
	}
	block, err := o.tape.Read(ctx, buf)
	if o.before == 0 {
		block.Lost, o.lost = o.lost, 0
	}
	o.before = max(o.before-block.Samples*o.format.Size(), 0)
	return block, err
}

func TestAGapOfWholeFramesLeavesNoStaleNumber(t *testing.T) {
	for cell, snrs := range map[string][]int{nr15: {15, -3}, lte15: {15}} {
		for _, snrDB := range snrs {
			clean := record(t, simulate(t, scenario(t, fmt.Sprintf("%sduration = 0.9\nradio.snr_db = %d%sstart = 0.1", cell, snrDB, oneWarning))), 1)
			sent := numbered(t, play(t, clean, traced(cell)))
			for i, seconds := range []float64{0.005, 0.01, 0.015, 0.02, 0.06, 0.1602} {
				d := drop{0.3007 + 0.003*float64(i), seconds}
				signal, samples := clean.without(d), int64(clean.offset(seconds)/clean.format.Size())
				for _, lost := range []int64{0, samples} {
					events := receive(t, &overrun{signal, clean.offset(d.at), lost}, traced(cell))
					var stale []string
					after := 0
					for key, at := range numbered(t, events) {
						if lost == 0 && at > d.at {
							at += seconds
						}
						// A stale number names nothing that was sent, or what was sent whole frames earlier.
						was, ok := sent[key]
						if !ok && snrDB > 0 || ok && min(seconds, at-was) > 0.009 && math.Abs(math.Remainder(at-was, 0.01)) < 1e-4 {
							stale = append(stale, key)
						} else if at > d.at {
							after++
						}
					}
					named := slices.Contains(codes(events), "samples-lost")
					if got := summary(events).LostSamples; len(stale) > 0 || after < 10 || len(all[event.Gap](events)) == 0 || math.Abs(float64(got-samples)) > 10 || named != (lost == 0) {
						t.Errorf("%s%d dB, %v s, %d announced: %d lost, %d after it, %v, stale %.12q", cell, snrDB, seconds, lost, got, after, codes(events), stale)
					}
				}
			}
		}
	}
}

func TestNotEveryJumpIsTheRadios(t *testing.T) {
	const settings = "duration = 1\nradio.snr_db = 15\n"
	for _, cell := range []string{nr15, lte15} {
		clean := record(t, simulate(t, scenario(t, cell+settings)), 1)
		restarts := clean
		restarts.raw = slices.Concat(clean.raw[:clean.offset(0.6)], clean.raw[clean.offset(0.0031):clean.offset(0.4)])
		// The path gets 2.4 km shorter, and then as long as it was.
		moves := clean.without(drop{0.3, 8e-6})
		moves.raw = slices.Concat(moves.raw[:clean.offset(0.6)], moves.raw[clean.offset(0.6)-clean.offset(8e-6):])
		// It comes back 3 ms ahead, but after a pause.
		pauses := clean.without(drop{0.3, 0.003})
		clear(pauses.raw[clean.offset(0.3):clean.offset(0.7)])
		for name, signal := range map[string]tape{"restarts": restarts, "moves": moves, "pauses": pauses} {
			events := play(t, signal, traced(cell))
			if got := summary(events); got.LostSamples != 0 || len(codes(events)) > 0 || *got.Cells[0].LastSIB1 < 0.95 {
				t.Errorf("%s%s: %v, %+v", cell, name, codes(events), got)
			}
		}
	}
}

func TestAJumpThatAnotherCellDoesNotMakeIsNoLoss(t *testing.T) {
	cells := func(pci int) tape {
		return record(t, simulate(t, scenario(t, fmt.Sprintf("duration = 1\ncell = { band = 3, pci = %d }\nradio.snr_db = 20", pci))), 1)
	}
	first, second := cells(10), cells(11).without(drop{0, 0.0073})
	mix := func(a, b tape) tape {
		a.raw = slices.Clone(a.raw[:min(len(a.raw), len(b.raw))])
		for i := range a.raw {
			a.raw[i] = byte(int8(a.raw[i])/2 + int8(b.raw[i])/2)
		}
		return a
	}
	d := drop{0.5, 200e-6}
	own, radios := summary(play(t, mix(first.without(d), second), traced(nr15))), summary(play(t, mix(first, second).without(d), traced(nr15)))
	if len(own.Cells) != 2 || own.LostSamples != 0 || math.Abs(float64(radios.LostSamples)-d.seconds*first.tuning.RateHz) > 3 {
		t.Errorf("the cell's jump gives %+v, and the radio's %+v", own, radios)
	}
}
