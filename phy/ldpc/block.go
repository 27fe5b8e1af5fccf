// Package ldpc codes and decodes DL-SCH transport blocks of one code block:
// CRC16, LDPC, rate matching and bit interleaving (TS 38.212 7.2, 5.2.2, 5.3.2
// and 5.4.2). Limited-buffer rate matching never shortens a block this small.
//
// Payloads are packed, highest bit first; coded bits are one to a byte. Soft
// bits are log-likelihood ratios of any scale: positive means 0, and zero or
// NaN means unknown.
package ldpc

import (
	"fmt"
	"math/bits"
)

// CRCBits is the length of a transport block's CRC.
const CRCBits = 16

const (
	maxBits          = 3824 // of a transport block with a CRC16
	maxSoftLen       = 50 * maxLifting
	maxLifting       = 384
	maxRows          = 46
	maxColumns       = 68
	maxDegree        = 19
	coreRows         = 4 // each later row only adds one parity column of its own
	puncturedColumns = 2 // never sent
)

// Block describes a transport block.
type Block struct {
	Bits int     // its size without the CRC: a multiple of 8, up to 3824
	Rate float64 // the target code rate of its MCS, which helps to choose the base graph
}

// SoftLen returns the length of the block's circular buffer, or 0 if the block
// has no valid size.
func SoftLen(b Block) int {
	shape, err := b.shape()
	if err != nil {
		return 0
	}
	return shape.softLen()
}

type shifts [len(liftingBases)]uint16

// entry is a non-zero element of a base graph.
type entry struct {
	row, column uint8
	shifts      shifts
}

type baseGraph struct {
	entries           []entry
	rows, infoColumns int
	starts            [4]int // k0 of each redundancy version, in columns (Table 5.4.2.1-2)
}

var (
	graph1 = baseGraph{baseGraph1[:], 46, 22, [4]int{0, 17, 33, 56}}
	graph2 = baseGraph{baseGraph2[:], 42, 10, [4]int{0, 13, 25, 43}}
)

// shape is the code that a Block gets.
type shape struct {
	graph    *baseGraph
	z, set   int // the lifting size and the index of its set
	dataBits int // payload and CRC; fillers follow up to the end of the information columns
}

// shape follows TS 38.212 7.2.2 and 5.2.2.
func (b Block) shape() (shape, error) {
	if b.Bits < 8 || b.Bits > maxBits || b.Bits%8 != 0 {
		return shape{}, fmt.Errorf("ldpc: a transport block of %d bits is not a multiple of 8 from 8 to %d", b.Bits, maxBits)
	}
	s := shape{graph: &graph2, dataBits: b.Bits + CRCBits, z: maxLifting + 1}
	columns := 6
	switch {
	case b.Bits > 292 && b.Rate > 0.67:
		s.graph, columns = &graph1, 22
	case s.dataBits > 640:
		columns = 10
	case s.dataBits > 560:
		columns = 9
	case s.dataBits > 192:
		columns = 8
	}
	least := (s.dataBits + columns - 1) / columns
	for set, base := range liftingBases {
		z := base << max(0, bits.Len(uint(least))-bits.Len(uint(base)))
		if z < least {
			z *= 2
		}
		if z < s.z {
			s.z, s.set = z, set
		}
	}
	return s, nil
}

func (s shape) columns() int { return s.graph.infoColumns + s.graph.rows }

func (s shape) softLen() int { return (s.columns() - puncturedColumns) * s.z }

// fillers returns the part of the circular buffer that holds filler bits.
func (s shape) fillers() (from, to int) {
	return s.dataBits - puncturedColumns*s.z, (s.graph.infoColumns - puncturedColumns) * s.z
}

// edge joins check i of a row to bit (i + shift) mod z of a column.
type edge struct{ column, shift uint16 }

// matrix is a base graph lifted to one size.
type matrix struct {
	shape
	edges [len(baseGraph1)]edge
	first [maxRows + 1]int // of each row, in edges
}

func (m *matrix) lift(s shape) {
	same := m.graph == s.graph && m.z == s.z
	m.shape = s
	if same {
		return
	}
	for i := range s.graph.entries {
		e := &s.graph.entries[i]
		m.edges[i] = edge{uint16(e.column), e.shifts[s.set] % uint16(s.z)}
		m.first[e.row+1] = i + 1
	}
}

func (m *matrix) row(i int) []edge { return m.edges[m.first[i]:m.first[i+1]] }

// Codec holds the working memory for any Block. It is not safe for concurrent
// use. Encode leaves the payload that Decode returned untouched.
type Codec struct {
	encoder encoder
	decoder decoder
}

// NewCodec returns a Codec.
func NewCodec() *Codec { return new(Codec) }
