package iqfile

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// This file reads MAT-files of level 5, as MATLAB saves them with -v6 and -v7
// (MathWorks, "MAT-File Format", chapter 1). mat4.go reads level 4.

const (
	matHeaderBytes = 128
	maxMATDepth    = 8
	maxMATText     = 64 << 10 // dimensions, a name, or a structure's field names
)

// The types of data elements, and the classes of arrays, that are told apart here.
const (
	miMatrix, miCompressed         = 14, 15
	mxCell, mxStruct               = 1, 2
	mxDouble, mxUint8, mxUint16    = 6, 9, 11
	mxUint64                       = 15 // the last numeric class
	matLogicalFlag, matComplexFlag = 0x200, 0x800
)

// miNumbers are the encodings of the numeric data types. MATLAB stores an array in the narrowest that holds its values.
var miNumbers = [...]Encoding{1: CI8, 2: CU8, 3: CI16, 4: {Kind: 'u', Width: 2}, 5: {Kind: 'i', Width: 4}, 6: {Kind: 'u', Width: 4},
	7: CF32, 9: {Kind: 'f', Width: 8}, 12: {Kind: 'i', Width: 8}, 13: {Kind: 'u', Width: 8}}

var errMATLayout = errors.New("its elements do not fit together")

func isMAT5(head []byte) bool {
	return len(head) >= matHeaderBytes && !slices.Contains(head[:4], 0) && bytes.Contains(head[:116], []byte("MAT")) &&
		slices.Contains([]string{"\x00\x01IM", "\x01\x00MI"}, string(head[124:128]))
}

// A matReader lists the numeric arrays of a MAT-file, and takes settings from its scalars.
type matReader struct {
	order     binary.ByteOrder
	arrays    []array
	scalars   []scalar
	variables int
	store     *store  // of the variable being listed
	data      *Stream // its bytes
	at        int64   // in them
}

type scalar struct {
	name  string
	depth int
	value float64
}

func (h *Header) readMAT(f File) (err error) {
	data := f.Data
	if data.Random == nil { // all real parts come before the first imaginary one
		if data, err = f.Spool(data); err != nil {
			return err
		}
	}
	r := new(matReader)
	if isMAT5(data.Peek(matHeaderBytes)) {
		err = r.listLevel5(data)
	} else {
		err = r.listLevel4(data)
	}
	// A variable of its own counts for more than a field of a structure, so it is noted later.
	slices.SortStableFunc(r.scalars, func(a, b scalar) int { return b.depth - a.depth })
	for _, s := range r.scalars {
		h.noteSetting(s.name[strings.LastIndex(s.name, ".")+1:], s.value)
	}
	switch {
	case err == nil:
		return h.readArrays(r.arrays)
	case !IsEnd(err):
		return fmt.Errorf("the MAT-file cannot be read (%w); copy it again, or save the samples alone", err)
	case h.readArrays(r.arrays) != nil:
		return errors.New("the MAT-file is cut short, and holds no whole sample; copy it again from its source")
	}
	return nil
}

func (r *matReader) listLevel5(file *Stream) error {
	if r.order = binary.LittleEndian; file.Peek(matHeaderBytes)[126] == 'M' {
		r.order = binary.BigEndian
	}
	for at := int64(matHeaderBytes); at+8 <= file.Size; {
		tag := file.after(at).Peek(8)
		if len(tag) < 8 {
			return io.ErrUnexpectedEOF
		}
		start, kind, size := at, r.order.Uint32(tag), int64(r.order.Uint32(tag[4:]))
		at += 8 + size
		r.store = &store{func(bool) (*Stream, error) {
			if kind != miCompressed {
				return file.after(start), nil
			}
			inflated, err := zlib.NewReader(bufio.NewReaderSize(io.NewSectionReader(file.Random, start+8, size), 1<<16))
			return &Stream{Reader: inflated, Size: -1}, err
		}}
		var err error
		if r.data, err = r.store.open(false); err != nil {
			return err
		}
		r.at = 0
		if _, err = r.matrix("", 0); err != nil {
			return err
		}
	}
	return nil
}

func (r *matReader) skipTo(at int64) error {
	if at < r.at {
		return errMATLayout
	}
	n, err := r.data.Discard(at - r.at)
	r.at += n
	return err
}

// tag reads the tag of the element at a place. It returns the element's type and size, and the place of the next.
func (r *matReader) tag(at int64) (kind uint32, size, next int64, err error) {
	if err := r.skipTo(at); err != nil {
		return 0, 0, 0, err
	}
	tag := r.data.Peek(8)
	if len(tag) < 8 {
		return 0, 0, 0, r.data.Err
	}
	if kind = r.order.Uint32(tag); kind>>16 != 0 { // a small element, which has its data within these 8 bytes
		return kind & 0xffff, min(int64(kind>>16), 4), at + 8, r.skipTo(at + 4)
	}
	size = int64(r.order.Uint32(tag[4:]))
	return kind, size, at + 8 + (size+7)&^7, r.skipTo(at + 8)
}

