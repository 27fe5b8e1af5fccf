package iqfile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// This file reads samples that are written as text.

const (
	surveyBytes  = 256 << 10 // of text, from which its layout is worked out
	surveyLines  = 8000
	maxLineBytes = 32 << 10 // a longer line holds a whole signal, not one sample
)

// looksLikeText is true of no signal: a radio's bytes include control codes, or lack ends of lines and separators.
func looksLikeText(text []byte) bool {
	text = bytes.TrimRight(text, "\x00\x1a")
	var printable, separators int
	for _, c := range text {
		switch {
		case c == '\n' || c == '\r' || c == '\t' || c == '\f':
			separators++
		case c < ' ':
			return false
		case c < 0x7f:
			printable++
		}
	}
	return printable > len(text)/3 && (separators > 0 || bytes.ContainsAny(text, " ,;") && bytes.ContainsAny(text, "0123456789"))
}

// readText reports whether the file is text and, if so, finds the samples in it. It only peeks at any other file.
func (h *Header) readText(f File) (isText bool, _ error) {
	head := f.Data.Peek(sniffBytes)
	if decoded, err := ToUTF8(head); err != nil || !looksLikeText(decoded) {
		return false, nil
	}
	survey := f.Data.Peek(surveyBytes)
	decoded, _ := ToUTF8(survey)
	lines := splitLines(decoded, len(survey) == surveyBytes)
	long := slices.IndexFunc(lines, func(line []byte) bool { return len(line) > maxLineBytes })
	var t *table
	if long < 0 {
		t = findTable(lines)
	}
	// Weak 16-bit samples with a DC offset may pass for UTF-16, and 8-bit ones for one line.
	if t == nil && !bytes.ContainsAny(decoded, "\r\n") && !isList(decoded) {
		return false, nil
	}
	text := f.Data
	if decoder := wideDecoder(head); decoder != nil {
		text = &Stream{Reader: decoder.Reader(text), Size: -1}
	} else {
		text = text.after(int64(len(survey) - len(decoded)))
	}
	if long >= 0 {
		h.notePreamble(lines[:long])
		return true, h.readLongLines(f, text, lines[long])
	}
	if t == nil {
		return true, errors.New("it is text, but not rows of numbers; name a recording, or write each sample on a line as I,Q")
	}
	h.notePreamble(lines[:t.firstRow])
	h.noteDoubtfulHeader(lines[:t.firstRow], t)
	return true, h.readRows(text, t)
}

// isList reports whether a line opens with a list of numbers.
func isList(line []byte) bool {
	d := dialect{separator: listSeparator(line)}
	fields := d.split(nil, line[:min(len(line), sniffBytes)])
	return len(fields) > 2 && !slices.ContainsFunc(fields[1:len(fields)-1], func(field []byte) bool {
		_, holds := d.parse(field)
		return holds == wordField
	})
}

// splitLines returns the first lines of text. If more follows, the last is left out unless it is long.
func splitLines(text []byte, more bool) (lines [][]byte) {
	for len(text) > 0 && len(lines) < surveyLines {
		n, line, _ := scanLine(text, !more || len(text) > maxLineBytes)
		if n == 0 {
			break
		}
		lines, text = append(lines, line), text[n:]
	}
	return lines
}

