// Package uper reads and writes the part of ASN.1's unaligned packed encoding
// (ITU-T X.691) that NR and LTE broadcasts use.
//
// A Reader or Writer keeps its first error and does nothing after it, so a
// caller handles a whole structure and checks once.
package uper

import (
	"errors"
	"fmt"
	"math/bits"
)

// ErrShort means that the data ends inside a value.
var ErrShort = errors.New("it ends too soon")

// A Reader takes values from a string of bits. After an error each method
// returns the lowest value that it may, so results are always safe as indices.
type Reader struct {
	data     []byte
	position int // in bits
	err      error
}

// NewReader returns a Reader at the first bit of data.
func NewReader(data []byte) *Reader { return &Reader{data: data} }

// Err returns the first error.
func (r *Reader) Err() error { return r.err }

// Fail records err, unless there was an error before.
func (r *Reader) Fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// has reports whether n more bits can be read, and fails if not.
func (r *Reader) has(n int) bool {
	if n > 8*len(r.data)-r.position {
		r.Fail(ErrShort)
	}
	return r.err == nil
}

// Bits reads n bits, the highest first. Of more than 64 it returns the last.
func (r *Reader) Bits(n int) uint64 {
	if !r.has(n) {
		return 0
	}
	var value uint64
	for n > 0 {
		left := 8 - r.position%8
		take := min(n, left)
		value = value<<take | uint64(r.data[r.position/8]>>(left-take))&(1<<take-1)
		r.position += take
		n -= take
	}
	return value
}

// SkipBits steps over n bits without looking at them.
func (r *Reader) SkipBits(n int) {
	if r.has(n) {
		r.position += n
	}
}

// Bool reads one bit.
func (r *Reader) Bool() bool { return r.Bits(1) == 1 }

// Int reads a constrained whole number (X.691 11.5).
func (r *Reader) Int(lowest, highest int) int {
	value := lowest + int(r.Bits(width(lowest, highest)))
	if value > highest {
		r.Fail(fmt.Errorf("%d before bit %d is outside %d to %d", value, r.position, lowest, highest))
		return lowest
	}
	return value
}

func width(lowest, highest int) int { return bits.Len(uint(highest - lowest)) }

// Index reads which of n values or alternatives an ENUMERATED or CHOICE has.
func (r *Reader) Index(n int) int { return r.Int(0, n-1) }

// ExtensibleIndex is Index for a type with an extension marker after n values.
// Additions count on from n. Where it is a CHOICE, an addition's content
// follows as Octets.
func (r *Reader) ExtensibleIndex(n int) int {
	if !r.Bool() {
		return r.Index(n)
	}
	if !r.Bool() { // a normally small number (X.691 11.6)
		return n + int(r.Bits(6))
	}
	octets := r.length()
	if octets > 2 {
		r.Fail(fmt.Errorf("the extension index before bit %d has %d octets", r.position, octets))
	}
	return n + int(r.Bits(8*octets))
}

// Enum reads an ENUMERATED, and returns the entry of values that it names.
func (r *Reader) Enum(values []int) int { return values[r.Index(len(values))] }

// Set reads a BIT STRING of n bits, and returns the positions of its ones.
func (r *Reader) Set(n int) []int {
	var ones []int
	for i := range n {
		if r.Bool() {
			ones = append(ones, i)
		}
	}
	return ones
}

// Digits reads n decimal digits, each an INTEGER (0..9).
func (r *Reader) Digits(n int) string {
	digits := make([]byte, n)
	for i := range digits {
		digits[i] = '0' + byte(r.Int(0, 9))
	}
	return string(digits)
}

// length reads an unconstrained length (X.691 11.9).
func (r *Reader) length() int {
	if !r.Bool() {
		return int(r.Bits(7))
	}
	if !r.Bool() {
		return int(r.Bits(14))
	}
	r.Fail(fmt.Errorf("the length before bit %d is 16384 or more, which no broadcast can hold", r.position))
	return 0
}

// Octets reads an unconstrained OCTET STRING or an open type into new memory.
// It returns nil only after an error.
func (r *Reader) Octets() []byte {
	n := r.length()
	if !r.has(8 * n) {
		return nil
	}
	octets := make([]byte, n)
	for i := range octets {
		octets[i] = byte(r.Bits(8))
	}
	return octets
}

// SkipOctets steps over what Octets would read, and copies nothing.
func (r *Reader) SkipOctets() { r.SkipBits(8 * r.length()) }

// ReadList reads a SEQUENCE (SIZE (lowest..highest)) OF what read reads.
func ReadList[T any](r *Reader, lowest, highest int, read func(*Reader) T) []T {
	list := make([]T, r.Int(lowest, highest))
	for i := range list {
		list[i] = read(r)
	}
	return list
}

// A Preamble says which optional fields a SEQUENCE has (X.691 19).
type Preamble struct {
	reader   *Reader
	present  uint64 // the next field's bit is the highest
	extended bool
}

// Sequence opens a SEQUENCE with that many optional fields, at most 64.
func (r *Reader) Sequence(optionals int) Preamble {
	return Preamble{reader: r, present: r.Bits(optionals) << (64 - optionals)}
}

// ExtensibleSequence opens a SEQUENCE with an extension marker. After its root
// fields the caller must call End or Extensions.
func (r *Reader) ExtensibleSequence(optionals int) Preamble {
	extended := r.Bool()
	preamble := r.Sequence(optionals)
	preamble.extended = extended
	return preamble
}

// Next reports whether the next optional field is present.
func (p *Preamble) Next() bool {
	present := p.present>>63 == 1
	p.present <<= 1
	return present
}

// SkipNext steps over the next optional field, if it is present.
func (p *Preamble) SkipNext(t *Type) {
	if p.Next() {
		p.reader.Skip(t)
	}
}

// NextInt reads the next optional field, an INTEGER, or returns nil.
func (p *Preamble) NextInt(lowest, highest int) *int {
	if !p.Next() {
		return nil
	}
	return new(p.reader.Int(lowest, highest))
}

// NextOctets reads the next optional field, an OCTET STRING, or returns nil.
func (p *Preamble) NextOctets() []byte {
	if !p.Next() {
		return nil
	}
	return p.reader.Octets()
}

// End steps over the extension additions, and copies nothing.
func (p *Preamble) End() { p.Extensions(nil) }

// FirstExtension is End, but returns a Reader of the first addition, as Extensions does.
func (p *Preamble) FirstExtension() Reader {
	var first [1]Reader
	p.Extensions(first[:])
	return first[0]
}

// Extensions is End, but sets each of wanted to a Reader of the addition in the
// same place. The Reader of an absent one is left empty, and so shows each
// optional field as absent. An error inside an addition stays in its Reader.
func (p *Preamble) Extensions(wanted []Reader) {
	if !p.extended {
		return
	}
	r := p.reader
	var additions int
	if r.Bool() { // a normally small length (X.691 11.9.3.4)
		additions = r.length()
	} else {
		additions = int(r.Bits(6)) + 1
	}
	bitmap := *r
	r.SkipBits(additions)
	for addition := 0; addition < additions && r.err == nil; addition++ {
		switch present := bitmap.Bool(); {
		case present && addition < len(wanted):
			wanted[addition] = Reader{data: r.Octets()}
		case present:
			r.SkipOctets()
		}
	}
}
