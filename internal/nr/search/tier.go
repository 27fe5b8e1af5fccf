package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/phy/ssb"
)

const (
	// phases is the number of spans in the longest SSB period, 160 ms.
	phases = 8
	// maxPassWork bounds one pass: it covers a whole stream of 20 Msps. Of more hypotheses,
	// each pass takes its share. maxFreeWork bounds the free passes after the first.
	maxPassWork, maxFreeWork = 1e6, 0.4e6
	// maxWholeWork bounds the shares that are free together: a stream of 61.44 Msps.
	maxWholeWork = 3e6
)

// A tier is one kind of pass, with its own share of the CPU.
type tier struct {
	pass Pass
	// free passes may run at once. After them, all the work of each must be paid off,
	// at rate for each second of signal, before the next may run.
	free int
	rate pss.Work
	// whole makes every share of the first pass free.
	whole bool
	// from is the signal that must go by first.
	from float64
	// whenActive keeps the tier to spans that hold more than noise.
	whenActive bool
	// gated keeps it to the moments and places that stand out of the noise.
	gated bool
	// hypotheses makes those of the nth pass.
	hypotheses func(n int) []Hypothesis

	priced        bool
	balance, most pss.Work
	runs          int
	done          [phases]bool // so that passes go round all the spans of the longest period
}

// affords adds what the tier has earned up to now, and reports whether it may run.
func (t *tier) affords(now, rateHz float64) bool {
	if now < t.from {
		return false
	}
	if !t.priced {
		cost := expectedWork(t.hypotheses(0), t.pass.Bursts, rateHz)
		if t.balance = min(pss.Work(t.free-1)*cost, maxFreeWork); t.whole && cost > maxPassWork {
			t.balance = min(cost, maxWholeWork) - maxPassWork/4
		}
		t.priced, t.most = true, max(t.balance, 0)
	}
	t.balance, t.from = min(t.balance+t.rate*pss.Work(now-t.from), t.most), now
	return t.balance >= 0
}

// wants reports whether a span's phase is still to be searched in this round.
// Spans that are active choose themselves.
func (t *tier) wants(phase int) bool { return t.whenActive || !t.done[phase] }

// next returns the hypotheses of the next pass, in a span of this phase. Of too many, the nearest to the centre go first.
func (t *tier) next(phase int, rateHz float64) []Hypothesis {
	if t.done[phase] = true; !slices.Contains(t.done[:], false) {
		t.done = [phases]bool{}
	}
	all := t.hypotheses(t.runs)
	if parts := int(math.Ceil(float64(expectedWork(all, t.pass.Bursts, rateHz) / maxPassWork))); parts > 1 {
		all = t.hypotheses(t.runs / parts)
		slices.SortStableFunc(all, func(a, b Hypothesis) int { return cmp.Compare(math.Abs(a.OffsetHz), math.Abs(b.OffsetHz)) })
		part := t.runs % parts
		all = all[part*len(all)/parts : (part+1)*len(all)/parts]
	}
	t.runs++
	return all
}

// expectedWork returns the cost of a pass, without that of confirming its peaks.
func expectedWork(hypotheses []Hypothesis, bursts int, rateHz float64) (w pss.Work) {
	const symbolsPerBlock = 4
	blocks := 0.0
	for _, h := range hypotheses {
		blocks += BurstSeconds * h.SCS.Hz() / symbolsPerBlock
	}
	w.AddFFTs(bursts*int(blocks*ssb.Sectors+BurstSeconds*rateHz/lags), lags)
	return w
}
