package iqfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// This file works out which columns of a table hold the samples.

// columns says where the samples are in each row.
type columns struct {
	i, q        int  // the same for complex numbers, and for interleaved ones
	interleaved bool // I and Q stand in rows of their own
	channels    int
	rateHz      float64 // by a column of times, or 0
}

func (t *table) labelled(column int, names ...string) bool {
	return t.labels != nil && slices.ContainsFunc(words(t.labels[column]), func(word string) bool { return slices.Contains(names, word) })
}

// counts reports whether a column never falls, and whether it also always rises.
func (t *table) counts(column int) (neverFalls, alwaysRises bool) {
	alwaysRises = len(t.rows) >= enoughRows
	for n := 1; n < len(t.rows); n++ {
		step := real(t.rows[n][column]) - real(t.rows[n-1][column])
		if !(step >= 0) || t.complex[column] {
			return false, false
		}
		alwaysRises = alwaysRises && step > 0
	}
	return !t.complex[column], alwaysRises
}

// findColumns goes by the columns' names or, failing that, leaves out those that count rows or time.
func (t *table) findColumns() (c columns, _ error) {
	var left, steady []int
	for column := range t.holds {
		neverFalls, alwaysRises := t.counts(column)
		switch {
		case t.holds[column] != realField:
		case alwaysRises && len(t.holds) > 1:
			c.rateHz = max(c.rateHz, t.rateFrom(column))
		case neverFalls && t.labelled(column, "t", "time", "timestamp", "index", "idx", "n"):
		case neverFalls:
			left, steady = append(left, column), append(steady, column)
		default:
			left = append(left, column)
		}
	}
	if i, q, named := findPair(t.labels); named && t.holds[i] == realField && t.holds[q] == realField && !t.complex[i] {
		c.i, c.q = i, q
		return c, nil
	}
	if at := slices.Index(t.complex, true); at >= 0 && t.holds[at] == realField {
		c.i, c.q, c.channels = at, at, len(slices.DeleteFunc(left, func(column int) bool { return !t.complex[column] }))
		return c, nil
	}
	for ; len(left) > 2 && len(steady) > 0; steady = steady[1:] {
		left = slices.DeleteFunc(left, func(column int) bool { return column == steady[0] })
	}
	for _, column := range left {
		if t.labelled(column, "mag", "magnitude", "abs", "phase", "angle", "power", "db", "dbm", "freq", "frequency") {
			return c, fmt.Errorf("its column %.40q is neither I nor Q; export the samples as I and Q", t.labels[column])
		}
	}
	if len(left) == 0 {
		return c, errors.New("its columns only count rows or time; export the samples as I and Q")
	}
	if len(left) > 2 {
		return c, fmt.Errorf("it has %d columns of numbers, and nothing says which are the samples; add a first line that names two of them I and Q", len(left))
	}
	c.i, c.q, c.interleaved = left[0], left[len(left)-1], len(left) == 1
	if c.interleaved {
		c.rateHz = 0
	}
	return c, nil
}

// rateFrom returns the rate that a column of times gives, or 0 if they are too coarse, or only count rows.
func (t *table) rateFrom(column int) float64 {
	const unevenness = 0.02 // of a step
	steps := float64(len(t.rows) - 1)
	step := real(t.rows[len(t.rows)-1][column]-t.rows[0][column]) / steps
	for n := 1; n < len(t.rows); n++ {
		if !(math.Abs(real(t.rows[n][column]-t.rows[n-1][column])/step-1) <= unevenness) {
			return 0
		}
	}
	for unit, seconds := range map[string]float64{"ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9} {
		if t.labelled(column, unit) {
			step *= seconds
		}
	}
	rateHz := 1 / step
	if round := 1e3 * math.Round(rateHz/1e3); math.Abs(round/rateHz-1) < unevenness/steps {
		rateHz = round
	}
	if !(rateHz >= minRateInNameHz && rateHz <= maxRateInNameHz) {
		return 0
	}
	return rateHz
}
