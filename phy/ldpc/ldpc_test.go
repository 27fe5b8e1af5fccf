package ldpc

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// typical is a SIB1 of the recordings, sent as typicalBits.
var typical = Block{Bits: 736, Rate: 379.0 / 1024}

const typicalBits = 1944

// channel makes random blocks and sends them through noise.
type channel struct {
	random *rand.Rand
	codec  *Codec
}

func newChannel(seed uint64) channel { return channel{rand.New(rand.NewPCG(seed, seed)), NewCodec()} }

func (c channel) payload(b Block) []byte {
	payload := make([]byte, b.Bits/8)
	for i := range payload {
		payload[i] = byte(c.random.Uint32())
	}
	payload[0] |= 1
	return payload
}

// send returns the true ratios of e bits, each as noisy as a bit of QPSK at snrDB (Es/N0).
func (c channel) send(t testing.TB, payload []byte, b Block, e, rv, qm int, snrDB float64) []float32 {
	t.Helper()
	coded, llr := make([]byte, e), make([]float32, e)
	if err := c.codec.Encode(coded, payload, b, rv, qm); err != nil {
		t.Fatal(err)
	}
	sigma := math.Pow(10, -snrDB/20)
	for i, bit := range coded {
		llr[i] = float32((1 - 2*float64(bit) + sigma*c.random.NormFloat64()) * 2 / (sigma * sigma))
	}
	return llr
}

// receive returns a random payload and the circular buffer after QPSK transmissions of it.
func (c channel) receive(t testing.TB, b Block, e int, snrDB float64, rvs ...int) ([]byte, []float32) {
	t.Helper()
	payload, soft := c.payload(b), make([]float32, SoftLen(b))
	for _, rv := range rvs {
		Accumulate(soft, c.send(t, payload, b, e, rv, 2, snrDB), b, rv, 2)
	}
	return payload, soft
}

func (c channel) decodes(soft []float32, b Block, want []byte) bool {
	got, ok := c.codec.Decode(soft, b, 50)
	return ok && bytes.Equal(got, want)
}

func TestEverySizeRoundTrips(t *testing.T) {
	c := newChannel(1)
	for bits := 8; bits <= maxBits; bits += 8 {
		for _, rate := range []float64{0.1 + 0.56*c.random.Float64(), 0.68 + 0.2*c.random.Float64()} {
			b, qm := Block{bits, rate}, 2+2*c.random.IntN(3)
			e := (int(float64(bits+CRCBits)/rate)/qm + 4) * qm
			payload, soft := c.payload(b), make([]float32, SoftLen(b))
			Accumulate(soft, c.send(t, payload, b, e, 0, qm, 12), b, 0, qm)
			if len(soft) > maxSoftLen || !c.decodes(soft, b, payload) {
				t.Errorf("%+v as %d bits, %d to a symbol, did not decode", b, e, qm)
			}
		}
	}
}

func TestRedundancyVersions(t *testing.T) {
	c := newChannel(2)
	for _, tc := range []struct {
		block Block
		e     int
		rvs   []int
		want  bool
	}{
		{typical, typicalBits, []int{3}, true},
		{typical, typicalBits, []int{1, 2}, false}, // parity alone gives belief propagation nothing to start from
		{typical, typicalBits, []int{1, 3}, true},
		{typical, 4000, []int{1}, true},
		{typical, 4000, []int{2}, true},
		{typical, 700, []int{0}, false},
		{typical, 700, []int{0, 2}, true},
		{typical, 1000, []int{2}, false},
		{Block{2976, 0.8}, 3740, []int{3}, true},
		{Block{2976, 0.8}, 3740, []int{1}, false},
	} {
		payload, soft := c.receive(t, tc.block, tc.e, 15, tc.rvs...)
		if got := c.decodes(soft, tc.block, payload); got != tc.want {
			t.Errorf("%+v: decoded is %v", tc, got)
		}
	}
}

