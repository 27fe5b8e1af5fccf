package uper

import (
	"fmt"
	"slices"
)

// A Writer builds a string of bits. The zero value is ready for use. The name
// that a method takes appears in the error for a value with no encoding.
type Writer struct {
	data []byte
	used int // in bits
	err  error
}

// Bytes returns what was written, padded with zeros, or the first error.
func (w *Writer) Bytes() ([]byte, error) {
	if w.err != nil {
		return nil, w.err
	}
	return w.data, nil
}

// Fail records err, unless there was an error before.
func (w *Writer) Fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// Bits writes the low n bits of value, the highest first.
func (w *Writer) Bits(value uint64, n int) {
	for n--; n >= 0; n-- {
		w.Bools(value>>n&1 == 1)
	}
}

// Bools writes one bit for each value: a BOOLEAN, or the preamble of a SEQUENCE.
func (w *Writer) Bools(values ...bool) {
	for _, value := range values {
		if w.used%8 == 0 {
			w.data = append(w.data, 0)
		}
		if value {
			w.data[w.used/8] |= 0x80 >> (w.used % 8)
		}
		w.used++
	}
}

// Int writes a constrained whole number.
func (w *Writer) Int(name string, value, lowest, highest int) {
	if value < lowest || value > highest {
		w.Fail(fmt.Errorf("%s is %d, and must be from %d to %d", name, value, lowest, highest))
	}
	w.Bits(uint64(value-lowest), width(lowest, highest))
}

// OptionalInt is Int, but writes nothing for nil.
func (w *Writer) OptionalInt(name string, value *int, lowest, highest int) {
	if value != nil {
		w.Int(name, *value, lowest, highest)
	}
}

// Enum writes the place of value among values.
func (w *Writer) Enum(name string, value int, values []int) {
	index := slices.Index(values, value)
	if index < 0 {
		w.Fail(fmt.Errorf("%s is %d, and must be one of %v", name, value, values))
	}
	w.Int(name, index, 0, len(values)-1)
}

// Set writes a BIT STRING of n bits with ones at the given positions.
func (w *Writer) Set(name string, ones []int, n int) {
	for _, one := range ones {
		if one < 0 || one >= n {
			w.Fail(fmt.Errorf("%s has %d, and must be from 0 to %d", name, one, n-1))
		}
	}
	for i := range n {
		w.Bools(slices.Contains(ones, i))
	}
}

// Octets writes an unconstrained OCTET STRING or an open type.
func (w *Writer) Octets(name string, octets []byte) {
	if len(octets) < 128 {
		w.Bits(uint64(len(octets)), 8)
	} else {
		w.Bools(true, false)
		w.Int("the length of "+name, len(octets), 0, 1<<14-1)
	}
	for _, octet := range octets {
		w.Bits(uint64(octet), 8)
	}
}

// OptionalOctets is Octets, but writes nothing for nil.
func (w *Writer) OptionalOctets(name string, octets []byte) {
	if octets != nil {
		w.Octets(name, octets)
	}
}

// Digits writes each character of text as an INTEGER (0..9).
func (w *Writer) Digits(name, text string) {
	for _, digit := range text {
		w.Int("a digit of "+name, int(digit-'0'), 0, 9)
	}
}

// WriteList writes a SEQUENCE (SIZE (lowest..highest)) OF what write writes.
func WriteList[T any](w *Writer, name string, list []T, lowest, highest int, write func(*Writer, T)) {
	w.Int("the number of "+name, len(list), lowest, highest)
	for _, element := range list {
		write(w, element)
	}
}

// Wrap writes what write writes with a length in front: an open type, or an
// OCTET STRING that contains a value.
func (w *Writer) Wrap(name string, write func(*Writer)) {
	var content Writer
	write(&content)
	w.Fail(content.err)
	w.Octets(name, content.data)
}

// ExtensibleIndex writes what the Reader's method of that name reads, for up to 64 additions.
func (w *Writer) ExtensibleIndex(name string, index, n int) {
	if w.Bools(index >= n); index < n {
		w.Int(name, index, 0, n-1)
		return
	}
	w.Bools(false)
	w.Int(name, index, n, n+63)
}

// Extensions ends a SEQUENCE whose extension bit was set. Each function writes
// one addition, and nil stands for one that is absent.
func (w *Writer) Extensions(additions ...func(*Writer)) {
	w.Bools(false)
	w.Int("the number of extensions", len(additions), 1, 64)
	for _, write := range additions {
		w.Bools(write != nil)
	}
	for _, write := range additions {
		if write != nil {
			w.Wrap("an extension", write)
		}
	}
}

// FirstExtension is Extensions with one addition: a group whose first field,
// which write writes, is the only one present among that many optional ones.
func (w *Writer) FirstExtension(optionals int, write func(*Writer)) {
	w.Extensions(func(w *Writer) {
		w.Bits(1<<(optionals-1), optionals)
		write(w)
	})
}
