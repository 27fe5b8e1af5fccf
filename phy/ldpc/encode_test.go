package ldpc

import (
	"bytes"
	"testing"
)

func TestShape(t *testing.T) {
	for _, tc := range []struct {
		block  Block
		graph  *baseGraph
		z, set int
	}{
		{Block{24, 0.9}, &graph2, 7, 3},
		{Block{176, 0.3}, &graph2, 32, 0},
		{Block{184, 0.3}, &graph2, 26, 6},
		{Block{288, 0.9}, &graph2, 40, 2},
		{Block{304, 0.67}, &graph2, 40, 2},
		{Block{304, 0.68}, &graph1, 15, 7},
		{Block{544, 0.3}, &graph2, 72, 4},
		{Block{552, 0.3}, &graph2, 64, 0},
		{Block{624, 0.3}, &graph2, 72, 4},
		{Block{704, 0.3}, &graph2, 72, 4},
		{Block{3824, 0.3}, &graph2, 384, 1},
		{Block{3824, 0.9}, &graph1, 176, 5},
	} {
		if got, err := tc.block.shape(); err != nil || got.graph != tc.graph || got.z != tc.z || got.set != tc.set {
			t.Errorf("%+v: %d rows, z %d of set %d, error %v", tc.block, got.graph.rows, got.z, got.set, err)
		}
	}
}

// TestEncodeFollowsTheStandard checks H·c = 0 (TS 38.212 5.3.2) and rate
// matching (5.4.2) bit by bit, also for what no recording has: base graph 1,
// repetition and higher modulations.
func TestEncodeFollowsTheStandard(t *testing.T) {
	c := newChannel(11)
	for bits := 24; bits <= maxBits; bits += 40 {
		for _, b := range []Block{{bits, 0.3}, {bits, 0.8}} {
			s, _ := b.shape()
			payload, rv, qm := c.payload(b), c.random.IntN(4), 2+2*c.random.IntN(3)
			got := make([]byte, qm*(s.softLen()/qm+c.random.IntN(500)+1))
			if err := c.codec.Encode(got, payload, b, rv, qm); err != nil {
				t.Fatal(err)
			}
			word, syndrome := c.codec.encoder.word[:], make([]byte, s.graph.rows*s.z)
			for _, e := range s.graph.entries {
				for i := range s.z {
					syndrome[int(e.row)*s.z+i] ^= word[int(e.column)*s.z+(i+int(e.shifts[s.set]))%s.z]
				}
			}
			if bytes.Contains(syndrome, []byte{1}) {
				t.Errorf("%+v is not a codeword", b)
			}

			want, symbols := make([]byte, len(got)), len(got)/qm
			for j, k := 0, 0; k < len(want); j++ {
				if at := 2*s.z + (s.graph.starts[rv]*s.z+j)%s.softLen(); at < s.dataBits || at >= s.graph.infoColumns*s.z {
					want[k/symbols+k%symbols*qm] = word[at]
					k++
				}
			}
			short := make([]byte, qm*(1+c.random.IntN(symbols)))
			if err := NewCodec().Encode(short, payload, b, rv, qm); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%+v, RV %d, %d bits a symbol: rate matching differs (error %v)", b, rv, qm, err)
			}
			for k, n := 0, len(short)/qm; k < len(short); k++ {
				if short[k/n+k%n*qm] != want[k/symbols+k%symbols*qm] {
					t.Fatalf("%+v, RV %d: %d bits are not the start of a longer transmission", b, rv, len(short))
				}
			}
		}
	}
}
