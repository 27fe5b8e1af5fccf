// Package hexdump reads bytes from hex as people paste it.
package hexdump

import (
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Parse takes bare hex, which may have spaces, colons, commas and 0x, or a dump
// whose lines open with offsets and may end with a column of text.
func Parse(text string) ([]byte, error) {
	lines := dumpLines(text)
	if lines == nil {
		return parseBare(text)
	}
	octets, err := joinLines(lines, 16)
	if err == nil {
		return octets, nil
	}
	if octets, decimalErr := joinLines(lines, 10); decimalErr == nil {
		return octets, nil
	}
	if len(lines) > 1 && lines[1].marked {
		return nil, err
	}
	return parseBare(text) // groups of digits that only looked like offsets
}

func parseBare(text string) ([]byte, error) {
	var digits strings.Builder
	for _, word := range strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return unicode.IsSpace(r) || r == ':' || r == ',' }) {
		digits.WriteString(strings.TrimPrefix(word, "0x"))
	}
	octets, err := hex.DecodeString(digits.String())
	if err != nil || len(octets) == 0 {
		return nil, errors.New("give two digits, 0-9 or a-f, for each byte")
	}
	return octets, nil
}

type line struct {
	offset string
	marked bool // its offset is set apart from the bytes, and cannot be one of them
	octets []byte
}

// dumpLines returns nil unless every line opens with what may be an offset.
func dumpLines(text string) (lines []line) {
	for row := range strings.Lines(strings.ToLower(text)) {
		if row = strings.TrimSpace(row); row == "" {
			continue
		}
		end := strings.IndexAny(row+" ", " \t")
		offset, hasColon := strings.CutSuffix(strings.TrimPrefix(row[:end], "0x"), ":")
		if _, err := strconv.ParseUint(offset, 16, 32); err != nil || len(offset) < 3 && !hasColon {
			return nil
		}
		rest := strings.TrimSpace(row[end:])
		l := line{offset: offset, octets: leadingOctets(rest)}
		l.marked = hasColon && len(offset) > 2 || len(offset) > 2 && strings.IndexAny(rest+" ", " \t") == 2
		lines = append(lines, l)
	}
	if len(lines) == 1 && (!lines[0].marked || strings.Trim(lines[0].offset, "0") != "") {
		return nil
	}
	return lines
}

// leadingOctets reads groups of digits up to the column of text, which stands three
// spaces off, or two where the groups are wider than a byte.
func leadingOctets(row string) (octets []byte) {
	width := strings.IndexAny(row+" ", " \t")
	gap := "   "
	if width > 2 {
		gap = "  "
	}
	row, _, _ = strings.Cut(row, gap)
	for word := range strings.FieldsSeq(row) {
		group, err := hex.DecodeString(strings.TrimPrefix(strings.TrimSuffix(word, ","), "0x"))
		if err != nil || len(word) > width {
			break
		}
		octets = append(octets, group...)
	}
	return octets
}

// joinLines holds the lines to their offsets, so that one that is lost or cut shows.
func joinLines(lines []line, base int) (octets []byte, err error) {
	var first uint64
	for i, l := range lines {
		offset, err := strconv.ParseUint(l.offset, base, 32)
		if i == 0 {
			first = offset
		}
		if err != nil || offset != first+uint64(len(octets)) {
			return nil, fmt.Errorf("the line at offset %s follows %d bytes: copy the whole dump", l.offset, len(octets))
		}
		octets = append(octets, l.octets...)
	}
	if len(octets) == 0 {
		return nil, errors.New("the dump has no bytes")
	}
	return octets, nil
}
