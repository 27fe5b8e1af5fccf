package iqfile

import (
	"encoding/binary"
	"math"
)

// The tags of GNU Radio's serialised values, or PMTs (pmt_serial_tags.h). Numbers are big-endian.
const (
	pmtTrue = iota
	pmtFalse
	pmtSymbol
	pmtInt32
	pmtDouble
	pmtComplex
	pmtNull
	pmtPair
	pmtVector
	pmtDict
	pmtUniformVector
	pmtUint64
	pmtTuple
	pmtInt64
)

const maxPMTDepth = 32

// A pmtReader reads serialised values. Once it has failed, it gives zeros.
type pmtReader struct {
	rest   []byte
	failed bool
}

func (r *pmtReader) take(n uint64) []byte {
	if r.failed || n > uint64(len(r.rest)) {
		r.failed = true
		return nil
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *pmtReader) unsigned(bytes uint64) uint64 {
	var padded [8]byte
	copy(padded[8-bytes:], r.take(bytes))
	return binary.BigEndian.Uint64(padded[:])
}

// dict reads a dictionary, which is a list of pairs, and calls found for each entry with its
// first two numbers. Before GNU Radio 3.9 the list's links were tagged as pairs too.
func (r *pmtReader) dict(found func(key string, numbers [2]float64)) {
	for !r.failed {
		link := r.unsigned(1)
		if link == pmtNull {
			return
		}
		if link != pmtDict && link != pmtPair || r.unsigned(1) != pmtPair || r.unsigned(1) != pmtSymbol {
			r.failed = true
			return
		}
		key := string(r.take(r.unsigned(2)))
		if numbers := r.value(0); !r.failed {
			found(key, numbers)
		}
	}
}

// value reads any value. It returns a number, a boolean as 0 or 1, or the first two numbers of a tuple.
func (r *pmtReader) value(depth int) (numbers [2]float64) {
	r.failed = r.failed || depth > maxPMTDepth
	tag := r.unsigned(1)
	for ; (tag == pmtPair || tag == pmtDict) && !r.failed; tag = r.unsigned(1) {
		r.value(depth + 1)
	}
	switch tag {
	case pmtTrue:
		numbers[0] = 1
	case pmtFalse, pmtNull:
	case pmtInt32:
		numbers[0] = float64(int32(r.unsigned(4)))
	case pmtInt64:
		numbers[0] = float64(int64(r.unsigned(8)))
	case pmtUint64:
		numbers[0] = float64(r.unsigned(8))
	case pmtDouble:
		numbers[0] = math.Float64frombits(r.unsigned(8))
	case pmtComplex:
		r.take(16)
	case pmtSymbol:
		r.take(r.unsigned(2))
	case pmtTuple, pmtVector:
		for i, count := uint64(0), r.unsigned(4); i < count && !r.failed; i++ {
			if item := r.value(depth + 1); i < 2 {
				numbers[i] = item[0]
			}
		}
	case pmtUniformVector:
		widths := [...]uint64{1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16} // u8, s8 … s64, f32, f64, c32, c64
		kind, count := r.unsigned(1)&0x7f, r.unsigned(4)
		if r.failed = r.failed || kind >= uint64(len(widths)); !r.failed {
			r.take(r.unsigned(1) + count*widths[kind]) // padding, then the items
		}
	default:
		r.failed = true
	}
	return numbers
}
