package iqfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// This file finds the samples among the arrays of a NumPy file or a MAT-file.

const (
	maxArrays      = 10_000  // in one file
	maxArrayValues = 1 << 40 // keeps every offset far from overflow
	maxStrideBytes = 4096    // from one sample to the next
)

// A store opens the bytes that hold some arrays. again says that another reader will be open at the same time.
type store struct {
	open func(again bool) (*Stream, error)
}

// A run is a series of numbers, evenly spaced in a store.
type run struct {
	store          *store
	encoding       Encoding
	offset, stride int64
	// atFace is set for integers that stand for themselves, whatever the full scale of their encoding.
	atFace bool
}

// An array is a named block of real or complex numbers.
type array struct {
	name  string
	shape []int64 // the axis that changes fastest in the file is last
	parts []run   // the real part, and the imaginary one if it has one
}

// count returns the number of values that a shape holds, or -1 if that is beyond the limit.
func count(shape []int64) int64 {
	n := 1.0
	for _, length := range shape {
		if n *= float64(length); length < 0 || n > maxArrayValues {
			return -1
		}
	}
	return int64(n)
}

// A signal is one way to read arrays as samples.
type signal struct {
	name        string
	parts       [2]run
	samples     int64
	channels    int64
	interleaved bool // a guess: it is one real vector
}

// signal reads an array along its long axis, or explains why it holds no samples.
func (a array) signal() (signal, error) {
	shape := slices.DeleteFunc(slices.Clone(a.shape), func(length int64) bool { return length == 1 })
	if len(shape) == 1 {
		shape = append(shape, 1)
	}
	if len(shape) != 2 || min(shape[0], shape[1]) > MaxChannels {
		return signal{}, errShape
	}
	s := signal{name: a.name, samples: max(shape[0], shape[1]), channels: min(shape[0], shape[1]), parts: [2]run{a.parts[0], a.parts[len(a.parts)-1]}}
	along, across := shape[1], int64(1)
	if shape[0] < shape[1] {
		along, across = 1, shape[1]
	}
	if len(a.parts) == 1 {
		if s.interleaved = s.channels == 1 && s.samples%2 == 0; s.interleaved {
			s.samples, along, across = s.samples/2, 2, 1
		} else if s.channels != 2 {
			return signal{}, errShape
		}
		s.parts[1].offset += across * s.parts[1].stride
		s.channels = 1
	}
	for i := range s.parts {
		if s.parts[i].stride *= along; s.parts[i].stride > maxStrideBytes {
			return signal{}, errShape
		}
	}
	return s, nil
}

var errShape = errors.New("samples are a complex vector, or real numbers as N×2, as 2×N or with I and Q in turn")

// joinPairs replaces real arrays that are named as I and Q with complex ones.
func joinPairs(arrays []array) []array {
	labels := make([]string, len(arrays))
	for i, a := range arrays {
		if len(a.parts) == 1 && count(a.shape) > 1 {
			labels[i] = a.name
		}
	}
	for range MaxChannels {
		i, q, found := findPair(labels)
		if !found {
			break
		}
		if labels[i], labels[q] = "", ""; count(arrays[i].shape) == count(arrays[q].shape) {
			arrays[i].name, arrays[i].parts = arrays[i].name+" and "+arrays[q].name, []run{arrays[i].parts[0], arrays[q].parts[0]}
			arrays[q].shape = nil
		}
	}
	return arrays
}

// readArrays takes the longest signal among arrays.
func (h *Header) readArrays(arrays []array) error {
	var signals []signal
	var largest array
	for _, a := range joinPairs(arrays) {
		if count(a.shape) > count(largest.shape) {
			largest = a
		}
		if s, err := a.signal(); err == nil && count(a.shape) > 0 {
			signals = append(signals, s)
		}
	}
	if largest.parts == nil {
		return errors.New("it holds no array of numbers; save the samples as one complex vector")
	}
	// A short vector beside a large array is a setting, not the signal.
	signals = slices.DeleteFunc(signals, func(s signal) bool { return s.samples*s.channels < count(largest.shape)/1000 })
	if len(signals) == 0 {
		return fmt.Errorf("it holds an array of %s, but %w; reshape it", largest.describe(), errShape)
	}
	slices.SortStableFunc(signals, func(a, b signal) int { return cmp.Compare(b.samples, a.samples) })
	chosen := signals[max(slices.IndexFunc(signals, func(s signal) bool { return !s.interleaved && s.samples > signals[0].samples/4 }), 0)]
	if slices.ContainsFunc(signals, func(s signal) bool { return s.name != chosen.name && !s.interleaved && s.samples > chosen.samples/4 }) {
		h.notice("file-variable", "several arrays in the file may be samples; the longest, %.100q, is read (to read another, save it alone)", chosen.name)
	}
	h.noteLayout(int(chosen.channels), chosen.interleaved)
	return h.open(chosen)
}

func (a array) describe() string {
	lengths := make([]string, len(a.shape))
	for i, length := range a.shape {
		lengths[i] = fmt.Sprint(length)
	}
	return strings.Join(lengths, "×") + []string{" real numbers", " complex numbers"}[len(a.parts)-1]
}

// noteLayout tells the user what was left out or guessed.
func (h *Header) noteLayout(channels int, interleaved bool) {
	if channels > 1 {
		h.notice("file-channels", "the recording has %d channels; only the first is read", channels)
	}
	if interleaved {
		h.notice("file-format-guessed", "the file holds one series of real numbers, which is read as I and Q in turn")
	}
}

// open sets Samples: to the file's own bytes if they are laid out as in a bare file, and else to floats made from them.
func (h *Header) open(s signal) error {
	if s.parts[0].encoding != s.parts[1].encoding { // so they have no full scale in common
		s.parts[0].atFace, s.parts[1].atFace = true, true
	}
	i, q := s.parts[0], s.parts[1]
	width, isFloat := int64(i.encoding.Width), i.encoding.Kind == 'f'
	bare := i.store == q.store && i.encoding == q.encoding && q.offset == i.offset+width && i.stride == 2*width &&
		!i.atFace && isFloat == (width > 2)
	from := func(r run) (*Stream, error) {
		data, err := r.store.open(!bare)
		if err != nil {
			return nil, err
		}
		return data.after(r.offset), nil
	}
	first, err := from(i)
	if err != nil {
		return err
	}
	if bare {
		h.setSamples(first.first(s.samples*i.stride), i.encoding)
		return nil
	}
	second, err := from(q)
	if err != nil {
		return err
	}
	z := &zipper{runs: s.parts, from: [2]*Stream{first, second}, left: s.samples}
	h.setSamples(&Stream{Reader: &producer{produce: z.produce, skip: z.skip}, Size: cf32Bytes * s.samples}, CF32)
	return nil
}