// scanLine is bufio.ScanLines for lines that end in LF, CR LF or CR.
func scanLine(data []byte, atEOF bool) (advance int, line []byte, _ error) {
	for at, c := range data {
		switch {
		case c > '\r':
		case c == '\r' && at+1 < len(data) && data[at+1] == '\n':
			return at + 2, data[:at], nil
		case c == '\n', c == '\r' && (at+1 < len(data) || atEOF):
			return at + 1, data[:at], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// notePreamble takes settings from the lines above the samples.
func (h *Header) notePreamble(lines [][]byte) {
	name := ""
	for _, line := range lines {
		text := string(line[:min(len(line), 1000)])
		// Octave gives a variable's name in a comment, and its value on a later line.
		if after, named := strings.CutPrefix(text, "# name: "); named {
			name = after
		} else if value, err := strconv.ParseFloat(text, 64); err == nil {
			h.noteSetting(name, value)
		} else if strings.ContainsAny(text, "0123456789") {
			h.noteSettings(text)
		}
	}
}

// noteDoubtfulHeader tells of a line just above the rows that may be a damaged row. It cannot be told from a header.
func (h *Header) noteDoubtfulHeader(above [][]byte, t *table) {
	for n, line := range slices.Backward(above) {
		fields := t.split(nil, line)
		if len(fields) == 0 {
			continue
		}
		var settings Header
		settings.notePreamble(above[n : n+1])
		opensAsNumber := func(field []byte) bool {
			digits := bytes.TrimLeft(field, "+-.")
			return len(digits) > 0 && digits[0] >= '0' && digits[0] <= '9'
		}
		likeRow := opensAsNumber(fields[0]) || len(fields) == len(t.holds) && slices.ContainsFunc(fields, opensAsNumber)
		if likeRow && settings.RateHz+settings.CentreHz == 0 && !numberColumns(fields) && !numberColumns(fields[1:]) {
			h.notice("file-format-guessed", "line %d, %.60q, is unlike the rows after it, and is left out as a header; if it is a damaged sample, mend it", n+1, line)
		}
		return
	}
}

// readRows sets Samples to those in the rows of a table.
func (h *Header) readRows(text io.Reader, t *table) error {
	c, err := t.findColumns()
	if err != nil {
		return err
	}
	h.RateHz = cmp.Or(h.RateHz, c.rateHz)
	h.noteLayout(c.channels, c.interleaved)
	h.setSamples(newRowReader(text, t, c), CF32)
	return nil
}

// A rowReader turns rows of text into floats.
type rowReader struct {
	columns
	dialect
	width    int // fields in a row
	complex  bool
	firstRow int
	lines    *bufio.Scanner
	line     int // how many have been read
	lastRow  int // the line of the last sample
	fields   [][]byte
	odd      error // about a line that is unlike the rows; it counts only if another row follows, since it may be a footer
	oddLines int
}

func newRowReader(text io.Reader, t *table, c columns) *Stream {
	r := &rowReader{columns: c, dialect: t.dialect, width: len(t.holds), complex: t.complex[c.i], firstRow: t.firstRow, lines: bufio.NewScanner(text)}
	r.lines.Buffer(make([]byte, 2*maxLineBytes), 2*maxLineBytes)
	r.lines.Split(scanLine)
	return &Stream{Reader: &producer{produce: r.produce}, Size: -1}
}

func (r *rowReader) produce(out []byte) ([]byte, error) {
	const maxFooterLines, maxEmptyLines = 1000, 1 << 21 // a spreadsheet may save all its 2^20 rows
	for range batchSamples {
		if !r.lines.Scan() {
			if errors.Is(r.lines.Err(), bufio.ErrTooLong) {
				return out, ContentError(fmt.Sprintf("line %d is far longer than the rows before it; mend or remove it", r.line+1))
			}
			return out, cmp.Or(r.lines.Err(), io.EOF)
		}
		if r.line++; r.line <= r.firstRow {
			continue
		}
		if r.fields = r.split(r.fields[:0], r.lines.Bytes()); len(r.fields) == 0 {
			if r.line-r.lastRow > maxEmptyLines {
				return out, ContentError(fmt.Sprintf("over %d lines after line %d are empty; remove them", maxEmptyLines, r.lastRow))
			}
			continue
		}
		sample, isRow := r.sample()
		switch {
		case r.odd != nil && isRow, r.oddLines > maxFooterLines:
			return out, r.oddLine()
		case !isRow: // a line of words, such as a repeated header, is passed over unless it may stand for a number
			if r.oddLines++; r.odd == nil && (r.interleaved || slices.ContainsFunc(r.fields, r.isNumber)) {
				r.odd = r.oddLine()
			}
		case r.interleaved:
			out, r.oddLines, r.lastRow = appendValue(out, real(sample)), 0, r.line
		default:
			out, r.oddLines, r.lastRow = appendValue(appendValue(out, real(sample)), imag(sample)), 0, r.line
		}
	}
	return out, nil
}

func (r *rowReader) oddLine() error {
	return cmp.Or(r.odd, error(ContentError(fmt.Sprintf("line %d, %.60q, is not a sample as the lines before it are; mend or remove it", r.line, r.lines.Text()))))
}

func (r *rowReader) isNumber(field []byte) bool {
	_, holds := r.parse(field)
	return holds == realField || holds == complexField
}

// sample returns the sample in the fields of a line, if that is a row.
func (r *rowReader) sample() (complex128, bool) {
	// A last column of notes may be empty in some rows. A number too many means that the marks were mistaken.
	if len(r.fields) <= max(r.i, r.q) || len(r.fields) > r.width && r.isNumber(r.fields[r.width]) {
		return 0, false
	}
	i, holds := r.parse(r.fields[r.i])
	if r.i == r.q {
		return i, holds == realField || holds == complexField && r.complex
	}
	q, qHolds := r.parse(r.fields[r.q])
	return complex(real(i), real(q)), holds == realField && qHolds == realField
}
