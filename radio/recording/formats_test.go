package recording

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"slices"
)

// This file makes the files of other programs that the tests read.

// parts returns all of I, and all of Q.
func parts(values []float64) (i, q []float64) {
	for sample := range slices.Chunk(values, 2) {
		i, q = append(i, sample[0]), append(q, sample[1])
	}
	return i, q
}

func sdriq(bits uint32, start int64, samples []byte) []byte {
	le := binary.LittleEndian
	header := le.AppendUint64(le.AppendUint64(le.AppendUint64(le.AppendUint32(nil, 7680000), 2152680000), uint64(start)), uint64(bits))
	return slices.Concat(le.AppendUint32(header, crc32.ChecksumIEEE(header)), samples)
}

func chunk(id string, body []byte) string {
	return id + string(binary.LittleEndian.AppendUint32(nil, uint32(len(body)))) + string(body)
}

func npy(descr, more, shape string, data []byte) []byte {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s), }\n", descr, more, shape)
	return slices.Concat(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))), []byte(header), data)
}

// A matWriter makes the parts of a MAT-file of level 5.
type matWriter struct{ binary.AppendByteOrder }

func (w matWriter) words(words ...int) (raw []byte) {
	for _, word := range words {
		raw = w.AppendUint32(raw, uint32(word))
	}
	return raw
}

func (w matWriter) element(kind int, body []byte) []byte {
	return slices.Concat(w.words(kind, len(body)), body, make([]byte, -len(body)&7))
}

// doubles makes a variable of that class, given the elements that store its parts.
func (w matWriter) doubles(name string, rows, columns int, parts ...[]byte) []byte {
	return w.element(14, slices.Concat(w.element(6, w.words(6+0x800*(len(parts)-1), 0)), w.element(5, w.words(rows, columns)), w.element(1, []byte(name)), slices.Concat(parts...)))
}

func (w matWriter) compressed(variable []byte) []byte {
	var out bytes.Buffer
	z := zlib.NewWriter(&out)
	must(z.Write(variable))
	must(0, z.Close())
	return append(w.words(15, out.Len()), out.Bytes()...)
}

func (w matWriter) file(variables ...[]byte) []byte {
	return slices.Concat(w.AppendUint16(w.AppendUint16(fmt.Appendf(nil, "%-124s", "MATLAB 5.0 MAT-file"), 0x100), 'M'<<8|'I'), slices.Concat(variables...))
}

var little, big = matWriter{binary.LittleEndian}, matWriter{binary.BigEndian}

func scaled(values []float64, by float64) []float64 {
	values = slices.Clone(values)
	for i := range values {
		values[i] *= by
	}
	return values
}