// elements returns the data of the next n short elements, and the place after them.
func (r *matReader) elements(at int64, n int) (bodies [][]byte, next int64, err error) {
	for next = at; len(bodies) < n; {
		var size int64
		if _, size, next, err = r.tag(next); err != nil {
			return nil, 0, err
		}
		body := r.data.Peek(int(min(size, maxMATText)))
		if size > maxMATText {
			return nil, 0, errMATLayout
		}
		if int64(len(body)) < size {
			return nil, 0, r.data.Err
		}
		bodies = append(bodies, bytes.Clone(body))
	}
	return bodies, next, nil
}

// matrix lists the array that is next, and those within it. It returns the place of its end.
// Only a variable has a name of its own; what is within one is given its name.
func (r *matReader) matrix(name string, depth int) (end int64, err error) {
	if r.variables++; r.variables > maxArrays {
		return 0, fmt.Errorf("it has over %d arrays, which is the limit", maxArrays)
	}
	kind, size, end, err := r.tag(r.at)
	if err != nil || kind != miMatrix || size == 0 || depth > maxMATDepth {
		return end, err
	}
	flags, at, err := r.elements(r.at, 1)
	if err != nil || len(flags[0]) < 4 {
		return end, err
	}
	bits := r.order.Uint32(flags[0])
	class := bits & 0xff
	if class != mxCell && class != mxStruct && (class < mxDouble || class > mxUint64) || bits&matLogicalFlag != 0 {
		return end, nil
	}
	about, at, err := r.elements(at, 2) // its dimensions and name
	if err != nil {
		return end, err
	}
	a := array{name: name + string(about[1][:min(len(about[1]), 64)])}
	for raw := about[0]; len(raw) >= 4 && len(a.shape) < 64; raw = raw[4:] {
		a.shape = slices.Insert(a.shape, 0, int64(r.order.Uint32(raw)))
	}
	switch {
	case count(a.shape) <= 0 || a.name == "": // the nameless variable is MATLAB's own workspace for objects
		return end, nil
	case class == mxCell || class == mxStruct:
		return end, r.members(a, class == mxStruct, at, depth)
	}
	return end, r.numbers(a, bits, at, depth)
}

// members lists what is in the first few items of a cell array or a structure.
func (r *matReader) members(a array, isStruct bool, at int64, depth int) (err error) {
	fields := []string{""}
	if isStruct {
		var names [][]byte // the length of each, and all of them
		if names, at, err = r.elements(at, 2); err != nil {
			return err
		}
		if fields = nil; len(names[0]) < 4 || r.order.Uint32(names[0]) > maxMATText {
			return errMATLayout
		}
		for field := range slices.Chunk(names[1], max(int(r.order.Uint32(names[0])), 1)) {
			field, _, _ = bytes.Cut(field[:min(len(field), 64)], []byte{0})
			fields = append(fields, "."+string(field))
		}
	}
	for item := range min(count(a.shape), MaxChannels) {
		name := a.name
		if count(a.shape) > 1 {
			name += "(" + strconv.FormatInt(item+1, 10) + ")"
		}
		for _, field := range fields {
			if r.variables > maxArrays/2 { // leaves room for the variables after a large structure
				return nil
			}
			if err = r.skipTo(at); err == nil {
				at, err = r.matrix(name+field, depth+1)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// numbers lists a numeric array, whose real part is at the given place.
func (r *matReader) numbers(a array, flags uint32, at int64, depth int) error {
	for len(a.parts) == 0 || len(a.parts) == 1 && flags&matComplexFlag != 0 {
		kind, size, next, err := r.tag(at)
		if err != nil {
			return err
		}
		if kind >= uint32(len(miNumbers)) || size != count(a.shape)*int64(miNumbers[kind].Width) || size == 0 {
			return errMATLayout
		}
		e, class := miNumbers[kind], flags&0xff
		// Unsigned bytes and words are a radio's own, with silence in the middle of their scale.
		centred := class == mxUint8 && kind == 2 || class == mxUint16 && kind == 4
		e.BigEndian = r.order == binary.BigEndian && e.Width > 1
		a.parts, at = append(a.parts, run{store: r.store, encoding: e, offset: r.at, stride: int64(e.Width), atFace: !centred && e.Kind != 'f'}), next
	}
	r.add(a, r.data, depth)
	return nil
}

// add lists an array. If it is one real number, that is next in data.
func (r *matReader) add(a array, data *Stream, depth int) {
	part := a.parts[0]
	if count(a.shape) > 1 {
		r.arrays = append(r.arrays, a)
	} else if raw := data.Peek(part.encoding.Width); len(a.parts) == 1 && len(raw) == part.encoding.Width {
		part.atFace = true
		r.scalars = append(r.scalars, scalar{a.name, depth, part.value(raw)})
	}
}
