package uper

import (
	"bytes"
	"errors"
	"strings"
	"testing"
)

// packed turns "101 1" into bytes.
func packed(bitString string) []byte {
	bitString = strings.ReplaceAll(bitString, " ", "")
	data := make([]byte, (len(bitString)+7)/8)
	for i, bit := range bitString {
		data[i/8] |= byte(bit-'0') << (7 - i%8)
	}
	return data
}

func TestWriterLayout(t *testing.T) {
	var w Writer
	w.Int("one value", 7, 7, 7)
	w.Int("negative", -68, -70, -22)
	w.Enum("enum", 6, []int{2, 3, 6})
	w.Set("set", []int{0, 3}, 5)
	w.Octets("octets", []byte{0xA5})
	w.FirstExtension(2, func(w *Writer) { w.Int("addition", 3, 0, 3) })
	want := packed("000010 10 10010 00000001 10100101 0000000 1 00000001 10 11 0000")
	if got, err := w.Bytes(); err != nil || !bytes.Equal(got, want) {
		t.Errorf("got %x, %v; want %x", got, err, want)
	}
}

func TestOctetsOfBothLengthForms(t *testing.T) {
	for length, header := range map[int]int{0: 1, 127: 1, 128: 2, 16383: 2} {
		want := bytes.Repeat([]byte{0xC3}, length)
		var w Writer
		w.Bools(true)
		w.Octets("octets", want)
		data, _ := w.Bytes()
		r := NewReader(data)
		r.Bool()
		if got := r.Octets(); got == nil || !bytes.Equal(got, want) || len(data) != 1+header+length {
			t.Errorf("%d octets took %d and came back as %d: %v", length, len(data), len(got), r.Err())
		}
	}
}

func TestWriterNamesWhatItCannotEncode(t *testing.T) {
	for name, write := range map[string]func(*Writer, string){
		"high":   func(w *Writer, name string) { w.Int(name, 5, 0, 4) },
		"low":    func(w *Writer, name string) { w.Int(name, 0, 1, 4) },
		"enum":   func(w *Writer, name string) { w.Enum(name, 5, []int{4, 6}) },
		"set":    func(w *Writer, name string) { w.Set(name, []int{8}, 8) },
		"long":   func(w *Writer, name string) { w.Octets(name, make([]byte, 16384)) },
		"nested": func(w *Writer, name string) { w.FirstExtension(1, func(w *Writer) { w.Int(name, 5, 0, 4) }) },
	} {
		var w Writer
		write(&w, name)
		if _, err := w.Bytes(); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got error %v", name, err)
		}
	}
}

func TestExtensibleIndex(t *testing.T) {
	for bitString, want := range map[string]int{"0 101": 5, "1 0 000010": 10, "1 1 00000001 01000000": 72} {
		if got := NewReader(packed(bitString)).ExtensibleIndex(8); got != want {
			t.Errorf("%s: got %d, want %d", bitString, got, want)
		}
	}
}

func TestExtensionsAreSteppedOver(t *testing.T) {
	for bitString, wantFirst := range map[string]uint64{
		"0": 0,
		"1 0000010 101 00000001 11110000 00000010 11111111 11111111":     0xF0,
		"1 0000001 01 00000001 11111111":                                 0,
		"1 1 01000001 1" + strings.Repeat("0", 64) + "00000001 00001111": 0x0F,
	} {
		r := NewReader(packed(bitString + "1011"))
		fields := r.ExtensibleSequence(0)
		extension := fields.FirstExtension()
		if first, next := extension.Bits(8), r.Bits(4); first != wantFirst || next != 0b1011 || r.Err() != nil {
			t.Errorf("%s: the first addition is %x, and then come %b, %v", bitString, first, next, r.Err())
		}
	}
}

func TestReaderKeepsItsFirstError(t *testing.T) {
	r := NewReader([]byte{0xFF, 0xFF})
	if got := r.Int(3, 5); got != 3 || r.Err() == nil {
		t.Fatalf("a value out of range gave %d, %v", got, r.Err())
	}
	if r.Bool() || r.Octets() != nil || r.Bits(64) != 0 || errors.Is(r.Err(), ErrShort) {
		t.Errorf("it read on, or lost its error: %v", r.Err())
	}
	if r = NewReader([]byte{2, 0}); r.Octets() != nil || !errors.Is(r.Err(), ErrShort) {
		t.Errorf("a string past the end gave %v", r.Err())
	}
}

func TestSkip(t *testing.T) {
	cell := Sequence(
		Optional("absent", Octets()),
		Optional("cells", List(1, 4, Choice(Required("mask", Bits(1, 4)), Required("pci", Integer(0, 2))))),
		Required("kind", ExtensibleEnum(2)),
	)
	r := NewReader(packed("01 01 0 10 111 1 10 0 1 1011"))
	if r.Skip(cell); r.Bits(4) != 0b1011 {
		t.Errorf("it stopped at bit %d: %v", r.position-4, r.Err())
	}
	r = NewReader(packed("01 00 1 11"))
	if r.Skip(cell); r.Err() == nil || !strings.HasPrefix(r.Err().Error(), "cells: pci: 3 ") {
		t.Errorf("the error does not lead to the field: %v", r.Err())
	}
}