func TestAnyScale(t *testing.T) {
	c := newChannel(3)
	for _, snrDB := range []float64{1, 15} {
		for _, scale := range []float64{1e-42, 1e-20, 1e20, 1e36} {
			payload, soft := c.receive(t, typical, typicalBits, snrDB, 0)
			for i := range soft {
				soft[i] = float32(float64(soft[i]) * scale)
			}
			if !c.decodes(soft, typical, payload) {
				t.Errorf("no decode at %v dB and scale %g", snrDB, scale)
			}
			soft[0], soft[1], soft[2] = float32(math.NaN()), float32(math.Inf(1)), -math.MaxFloat32
			if !c.decodes(soft, typical, payload) {
				t.Errorf("no decode at %v dB and scale %g with three wild values", snrDB, scale)
			}
		}
	}
}

func TestNothingNeverPasses(t *testing.T) {
	codec, soft := NewCodec(), make([]float32, SoftLen(typical))
	for _, value := range []float64{0, 1, -1, math.NaN(), math.Inf(1), math.Inf(-1)} {
		for i := range soft {
			soft[i] = float32(value)
		}
		if _, ok := codec.Decode(soft, typical, 20); ok {
			t.Errorf("a constant %v passed", value)
		}
	}
}

func TestBadArguments(t *testing.T) {
	codec := NewCodec()
	for _, tc := range []struct{ bits, payload, e, rv, qm int }{
		{0, 0, 100, 0, 2}, {-8, 1, 100, 0, 2}, {12, 1, 100, 0, 2}, {3832, 479, 9000, 0, 2},
		{24, 3, 100, 4, 2}, {24, 3, 100, -1, 2}, {24, 3, 100, 0, 0}, {24, 3, 101, 0, 2}, {24, 3, 0, 0, 2}, {24, 2, 100, 0, 2},
	} {
		b, soft := Block{tc.bits, 0.3}, make([]float32, maxSoftLen)
		if codec.Encode(make([]byte, tc.e), make([]byte, tc.payload), b, tc.rv, tc.qm) == nil {
			t.Errorf("%+v was encoded", tc)
		}
		for _, buffer := range [][]float32{soft, soft[:10]} {
			Accumulate(buffer, make([]float32, tc.e), b, tc.rv, tc.qm)
			if _, ok := codec.Decode(buffer, b, 5); ok {
				t.Errorf("%+v was decoded", tc)
			}
		}
	}
}

func TestNoAllocation(t *testing.T) {
	c := newChannel(4)
	payload, soft := c.receive(t, typical, typicalBits, 1, 0)
	coded, llr := make([]byte, typicalBits), make([]float32, typicalBits)
	if n := testing.AllocsPerRun(5, func() {
		Accumulate(soft, llr, typical, 0, 2)
		if !c.decodes(soft, typical, payload) || c.codec.Encode(coded, payload, typical, 0, 2) != nil {
			t.Error("no round trip")
		}
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkEncode(b *testing.B) {
	c := newChannel(5)
	payload, coded := c.payload(typical), make([]byte, typicalBits)
	for b.Loop() {
		if err := c.codec.Encode(coded, payload, typical, 0, 2); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkReceive clears the buffer, accumulates and decodes.
func BenchmarkReceive(b *testing.B) {
	c, soft := newChannel(6), make([]float32, SoftLen(typical))
	for _, snrDB := range []float64{15, 5, 0, -20} {
		var inputs [16][]float32
		for i := range inputs {
			inputs[i] = c.send(b, c.payload(typical), typical, typicalBits, 0, 2, snrDB)
		}
		for _, level := range simd.Levels() {
			b.Run(fmt.Sprint(snrDB, "dB/", level), func(b *testing.B) {
				defer simd.Force(level)()
				for i := 0; b.Loop(); i++ {
					clear(soft)
					Accumulate(soft, inputs[i%len(inputs)], typical, 0, 2)
					c.codec.Decode(soft, typical, 50)
				}
			})
		}
	}
}
