package iqfile

import (
	"bytes"
	"strconv"
	"strings"
)

// This file reads the fields of one line of text.

// A dialect is how a text file writes its fields.
type dialect struct {
	separator byte // a space stands for any run of spaces and tabs
	// commaPairs is set if the comma both parts the fields and marks their decimals, so that every second one parts them.
	commaPairs bool
	// grouping is the mark between thousands, or 0. Any other comma or point marks decimals.
	grouping byte
}

// What a field holds.
const (
	emptyField   = ' '
	wordField    = 'w'
	realField    = 'r'
	complexField = 'c'
)

// wrapping is what may stand around a number: spaces, quotes, brackets, and the marks that end a file.
const wrapping = " \t\"'()[]{}\x00\x1a\f"

func unwrapped(field []byte) []byte {
	plain := func(c byte) bool { return c >= '-' && c <= '9' }
	if len(field) > 0 && plain(field[0]) && plain(field[len(field)-1]) {
		return field
	}
	// A spreadsheet puts a negative number in brackets.
	if bracketed := bytes.Trim(field, ` "`); bytes.HasPrefix(bracketed, []byte("(")) && bytes.HasSuffix(bracketed, []byte(")")) && !bytes.ContainsAny(bracketed, "ijIJ") {
		return append([]byte("-"), bytes.Trim(field, wrapping)...)
	}
	return bytes.Trim(field, wrapping)
}

// split appends the fields of a line, up to any comment, to fields. Empty ones at the end are left out.
func (d dialect) split(fields [][]byte, line []byte) [][]byte {
	if start := bytes.TrimLeft(line, " \t"); len(start) == 0 || start[0] == '%' || start[0] == '!' || bytes.HasPrefix(start, []byte("//")) {
		return fields
	}
	if before, comment, found := bytes.Cut(line, []byte("#")); found && !isSpreadsheetError(comment) {
		line = before
	}
	start, quoted, inPair := 0, false, false
	for i := 0; i <= len(line); i++ {
		if i < len(line) {
			c := line[i]
			if quoted = quoted != (c == '"'); quoted || c != d.separator && (d.separator != ' ' || c != '\t') {
				continue
			}
			if inPair = d.commaPairs && !inPair; inPair {
				continue
			}
		}
		if field := unwrapped(line[start:i]); len(field) > 0 || d.separator != ' ' {
			fields = append(fields, field)
		}
		start = i + 1
	}
	for len(fields) > 0 && len(fields[len(fields)-1]) == 0 {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// isSpreadsheetError reports whether what follows a # makes it a cell such as #N/A or #VALUE!, and no comment.
func isSpreadsheetError(text []byte) bool {
	rest := bytes.TrimLeft(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0")
	return len(rest) < len(text) && (bytes.HasPrefix(text, []byte("N/A")) || len(rest) > 0 && (rest[0] == '!' || rest[0] == '?'))
}

// parse reads a field such as -12, 1,5e-3, 1+2j, (1+-2j) or 1 - 2i.
func (d dialect) parse(field []byte) (value complex128, holds byte) {
	if len(field) == 0 {
		return 0, emptyField
	}
	if v, ok := d.parseReal(field); ok {
		return complex(v, 0), realField
	}
	body := bytes.TrimSuffix(field, []byte("m")) // Julia writes im
	if len(body) < 2 || !strings.ContainsRune("ijIJ", rune(body[len(body)-1])) {
		return 0, wordField
	}
	body = bytes.TrimRight(body[:len(body)-1], " *")
	for at := 1; at < len(body); at++ {
		if sign := body[at]; (sign == '+' || sign == '-') && body[at-1]|0x20 != 'e' {
			re, ok1 := d.parseReal(bytes.TrimSpace(body[:at]))
			im, ok2 := d.parseReal(bytes.TrimSpace(body[at+1:]))
			if sign == '-' {
				im = -im
			}
			if ok1 && ok2 {
				return complex(re, im), complexField
			}
			return 0, wordField
		}
	}
	if im, ok := d.parseReal(body); ok {
		return complex(0, im), complexField
	}
	return 0, wordField
}

func (d dialect) parseReal(field []byte) (float64, bool) {
	var space [64]byte
	if len(field) == 0 || len(field) > len(space) {
		return 0, false
	}
	plain := space[:0]
	for i := 0; i < len(field); i++ {
		switch c := field[i]; {
		case c == d.grouping && c != 0:
		case c == ',':
			plain = append(plain, '.')
		case c == 'D' || c == 'd': // Fortran's exponent
			plain = append(plain, 'e')
		case c == 'j' || c == '_':
			return 0, false
		case c == 0xe2 && bytes.HasPrefix(field[i:], []byte("−")):
			plain, i = append(plain, '-'), i+2
		case c == 0xc2 && bytes.HasPrefix(field[i:], []byte("\u00a0")):
			i++
		case c == 0xe2 && bytes.HasPrefix(field[i:], []byte("\u202f")):
			i += 2
		case c != '\'':
			plain = append(plain, c)
		}
	}
	v, err := strconv.ParseFloat(string(plain), 64)
	return v, err == nil
}
