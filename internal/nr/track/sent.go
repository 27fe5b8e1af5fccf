package track

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/engine/cancel"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
)

const (
	halfFrameMs        = 5
	halfFramesPerBurst = 2 * framesPerBurst
)

// Power returns the energy of an SSS resource element.
func (t *Tracker) Power() float64 { return t.signal }

// HeardStart returns the sample at which the latest burst that was heard starts.
func (t *Tracker) HeardStart() float64 {
	return t.clock.Sample(-float64(t.missed) * search.BurstSeconds)
}

// Reaches reports whether the slot's symbols from first up to end reach into a span of samples.
func (s Slot) Reaches(first, end int, from, to float64) bool {
	return s.Start+(s.scs.UsefulStart(first)-s.scs.PrefixSeconds())*s.rateHz < to &&
		s.Start+(s.scs.UsefulStart(end)-s.scs.PrefixSeconds())*s.rateHz > from
}

// AddSymbol adds one of the slot's symbols to a piece, and returns its index there.
func (s Slot) AddSymbol(k *cancel.Known, symbol int, fromSSBHz float64) int {
	prefixSeconds := s.scs.UsefulStart(symbol)
	if symbol > 0 {
		prefixSeconds -= s.scs.UsefulStart(symbol-1) + 1/s.scs.Hz()
	}
	return k.AddSymbol(s.Symbol(symbol, fromSSBHz), prefixSeconds)
}

// halfFrame places the first slot of a half frame, counted from the tracker's frame 0.
func (t *Tracker) halfFrame(pattern phy.SSBPattern, half int64) Slot {
	return t.Slot(pattern, t.SCS, half*int64(t.SCS.SlotsPerFrame()/2))
}

// AppendSSBs appends the SSBs that reach into a span of samples. indexes and periodMs are
// as SIB1 gives them. Without them, every index is tried in every burst.
func (t *Tracker) AppendSSBs(pieces []cancel.Piece, pattern phy.SSBPattern, from, to float64, indexes []int, periodMs int) []cancel.Piece {
	heard, period := 2*t.frame, int64(halfFramesPerBurst)
	if t.Payload.SecondHalf {
		heard++
	}
	if periodMs > 0 {
		period = int64(min(max(periodMs/halfFrameMs, 1), halfFramesPerBurst))
	}
	periods := (from - t.halfFrame(pattern, heard).Start) / (float64(period) * phy.FrameSeconds / 2 * t.view.RateHz)
	for half := heard + period*int64(math.Floor(periods)); ; half += period {
		place := t.halfFrame(pattern, half)
		if !(place.Start < to) {
			return pieces
		}
		for index := range t.MaxSSBs {
			first := pattern.FirstSymbol(index)
			if (indexes == nil || index == t.Index || slices.Contains(indexes, index)) && place.Reaches(first, first+ssb.Symbols, from, to) {
				pieces = append(pieces, cancel.Piece{Sync: true, Number: half*ssb.DMRSIndexes + int64(index)})
			}
		}
	}
}

// DescribeSSB fills in a piece of AppendSSBs.
func (t *Tracker) DescribeSSB(p cancel.Piece, pattern phy.SSBPattern, k *cancel.Known) {
	index := int(p.Number & (ssb.DMRSIndexes - 1))
	half := (p.Number - int64(index)) / ssb.DMRSIndexes
	payload := t.Payload.WithSFN(t.SFN(half >> 1))
	payload.SecondHalf = half&1 == 1
	block := *t.reader.pilots(ssb.DMRSIndex(index, t.MaxSSBs, payload.SecondHalf))
	block.SetPBCH(t.reader.elements, t.PCI, index, payload)

	k.Reset(t.SCS, ssb.Subcarriers, 1)
	place := t.halfFrame(pattern, half)
	for symbol := range ssb.Symbols {
		place.AddSymbol(k, pattern.FirstSymbol(index)+symbol, -ssb.Centre*t.SCS.Hz())
	}
	k.Begin(cancel.Pilots)
	for symbol := ssb.PSSSymbol + 1; symbol < ssb.Symbols; symbol++ {
		k.AddRow(symbol, block[symbol][:])
	}
	k.Begin(cancel.Shared)
	k.AddRow(ssb.PSSSymbol, block[ssb.PSSSymbol][:])
}
