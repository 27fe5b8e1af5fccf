package seq

import (
	"bytes"
	"testing"
)

// byFormula follows TS 38.211 5.2.1 one bit at a time.
func byFormula(init uint32, n int) []byte {
	x1, x2 := make([]byte, warmUp+n+31), make([]byte, warmUp+n+31)
	x1[0] = 1
	for i := range 31 {
		x2[i] = byte(init >> i & 1)
	}
	for i := range warmUp + n {
		x1[i+31] = x1[i+3] ^ x1[i]
		x2[i+31] = x2[i+3] ^ x2[i+2] ^ x2[i+1] ^ x2[i]
	}
	c := make([]byte, n)
	for i := range c {
		c[i] = x1[i+warmUp] ^ x2[i+warmUp]
	}
	return c
}

func TestEveryFormFollowsTheFormula(t *testing.T) {
	for _, init := range []uint32{0, 1, 1007, 0x7FFF8001, 1<<31 - 1} {
		want := byFormula(init, 331)[131:]
		start := NewGold(init)
		start.Skip(131)

		g, got := start, make([]byte, 200)
		if g.Scramble(got); !bytes.Equal(got, want) {
			t.Fatalf("c_init %#x: Scramble gives %v, want %v", init, got, want)
		}
		symbols, wantSymbols := make([]complex64, 100), make([]complex64, 100)
		g = start
		g.QPSK(symbols)
		Modulate(wantSymbols, want)
		llr := make([]float32, 200)
		for i, s := range symbols {
			if s != wantSymbols[i] {
				t.Fatalf("c_init %#x: symbol %d is %v, want %v", init, i, s, wantSymbols[i])
			}
			llr[2*i], llr[2*i+1] = real(s), imag(s)
		}
		g = start
		g.Descramble(llr)
		for i, v := range llr {
			if v <= 0 {
				t.Fatalf("c_init %#x: soft bit %d keeps its scrambling", init, i)
			}
		}
	}
}
