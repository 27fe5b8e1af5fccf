package iqfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// This file reads NumPy's .npy and .npz (numpy/lib/format.py). The header is a Python literal:
//
//	{'descr': '<c8', 'fortran_order': False, 'shape': (7680000,), }
//	{'descr': [('re', '<i2'), ('im', '<i2')], 'fortran_order': False, 'shape': (7680000,), }

const maxNumPyHeaderBytes = 10_000 // as numpy.load allows

var errNumPyHeader = errors.New("its NumPy header is damaged or cut short; copy the file again from its source")

var numPyPatterns = sync.OnceValue(func() (p struct{ descr, field, fortran, shape *regexp.Regexp }) {
	p.descr = regexp.MustCompile(`'descr'\s*:\s*(?:'([^']*)'|\[(.*)\])`)
	p.field = regexp.MustCompile(`^[\s,]*\(u?'([^']*)',\s*'([^']*)'(?:,\s*\(2,\s*\)())?\)`)
	p.fortran = regexp.MustCompile(`'fortran_order'\s*:\s*True`)
	p.shape = regexp.MustCompile(`'shape'\s*:\s*\(([\d\s,L]*)\)`)
	return p
})

func isNumPy(head []byte) bool { return bytes.HasPrefix(head, []byte("\x93NUMPY")) }

func (h *Header) readNumPy(f File) error {
	data := f.Data
	arrays, err := parseNumPy("", data, &store{func(again bool) (_ *Stream, err error) {
		if again && data.Random == nil {
			data, err = f.Spool(data)
		}
		return data, err
	}})
	if err != nil {
		return err
	}
	return h.readArrays(arrays)
}

// ReadNPZ reads an archive of several .npy files, given how to open each.
func ReadNPZ(archiveName string, members map[string]func() (*Stream, error)) (*Header, error) {
	h := FromName(archiveName)
	var all []array
	var refusal error
	for _, name := range slices.Sorted(maps.Keys(members)) {
		data, err := members[name]()
		if err != nil {
			return nil, fmt.Errorf("%.100q in it cannot be read (%w); save it again with numpy.savez", name, err)
		}
		arrays, err := parseNumPy(strings.TrimSuffix(name, ".npy"), data, &store{func(bool) (*Stream, error) { return members[name]() }})
		if err != nil { // perhaps a note beside the samples
			refusal = fmt.Errorf("%.100q: %w", name, err)
		}
		for _, a := range arrays {
			if r := a.parts[0]; count(a.shape) == 1 {
				if raw := data.Peek(int(r.offset) + r.encoding.Width); len(raw) == int(r.offset)+r.encoding.Width {
					r.atFace = true
					h.noteSetting(a.name[strings.LastIndex(a.name, ".")+1:], r.value(raw[r.offset:]))
				}
			} else if len(all) < maxArrays {
				all = append(all, a)
			}
		}
	}
	if len(all) == 0 && refusal != nil {
		return nil, refusal
	}
	return h, h.readArrays(all)
}

// parseNumPy returns the array in a .npy file, or one for each of its numeric fields. It only peeks.
func parseNumPy(name string, data *Stream, in *store) ([]array, error) {
	head := data.Peek(12)
	if !isNumPy(head) || len(head) < 12 {
		return nil, errNumPyHeader
	}
	start, length := 10, int64(binary.LittleEndian.Uint16(head[8:]))
	if head[6] > 1 {
		start, length = 12, int64(binary.LittleEndian.Uint32(head[8:]))
	}
	if head[6] > 3 || length > maxNumPyHeaderBytes {
		return nil, errNumPyHeader
	}
	text, p := strings.ReplaceAll(string(data.Peek(start + int(length))[start:]), `"`, "'"), numPyPatterns()
	descr, lengths := p.descr.FindStringSubmatch(text), p.shape.FindStringSubmatch(text)
	if descr == nil || lengths == nil {
		return nil, errNumPyHeader
	}
	var shape []int64
	for _, digits := range strings.FieldsFunc(lengths[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, _ := strconv.ParseInt(digits, 10, 64) // too large a number becomes the largest
		shape = append(shape, n)
	}
	if count(shape) < 0 || len(shape) > 64 {
		return nil, errNumPyHeader
	}
	if p.fortran.MatchString(text) {
		slices.Reverse(shape)
	}
	fields := descr[2]
	if fields == "" {
		fields = "('', '" + descr[1] + "')"
	}
	return numPyFields(array{name: name, shape: shape}, fields, run{store: in, offset: int64(start) + length})
}

// numPyFields returns an array like whole for each numeric field of its items, which begin at first.
func numPyFields(whole array, fields string, first run) (arrays []array, _ error) {
	unusable := fmt.Errorf("its NumPy array does not hold plain numbers, but %.60s; save the samples with `numpy.save('out.npy', numpy.asarray(samples, 'complex64'))`",
		strconv.QuoteToASCII(strings.TrimSuffix(strings.TrimPrefix(fields, "('', '"), "')")))
	itemBytes := int64(0)
	for strings.Trim(fields, ", ") != "" {
		at := numPyPatterns().field.FindStringSubmatchIndex(fields)
		if at == nil {
			return nil, unusable
		}
		e, values, known := parseDtype(fields[at[4]:at[5]])
		if at[6] >= 0 { // a pair
			values *= 2
		}
		a, r := whole, first
		a.name, r.encoding, r.offset = strings.Trim(a.name+"."+fields[at[2]:at[3]], "."), e, r.offset+itemBytes
		if itemBytes += int64(values * e.Width); !known || itemBytes > maxStrideBytes {
			return nil, unusable
		}
		for ; e.Kind != 0 && len(a.parts) < min(values, 2); r.offset += int64(e.Width) {
			a.parts = append(a.parts, r)
		}
		if fields = fields[at[1]:]; a.parts != nil {
			arrays = append(arrays, a)
		}
	}
	if arrays == nil {
		return nil, unusable
	}
	for _, a := range arrays {
		for i := range a.parts {
			a.parts[i].stride = itemBytes
		}
	}
	// Two fields that were given no names are I and Q.
	if len(arrays) == 2 && strings.HasSuffix(arrays[0].name, "f0") && strings.HasSuffix(arrays[1].name, "f1") {
		arrays[0].name, arrays[1].name = whole.name+".re", whole.name+".im"
	}
	return arrays, nil
}

// parseDtype reads a type such as "<c8" as a number of values of one encoding.
// The encoding of text, dates and padding has a width, and no kind.
func parseDtype(dtype string) (e Encoding, values int, known bool) {
	dtype, _, _ = strings.Cut(dtype, "[") // a date's unit
	if len(dtype) < 3 {
		return e, 0, false
	}
	size, err := strconv.ParseUint(dtype[2:], 10, 16)
	e, values = Encoding{Kind: dtype[1], Width: int(size)}, 1
	switch e.Kind {
	case 'c':
		e.Kind, e.Width, values = 'f', e.Width/2, 2
	case 'U':
		e.Width *= 4
	}
	e.BigEndian = dtype[0] == '>' && e.Width > 1
	isInteger := (e.Kind == 'i' || e.Kind == 'u') && slices.Contains([]int{1, 2, 4, 8}, e.Width)
	if !isInteger && (e.Kind != 'f' || !slices.Contains([]int{2, 4, 8}, e.Width)) {
		e.Kind = 0
	}
	return e, values, err == nil
}
