package iqfile

import (
	"bytes"
	"cmp"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"
)

// This file works out, from the first lines of a text file, how its rows are written.

// enoughRows show a pattern that neither a signal nor prose has by chance.
const enoughRows = 16

// A table is the layout of the rows that hold numbers.
type table struct {
	dialect
	holds    string         // what each column holds; realField stands for any number
	firstRow int            // the index of its line
	rows     [][]complex128 // those of the first lines
	complex  []bool         // by column
	labels   []string       // by column, or nil
}

// findTable returns the reading of lines that gives the most columns of numbers, or nil.
func findTable(lines [][]byte) *table {
	var best *table
	for _, separator := range []byte(";\t|, ") {
		t := readTable(lines, dialect{separator: separator})
		if t != nil && (best == nil || t.score() > best.score()) {
			best = t
		}
		if best != nil && slices.Contains(best.complex, true) && !strings.Contains(best.holds, string(wordField)) {
			break // spaces within 1 + 2i part nothing
		}
	}
	if best == nil {
		return nil
	}
	d := best.dialect
	if d.commaPairs = best.looksPaired(lines); !d.commaPairs {
		d.grouping = best.findGrouping(lines)
	}
	if d != best.dialect {
		best = readTable(lines, d)
	}
	if best != nil {
		best.findLabels(lines)
	}
	return best
}

func (t *table) score() int {
	return 2*strings.Count(t.holds, string(realField)) - strings.Count(t.holds, string(wordField))
}

// readTable returns the table of the commonest kind of row, if most lines that say anything are such rows.
func readTable(lines [][]byte, d dialect) *table {
	t, tally, said := &table{dialect: d}, map[string]int{}, 0
	kinds, rows := make([]string, len(lines)), make([][]complex128, len(lines))
	var fields [][]byte
	complexColumns := map[int]bool{}
	for n, line := range lines {
		if fields = d.split(fields[:0], line); len(fields) == 0 {
			continue
		}
		if said++; len(fields) > 4*MaxChannels {
			continue
		}
		holds := make([]byte, len(fields))
		rows[n] = make([]complex128, len(fields))
		for i, field := range fields {
			if rows[n][i], holds[i] = d.parse(field); holds[i] == complexField {
				holds[i], complexColumns[i] = realField, true
			}
		}
		if kinds[n] = string(holds); slices.Contains(holds, realField) {
			if tally[kinds[n]]++; tally[kinds[n]] > tally[t.holds] {
				t.holds = kinds[n]
			}
		}
	}
	if t.holds == "" || 2*tally[t.holds] < said || tally[t.holds] < enoughRows && strings.Contains(t.holds, string(wordField)) {
		return nil
	}
	for column := range t.holds {
		t.complex = append(t.complex, complexColumns[column])
	}
	t.firstRow = slices.Index(kinds, t.holds)
	for n, row := range rows {
		if kinds[n] == t.holds {
			t.rows = append(t.rows, row)
		}
	}
	if len(t.rows) > 1 && d.numbersItsColumns(lines[t.firstRow:]) || t.opensWithCounts() {
		kinds[t.firstRow] = ""
		t.firstRow, t.rows = slices.Index(kinds, t.holds), t.rows[1:]
	}
	return t
}

// opensWithCounts reports whether the first row is a header of whole numbers, such as the table's
// size or the rate. One of them is then far beyond the rest of its column.
func (t *table) opensWithCounts() (beyond bool) {
	const farBeyond = 1000
	for column, first := range t.rows[0] {
		if first != complex(math.Trunc(real(first)), 0) || len(t.rows) < enoughRows {
			return false
		}
		largest := 0.0
		for _, row := range t.rows[1:] {
			largest = max(largest, cmplx.Abs(row[column]))
		}
		beyond = beyond || real(first) > farBeyond*cmp.Or(largest, 1)
	}
	return beyond
}

// numberColumns reports whether fields are 0, 1, 2 and so on.
func numberColumns(fields [][]byte) bool {
	for i, field := range fields {
		if string(field) != strconv.Itoa(i) {
			return false
		}
	}
	return len(fields) > 0
}

// numbersItsColumns reports whether the first line is the header 0,1 that pandas gives to columns without names.
func (d dialect) numbersItsColumns(lines [][]byte) bool {
	fields := d.split(nil, lines[0])
	if !numberColumns(fields) {
		return false
	}
	// A lone 0 may be a sample, unless no other is a whole number.
	return len(fields) > 1 || !slices.ContainsFunc(lines[1:], func(line []byte) bool {
		_, err := strconv.Atoi(string(unwrapped(line)))
		return err == nil
	})
}

// looksPaired recognises rows such as -0,25,0,05, whose every second field is the decimals of the one before.
func (t *table) looksPaired(lines [][]byte) (paired bool) {
	if t.separator != ',' || len(t.holds)%2 != 0 {
		return false
	}
	for _, line := range lines[t.firstRow:] {
		fields := t.split(nil, line)
		for i := 0; i+1 < len(fields) && len(fields) == len(t.holds); i += 2 {
			whole, decimals := bytes.TrimLeft(fields[i], "+-"), fields[i+1]
			if len(decimals) == 0 || decimals[0] < '0' || decimals[0] > '9' || bytes.ContainsAny(line, ".\"") || len(whole) > 1 && whole[0] == '0' {
				return false
			}
			paired = paired || string(fields[i]) == "-0" || len(decimals) > 1 && decimals[0] == '0'
		}
	}
	return paired
}

// findGrouping returns the mark, if any, that parts thousands: it always has three digits after it,
// and either stands before the other mark, or is missing from whole numbers below a thousand.
func (t *table) findGrouping(lines [][]byte) byte {
	for _, mark := range []byte(",.") {
		var marked, beforeOther, small, otherwise bool
		for _, line := range lines[t.firstRow:] {
			for i, field := range t.split(nil, line) {
				if i >= len(t.holds) || t.holds[i] == wordField && !bytes.ContainsAny(field, ",.") {
					continue
				}
				whole, rest, found := bytes.Cut(bytes.TrimLeft(field, "+-"), []byte{mark})
				digits := len(rest) - len(bytes.TrimLeft(rest, "0123456789"))
				marked, beforeOther = marked || found, beforeOther || bytes.ContainsAny(rest, ",.")
				small = small || !found && len(whole) == 3 && i == len(t.holds)-1
				otherwise = otherwise || found && (digits != 3 || len(whole) == 0 || len(whole) > 3 || whole[0] == '0')
			}
		}
		if marked && !otherwise && (beforeOther || small) {
			return mark
		}
	}
	return 0
}

// findLabels takes the columns' names from the nearest line above the rows that has as many, be it a comment.
func (t *table) findLabels(lines [][]byte) {
	for _, line := range slices.Backward(lines[max(t.firstRow-4, 0):t.firstRow]) {
		for _, separator := range []byte{t.separator, ','} {
			var labels []string
			for _, field := range (dialect{separator: separator}).split(nil, bytes.TrimLeft(line, "#%/! ")) {
				labels = append(labels, string(field))
			}
			_, _, named := findPair(labels)
			if named && len(labels) == len(t.holds)-1 { // the index has no name
				if bytes.HasSuffix(line, []byte{separator}) {
					labels = append(labels, "")
				} else {
					labels = slices.Insert(labels, 0, "")
				}
			}
			if isSetting := bytes.ContainsAny(line, "=:"); len(labels) == len(t.holds) && (named || t.labels == nil && !isSetting) {
				t.labels = labels
			}
		}
	}
}
