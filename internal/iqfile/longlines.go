package iqfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// This file reads text that has a whole signal on one line, as a row vector is saved,
// or all of I on one line and all of Q on the next.

// listSeparator returns the mark between the numbers of a line.
func listSeparator(line []byte) byte {
	line = line[:min(len(line), sniffBytes)]
	for _, mark := range []byte(";\t") {
		if bytes.Count(line, []byte{mark}) > 1 {
			return mark
		}
	}
	// A comma parts the numbers unless it is their decimal mark, or stands within (I,Q).
	spaced := bytes.Count(line, []byte(" ")) > 1 && !bytes.Contains(line, []byte(", ")) && !bytes.Contains(line, []byte(" + "))
	if bytes.Contains(line, []byte(",")) && !spaced {
		return ','
	}
	return ' '
}

// readLongLines reads text whose first long line opens with first.
func (h *Header) readLongLines(f File, text *Stream, first []byte) (err error) {
	if text.Random == nil {
		if text, err = f.Spool(text); err != nil {
			return err
		}
	}
	spans, err := findLongLines(text)
	if err != nil {
		return err
	}
	unclear := errors.New("its long lines are neither one list of samples, nor a line of I and a line of Q; write each sample on a line as I,Q")
	var lists []*Stream
	for _, span := range spans {
		rows := &Stream{Reader: onLines{io.NewSectionReader(text.Random, span[0], span[1]-span[0]), listSeparator(first)}, Size: -1}
		survey := rows.Peek(surveyBytes)
		t := findTable(splitLines(survey, len(survey) == surveyBytes))
		if t == nil {
			return unclear
		}
		c, err := t.findColumns()
		if err != nil || c.interleaved && len(spans) > 2 {
			return unclear
		}
		if !c.interleaved || len(spans) == 1 {
			c.channels = len(spans)
			h.noteLayout(c.channels, c.interleaved)
			h.setSamples(newRowReader(rows, t, c), CF32)
			return nil
		}
		lists = append(lists, newRowReader(rows, t, c))
	}
	if len(lists) != 2 {
		return unclear
	}
	floats := run{encoding: CF32, stride: 4}
	z := &zipper{runs: [2]run{floats, floats}, from: [2]*Stream(lists), left: -1}
	h.setSamples(&Stream{Reader: &producer{produce: z.produce}, Size: -1}, CF32)
	return nil
}

// findLongLines returns where each long line starts and ends.
func findLongLines(text *Stream) (spans [][2]int64, _ error) {
	reader := bufio.NewReaderSize(text.after(0), 1<<16)
	for start, end := int64(0), int64(0); ; {
		part, err := reader.ReadSlice('\n')
		if end += int64(len(part)); errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if end-start > maxLineBytes/2 { // the second may be shorter than the first
			spans = append(spans, [2]int64{start, end})
		}
		if start = end; len(spans) > MaxChannels {
			return nil, errors.New("it has many long lines, and nothing says how they follow each other; write each sample on a line as I,Q")
		}
		if IsEnd(err) {
			return spans, nil
		} else if err != nil {
			return nil, err
		}
	}
}

// onLines puts each item of a list on a line of its own.
type onLines struct {
	io.Reader
	separator byte
}

func (o onLines) Read(buf []byte) (int, error) {
	n, err := o.Reader.Read(buf)
	for i, c := range buf[:n] {
		if c == o.separator {
			buf[i] = '\n'
		}
	}
	return n, err
}
