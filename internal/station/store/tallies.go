package store

import (
	"cmp"
	"math"
	"slices"
)

// maxTallies bounds a sighting's row, however often its station restarts.
const maxTallies = 16

// A tally is the first and the last time, in milliseconds, that one run of one
// radio heard a warning whole, and how often it did.
type tally [3]int64

func (t tally) from() int64    { return t[0] }
func (t tally) to() int64      { return t[1] }
func (t tally) repeats() int64 { return t[2] }

// tallies are those of one sighting, in order of their first times.
type tallies []tally

// with adds a tally, or lets it take the place of an earlier state of itself.
func (all tallies) with(t tally) tallies {
	i, found := slices.BinarySearchFunc(all, t, func(a, b tally) int { return cmp.Compare(a.from(), b.from()) })
	if found {
		all[i] = tally{t.from(), max(all[i].to(), t.to()), max(all[i].repeats(), t.repeats())}
		return all
	}
	if all = slices.Insert(all, i, t); len(all) <= maxTallies {
		return all
	}
	all[1] = tally{all[0].from(), max(all[0].to(), all[1].to()), int64(all[:2].total())}
	return all[1:]
}

// total adds up the repeats. Two radios, or two recordings, may have heard the same ones,
// so a tally counts only by the share of its time that no earlier one covers.
func (all tallies) total() int {
	var sum int64
	covered := int64(math.MinInt64)
	for _, t := range all {
		switch {
		case t.from() > covered:
			sum += t.repeats()
		case t.to() > covered:
			sum += int64(math.Round(float64(t.repeats()-1) * float64(t.to()-covered) / float64(t.to()-t.from())))
		}
		covered = max(covered, t.to())
	}
	return max(int(sum), all.most())
}

// most returns the repeats of the largest tally.
func (all tallies) most() (repeats int) {
	for _, t := range all {
		repeats = max(repeats, int(t.repeats()))
	}
	return repeats
}

func (all tallies) movedBy(ms int64) tallies {
	moved := make(tallies, len(all))
	for i, t := range all {
		moved[i] = tally{t.from() + ms, t.to() + ms, t.repeats()}
	}
	return moved
}
