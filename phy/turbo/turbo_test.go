package turbo

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/codetest"
)

const iterations = 12

// channel makes random blocks and sends them through noise.
type channel struct {
	random *rand.Rand
	codec  *Codec
}

func newChannel(seed uint64) channel { return channel{rand.New(rand.NewPCG(seed, seed)), NewCodec()} }

// receive returns a random payload and the circular buffer after transmissions of e bits.
func (c channel) receive(t testing.TB, bits, e int, snrDB float64, rvs ...int) ([]byte, []float32) {
	t.Helper()
	payload, coded, soft := make([]byte, bits/8), make([]byte, e), make([]float32, SoftLen(bits))
	for i := range payload {
		payload[i] = byte(1 + c.random.IntN(255))
	}
	for _, rv := range rvs {
		if err := c.codec.Encode(coded, payload, rv); err != nil {
			t.Fatal(err)
		}
		Accumulate(soft, codetest.Send(c.random, coded, snrDB), bits, rv)
	}
	return payload, soft
}

func (c channel) decodes(soft []float32, want []byte) bool {
	got, ok := c.codec.Decode(soft, 8*len(want), iterations)
	return ok && bytes.Equal(got, want)
}

// TestRecorded holds encoder and decoder to what srsENB sent.
func TestRecorded(t *testing.T) {
	var (
		name          string
		rv            int
		payload, sent []byte
	)
	c := newChannel(0)
	codetest.Recorded(t, "%s %d %x %x", []any{&name, &rv, &payload, &sent}, func() {
		want, llr := codetest.Unpack(sent)
		got, bits := make([]byte, len(want)), 8*len(payload)
		if err := c.codec.Encode(got, payload, rv); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s, %d bits, RV %d is encoded differently (error %v)", name, bits, rv, err)
		}
		soft := make([]float32, SoftLen(bits))
		if Accumulate(soft, llr, bits, rv); !c.decodes(soft, payload) {
			t.Errorf("%s, %d bits, RV %d does not decode", name, bits, rv)
		}
	})
}

func TestInterleaversArePermutations(t *testing.T) {
	size := 32
	for _, row := range qppTable {
		size += 8 << (min(size/512, 1) + min(size/1024, 1) + min(size/2048, 1))
		l := layoutOf(size - crcBits)
		if int(row.size) != size || l.fillers != 0 {
			t.Fatalf("%v stands where size %d belongs", row, size)
		}
		for i, from := range l.interleaved {
			if int(l.deinterleaved[from]) != i {
				t.Fatalf("%v takes bit %d twice", row, from)
			}
		}
	}
}

// The sizes up to 2216 bits have every count of fillers and of dummy bits.
func TestEverySizeRoundTrips(t *testing.T) {
	c := newChannel(1)
	for bits := 8; bits <= MaxBits; bits += 8 {
		if bits > 2216 && bits%488 != MaxBits%488 {
			continue
		}
		l, rv := layoutOf(bits), c.random.IntN(versions)
		if want := streams*(l.size+tailBits) - 2*l.fillers; SoftLen(bits) != want {
			t.Errorf("%d bits have a buffer of %d, want %d", bits, SoftLen(bits), want)
		}
		if payload, soft := c.receive(t, bits, l.softLen*(8+c.random.IntN(9))/8, 3, rv); !c.decodes(soft, payload) {
			t.Errorf("%d bits at RV %d did not decode", bits, rv)
		}
	}
}

func TestFewSystematicBits(t *testing.T) {
	c := newChannel(2)
	for _, bits := range []int{32, 144, 600, 2216} {
		for rv := range versions {
			if payload, soft := c.receive(t, bits, (bits+crcBits)*15/8, 12, rv); !c.decodes(soft, payload) {
				t.Errorf("%d bits at RV %d did not decode", bits, rv)
			}
		}
		l := layoutOf(bits)
		payload, soft := c.receive(t, bits, l.softLen, 9, 0)
		if clear(soft[:l.size+tailBits-l.fillers]); !c.decodes(soft, payload) {
			t.Errorf("%d bits did not decode from parity alone", bits)
		}
	}
}

