package polar

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

var (
	siCheck     = Check{LeadingOnes: true, RNTI: 0xFFFF}
	pagingCheck = Check{LeadingOnes: true, RNTI: 0xFFFE}
)

func mustCode(t testing.TB, payloadBits, e int) *Code {
	t.Helper()
	code, err := NewCode(payloadBits, e)
	if err != nil {
		t.Fatal(err)
	}
	return code
}

// send returns a random payload and its soft bits after QPSK at snrDB (Es/N0).
func send(random *rand.Rand, code *Code, check Check, snrDB float64) (uint64, []float32) {
	payload := random.Uint64()>>(64-code.payloadBits) | 1
	coded, llr := make([]byte, code.sent), make([]float32, code.sent)
	code.Encode(coded, payload, check)
	sigma := math.Pow(10, -snrDB/20)
	for i, bit := range coded {
		llr[i] = float32(1 - 2*float64(bit) + sigma*random.NormFloat64())
	}
	return payload, llr
}

func TestRoundTrip(t *testing.T) {
	random, decoder := rand.New(rand.NewPCG(1, 1)), NewDecoder()
	for payloadBits := 1; payloadBits <= maxPayloadBits; payloadBits++ {
		k := payloadBits + crcBits
		for _, e := range []int{k, k + 1 + random.IntN(600), 108, 216, 432, 864, 1728} {
			code := mustCode(t, payloadBits, e)
			want, llr := send(random, code, pagingCheck, 20)
			for _, list := range []int{1, 2 + random.IntN(40)} {
				got, which, ok := decoder.Decode(code, llr, list, siCheck, pagingCheck)
				if !ok || got != want || which != 1 {
					t.Fatalf("(%d, %d) list %d: got %x, check %d, %v; want %x", payloadBits, e, list, got, which, ok, want)
				}
			}
			if _, _, ok := decoder.Decode(code, llr, 1, siCheck, Check{RNTI: 0xFFFE}); ok {
				t.Fatalf("(%d, %d) passed under another check", payloadBits, e)
			}
		}
	}
}

func TestEverySizeCanBeBuilt(t *testing.T) {
	for _, payloadBits := range []int{1, 12, 32, 41, 64} {
		for e := payloadBits + crcBits; e <= 600; e++ {
			if got := len(construct(payloadBits, e).info); got != payloadBits+crcBits {
				t.Fatalf("(%d, %d) carries %d bits", payloadBits, e, got)
			}
		}
	}
	for _, size := range [][2]int{{0, 108}, {-1, 108}, {65, 864}, {40, 63}, {40, -1}, {40, maxSentBits + 1}} {
		if _, err := NewCode(size[0], size[1]); err == nil {
			t.Errorf("NewCode%v gave no error", size)
		}
	}
}

func TestAnyScale(t *testing.T) {
	random, decoder := rand.New(rand.NewPCG(2, 2)), NewDecoder()
	for _, e := range []int{108, 432, 1728} {
		code := mustCode(t, 39, e)
		for _, scale := range []float64{1e-42, 1e-20, 1e-14, 1e14, 1e37, math.Inf(1)} {
			want, llr := send(random, code, siCheck, 15)
			for i := range llr {
				llr[i] = float32(float64(llr[i]) * scale)
			}
			if e == 432 {
				llr[7] = float32(math.NaN())
			}
			for _, list := range []int{1, 8} {
				if got, _, ok := decoder.Decode(code, llr, list, siCheck); !ok || got != want {
					t.Errorf("e %d, scale %g, list %d: got %x, %v; want %x", e, scale, list, got, ok, want)
				}
			}
		}
	}
}

func TestNothingNeverPasses(t *testing.T) {
	code, decoder := mustCode(t, 32, 864), NewDecoder()
	llr := make([]float32, 864)
	for _, value := range []float64{0, math.Copysign(0, -1), 1, math.NaN(), math.Inf(1)} {
		for i := range llr {
			llr[i] = float32(value)
		}
		for _, list := range []int{1, 8, 32} {
			if _, _, ok := decoder.Decode(code, llr, list, Check{}, siCheck); ok {
				t.Errorf("a constant %v passed with list %d", value, list)
			}
		}
	}
	if _, _, ok := decoder.Decode(code, llr[:10], 1); ok {
		t.Error("too few soft bits passed")
	}
}

func TestNoAllocation(t *testing.T) {
	code, decoder := mustCode(t, 39, 432), NewDecoder()
	payload, llr := send(rand.New(rand.NewPCG(3, 3)), code, siCheck, 0)
	coded := make([]byte, 432)
	if n := testing.AllocsPerRun(5, func() {
		mustCode(t, 39, 432).Encode(coded, payload, siCheck)
		decoder.Decode(code, llr, 1, siCheck, pagingCheck)
		decoder.Decode(code, llr, 32, siCheck, pagingCheck)
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkEncode(b *testing.B) {
	code, coded := mustCode(b, 39, 432), make([]byte, 432)
	for b.Loop() {
		code.Encode(coded, 0x123456789, siCheck)
	}
}

func BenchmarkDecode(b *testing.B) {
	code, decoder, random := mustCode(b, 39, 432), NewDecoder(), rand.New(rand.NewPCG(4, 4))
	var inputs [64][]float32
	for i := range inputs {
		_, inputs[i] = send(random, code, siCheck, -4)
	}
	for _, list := range []int{1, 8, 16, 32} {
		for _, level := range simd.Levels() {
			b.Run(fmt.Sprint("list", list, "/", level), func(b *testing.B) {
				defer simd.Force(level)()
				for i := 0; b.Loop(); i++ {
					decoder.Decode(code, inputs[i%len(inputs)], list, siCheck, pagingCheck)
				}
			})
		}
	}
}
