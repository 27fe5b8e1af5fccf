// Package combine adds up the soft bits of transmissions that could not be
// decoded alone, whatever their channel code: Blocks for transport blocks, and
// Grants for the control information that schedules them.
//
// Nobody says which of them repeat one another: segments take turns, and
// warnings change. So a Pool keeps them apart and tries the groupings that are
// likely. Each holds the newest transmission and reaches back no further than
// it must, so that old soft bits cannot hold up new content.
package combine

import (
	"math"
	"math/bits"
	"slices"

	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// maxAgeSeconds drops a transmission that is older than the newest by this much. It is
	// a choice: over ten of the longest SI periods (5.12 s), yet short against a warning's
	// life. TestStaleTransmissionsAreDropped holds it.
	maxAgeSeconds = 60
	// alikeSigmas is the correlation, in standard deviations of chance, from which two
	// transmissions count as the same. Other content passes once in 15, which only dilutes a sum.
	alikeSigmas = 1.5
)

// attemptFactors bounds the decoding work: a grouping is tried when it first holds each of
// these multiples of the information that is needed, and when it holds all there is. They
// are about 2 dB apart. TestOldContentDoesNotDelayNew holds them.
var attemptFactors = [...]float64{1.6, 2.6, 4.5}

// strides are the numbers of contents, or redundancy versions, that may take turns.
// TestSegmentsThatTakeTurnsAreKeptApart holds them.
var strides = [...]int64{2, 3, 4, 8}

// A Stream names a series of transmissions that may repeat one another, and the place
// of the newest in it. Kind and ID are the caller's own numbers.
type Stream struct {
	Kind    int   // what is sent: SIB1, say, or other system information
	ID      int   // tells the streams of one kind apart
	Turn    int64 // rises by one for each of the stream's periods
	Seconds float64
}

func (s Stream) transmission(informationBits float64) Transmission {
	return Transmission{Bits: informationBits, Turn: s.Turn, Seconds: s.Seconds}
}

// A Transmission describes one set of soft bits.
type Transmission struct {
	Bits    float64 // the information that its SNR lets it carry
	Turn    int64   // rises by one for each chance to send
	Seconds float64
}

type entry struct {
	Transmission
	soft []float32
}

// A Pool holds the latest transmissions of one size, newest first. Its zero value is empty.
type Pool struct {
	entries      []entry
	sum, product []float32
	tried        []uint64
}

// Reset empties the pool, and keeps its memory.
func (p *Pool) Reset() { p.entries = p.entries[:0] }

// Add keeps a copy of soft, and drops the oldest beyond the most (at most 64) that it may hold.
func (p *Pool) Add(soft []float32, t Transmission, most int) {
	for n := len(p.entries); n > 0 && (n >= most || t.Seconds-p.entries[n-1].Seconds > maxAgeSeconds); n-- {
		p.entries = p.entries[:n-1]
	}
	n := len(p.entries)
	p.entries = slices.Grow(p.entries, 1)[:n+1]
	spare := p.entries[n].soft
	copy(p.entries[1:], p.entries[:n])
	p.entries[0] = entry{t, append(spare[:0], soft...)}
}

// Try gives decode one sum after another until it returns true, and returns how
// many transmissions that sum held, or 0. need is the information in a block, in bits.
func (p *Pool) Try(need float64, decode func(sum []float32) bool) int {
	if len(p.entries) < 2 {
		return 0
	}
	p.tried = p.tried[:0]
	if n := p.tryGrouping(need, decode, p.resemblesSum); n > 0 {
		return n
	}
	if n := p.tryGrouping(need, decode, func(*entry) bool { return true }); n > 0 {
		return n
	}
	for _, stride := range strides {
		if n := p.tryGrouping(need, decode, func(e *entry) bool { return (p.entries[0].Turn-e.Turn)%stride == 0 }); n > 0 {
			return n
		}
	}
	return 0
}

// tryGrouping adds ever older transmissions that belong with the newest, and decodes on the way.
func (p *Pool) tryGrouping(need float64, decode func([]float32) bool, belongs func(*entry) bool) int {
	p.sum = append(p.sum[:0], p.entries[0].soft...)
	members, held, attempts := uint64(1), p.entries[0].Bits, 0
	attempt := func() bool {
		if members == 1 || slices.Contains(p.tried, members) {
			return false
		}
		p.tried = append(p.tried, members)
		return decode(p.sum)
	}
	for i := 1; i < len(p.entries); i++ {
		e := &p.entries[i]
		if !belongs(e) {
			continue
		}
		vec.AddScaledReal(p.sum, e.soft, 1)
		members, held = members|1<<i, held+e.Bits
		if attempts < len(attemptFactors) && held >= attemptFactors[attempts]*need {
			if attempts++; attempt() {
				return bits.OnesCount64(members)
			}
		}
	}
	if held >= need && attempt() {
		return bits.OnesCount64(members)
	}
	return 0
}

// resemblesSum is also true of another redundancy version, which has too few bits in common to tell.
func (p *Pool) resemblesSum(e *entry) bool {
	p.product = vec.Resized(p.product, len(p.sum))
	vec.MulReal(p.product, p.sum, e.soft)
	chance := math.Sqrt(float64(vec.DotReal(p.product, p.product)))
	return float64(vec.DotReal(p.sum, e.soft)) >= alikeSigmas*chance
}