func TestAnyScaleAndSpoiltBits(t *testing.T) {
	c := newChannel(3)
	for _, scale := range []float32{1e-36, 1e-9, 1, 1e12, 1e33} {
		for _, spoilt := range []float32{0, 1e4 * scale, float32(math.Inf(-1)), float32(math.NaN())} {
			payload, soft := c.receive(t, 600, 1800, 3, 0)
			for i := range soft {
				soft[i] *= scale
			}
			for range 3 {
				soft[c.random.IntN(len(soft))] = spoilt
			}
			if !c.decodes(soft, payload) {
				t.Errorf("a scale of %v with three bits of %v did not decode", scale, spoilt)
			}
		}
	}
}

func TestZerosNeverPass(t *testing.T) {
	for _, v := range []float32{0, 1, float32(math.NaN())} {
		if _, ok := NewCodec().Decode(slices.Repeat([]float32{v}, SoftLen(144)), 144, iterations); ok {
			t.Errorf("a buffer of %v passed", v)
		}
	}
}

func TestBadArguments(t *testing.T) {
	c := newChannel(4)
	payload, soft := c.receive(t, 144, 500, 10, 0)
	before := slices.Clone(soft)
	for _, bits := range []int{-8, 0, 12, MaxBits + 8, math.MaxInt} {
		Accumulate(soft, before, bits, 0)
		if _, ok := c.codec.Decode(soft, bits, iterations); ok || SoftLen(bits) != 0 {
			t.Errorf("%d bits are taken for a size", bits)
		}
	}
	for _, rv := range []int{-1, 4} {
		if Accumulate(soft, before, 144, rv); c.codec.Encode(nil, payload, rv) == nil {
			t.Errorf("RV %d is encoded", rv)
		}
	}
	if Accumulate(soft[1:], before, 144, 0); c.decodes(soft[:len(soft)-1], payload) || c.codec.Encode(nil, nil, 0) == nil {
		t.Error("a short buffer or an empty payload is taken")
	}
	if !c.decodes(soft, payload) || !slices.Equal(soft, before) {
		t.Error("the buffer was changed")
	}
}

func TestNoAllocation(t *testing.T) {
	c := newChannel(5)
	payload, soft := c.receive(t, 600, 1800, 0, 0)
	coded, llr := make([]byte, 1800), make([]float32, 1800)
	if n := testing.AllocsPerRun(3, func() {
		Accumulate(soft, llr, 600, 1)
		if !c.decodes(soft, payload) || c.codec.Encode(coded, payload, 1) != nil {
			t.Error("the block was lost")
		}
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

// FuzzDecode takes any grant and any floats. The vector kernels must come to plain Go's beliefs.
func FuzzDecode(f *testing.F) {
	f.Add(uint16(32), int8(0), uint16(216), []byte{0x3F, 0x80, 0xBF, 0x80, 0x7F, 0xC0})
	f.Add(uint16(MaxBits), int8(3), uint16(19000), []byte{0x7F, 0x80, 0xFF, 0x80, 0x80, 0x01, 0, 0, 0xFF})
	f.Fuzz(func(t *testing.T, size uint16, rv int8, e uint16, data []byte) {
		bits := int(size)
		soft := make([]float32, SoftLen(bits))
		Accumulate(soft, codetest.Floats(data, int(e)), bits, int(rv))
		if levels := codetest.Differing(func() [maxSize]int16 {
			codec := NewCodec()
			if payload, ok := codec.Decode(soft, bits, 4); ok && 8*len(payload) != bits {
				t.Errorf("%d bytes for %d bits", len(payload), bits)
			}
			return codec.decoder.posterior
		}, func(a, b [maxSize]int16) bool { return a == b }); levels != nil {
			t.Errorf("%v differs", levels)
		}
	})
}
