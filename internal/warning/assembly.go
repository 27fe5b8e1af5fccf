package warning

import (
	"bytes"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

const (
	maxSegments = 64
	// stalledRepeats is how often a segment comes again, with no new one between,
	// before the rest is reported missing.
	stalledRepeats = 8
	// Despite gaps, a segment is missing after sureRounds without it, or sureWholeRounds that had no gap.
	// One is not enough, since a gap is known only a little after its end.
	sureRounds, sureWholeRounds = 6, 2
	// Repeats closer than this are beams of one window: no SI period is under 80 ms.
	minRepeatS = 0.075
)

// A digest is what is kept of a complete warning: enough to know its segments again.
type digest struct {
	id    string // of its alert, once it is passed up
	since float64
	sums  []uint64 // the fingerprint of each segment, by number
	round int
	marks uint64 // the segments heard in round
}

// fingerprint is FNV-1a over what a segment adds to its warning.
func fingerprint(segment *Segment) uint64 {
	sum := uint64(14695981039346656037)
	mix := func(value int) { sum = (sum ^ uint64(value)) * 1099511628211 }
	for _, part := range [2][]byte{segment.Content(), segment.Area} {
		mix(len(part))
		for _, octet := range part {
			mix(int(octet))
		}
	}
	if segment.Last {
		mix(1 << 8)
	}
	if segment.Number == 0 && segment.DCS != nil {
		mix(*segment.DCS)
	}
	return sum
}

func (r *digest) matches(number int, sum uint64) bool {
	return number < len(r.sums) && r.sums[number] == sum
}

// mark notes a segment as heard in round, and reports whether it already was.
func (r *digest) mark(number, round int) bool {
	if r.round != round {
		r.round, r.marks = round, 0
	}
	before := r.marks
	r.marks |= 1 << number
	return r.marks == before
}

func (r *digest) allMarked() bool { return bits.OnesCount64(r.marks) == len(r.sums) }

// An assembly is a warning that is not yet passed up.
type assembly struct {
	digest
	rat      cellid.RAT
	kind     Kind
	pair     pair
	segments []piece // in order of number
	total    int     // 0 until the last segment is heard
	octets   int

	periodS     float64 // of its SI message; 0 if that is not scheduled
	heardAt     float64
	repeatedAt  float64
	repeats     int // repeats of the first segment held, since the last new one
	reported    bool
	interrupted bool // the cell was lost while it was open
	// sawGap is set once a gap may have taken a segment, and gapInRound if one has
	// come since the last repeat. wholeRounds counts the repeats that had none.
	sawGap, gapInRound bool
	wholeRounds        int
}

// A piece is an assembly's own copy of a segment.
type piece struct {
	number     int
	data, area []byte
	dcs        *int
}

func octetsOf(segment *Segment) int {
	const overhead = 96
	return overhead + len(segment.Content()) + len(segment.Area)
}

func (a *assembly) find(number int) (at int, found bool) {
	return slices.BinarySearchFunc(a.segments, number, func(p piece, number int) int { return p.number - number })
}

// conflicts reports whether segment cannot be of the same message as those
// held. To join them would make a text that nobody sent.
func (a *assembly) conflicts(segment *Segment, sum uint64) bool {
	if _, found := a.find(segment.Number); found {
		return !a.matches(segment.Number, sum)
	}
	return a.total > 0 && segment.Number >= a.total || segment.Last && (a.total > 0 || segment.Number < len(a.sums))
}

// add reports whether segment is new.
func (a *assembly) add(t float64, segment *Segment, sum uint64) bool {
	a.heardAt = t
	at, found := a.find(segment.Number)
	if found {
		if at == 0 && t-a.repeatedAt >= minRepeatS {
			a.repeatedAt = t
			if a.repeats++; !a.gapInRound {
				a.wholeRounds++
			}
			a.gapInRound = false
		}
		return false
	}
	own := piece{number: segment.Number, data: bytes.Clone(segment.Content()), area: bytes.Clone(segment.Area)}
	if segment.DCS != nil {
		own.dcs = new(*segment.DCS)
	}
	a.segments = slices.Insert(a.segments, at, own)
	a.sums = append(a.sums, make([]uint64, max(0, segment.Number+1-len(a.sums)))...)
	a.sums[segment.Number] = sum
	a.octets += octetsOf(segment)
	a.repeatedAt, a.repeats, a.wholeRounds = t, 0, 0
	if segment.Last {
		a.total = segment.Number + 1
	}
	return true
}

// gapsExplain reports whether the segments that are missing may all have been sent in gaps.
func (a *assembly) gapsExplain() bool {
	return a.sawGap && a.wholeRounds < sureWholeRounds && a.repeats < sureRounds
}

func (a *assembly) complete() bool { return len(a.segments) == a.total }

// join returns the message and the area of the segments from 0 up to the first gap.
func (a *assembly) join() (data, area []byte) {
	for i, p := range a.segments {
		if p.number != i {
			break
		}
		data, area = append(data, p.data...), append(area, p.area...)
	}
	return data, area
}

func (a *assembly) numbers() []int {
	numbers := make([]int, len(a.segments))
	for i, p := range a.segments {
		numbers[i] = p.number
	}
	return numbers
}

func (a *assembly) name() string {
	return finding.Name(a.rat, a.kind.SIB(), int(a.pair.MessageID), int(a.pair.SerialNumber))
}

func (a *assembly) heldInWords() string { return segmentsInWords(a.numbers()) }

func (a *assembly) missingInWords() string {
	var missing []int
	for number := range len(a.sums) {
		if _, found := a.find(number); !found {
			missing = append(missing, number)
		}
	}
	return segmentsInWords(missing)
}

func segmentsInWords(numbers []int) string {
	list := strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", ", ")
	if len(numbers) == 1 {
		return "segment " + list
	}
	return "segments " + list
}
