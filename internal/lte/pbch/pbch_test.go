package pbch

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A MIB of 50 PRBs with some of the bits set that LTE-M uses.
var sent = NewPayload([3]byte{0x68, 0x00, 0x80})

func received(c frame.Config, sfn int, snrDB float64, rng *rand.Rand) []float32 {
	llr := vec.Floats(Symbols(c, sent.WithSFN(sfn).Bytes(), sfn))
	for i := range llr {
		llr[i] += float32(rng.NormFloat64() * math.Pow(10, -snrDB/20) / math.Sqrt2)
	}
	return llr
}

// acquire returns the result, and the frames that it took. Each count of ports gets the same soft bits.
func acquire(c frame.Config, firstSFN int, snrDB float64, rng *rand.Rand) (Result, int) {
	a := NewAcquirer(c)
	for n := range 160 {
		llr := received(c, (firstSFN+n)%1024, snrDB, rng)
		a.Add(func(int) []float32 { return llr })
		if found, ok := a.Decode(n%Frames == Frames-1); ok {
			return found, n + 1
		}
	}
	return Result{}, 0
}

func TestOneClearFrameGivesPortsAndSFN(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, extended := range []bool{false, true} {
		for _, ports := range PortCounts {
			for _, sfn := range []int{0, 513, 702, 1023} {
				c := frame.Config{PCI: 137, Ports: ports, ExtendedPrefix: extended}
				if got, frames := acquire(c, sfn, 0, rng); frames != 1 || got != (Result{sent.WithSFN(sfn), ports, sfn}) {
					t.Errorf("%+v, SFN %d: %+v after %d frames", c, sfn, got, frames)
				}
			}
		}
	}
}

// Four frames would need about -12 dB.
func TestWordsAddUpAcrossTheirSFNs(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	for _, first := range []int{7, 250, 1001} {
		got, frames := acquire(frame.Config{PCI: 9, Ports: 2}, first, -20, rng)
		if sfn := (first + frames - 1) % 1024; got != (Result{sent.WithSFN(sfn), 2, sfn}) {
			t.Errorf("from SFN %d: %+v after %d frames", first, got, frames)
		}
	}
}

// The best of all 2^40 words agrees so well in about one try in 50,000, and at 0.4 in one in 250.
func TestNoiseRarelyAgrees(t *testing.T) {
	const tries = 5000
	r, rng, agreed := newReceiver(frame.Config{}), rand.New(rand.NewPCG(3, 0)), 0
	for range tries {
		var w word
		for i := range w {
			w[i] = float32(rng.NormFloat64())
		}
		_, mask, _ := r.decoder.Decode(w[:], payloadBits)
		if _, ok := r.decode(&w, mask); ok {
			agreed++
		}
	}
	if agreed > 3 {
		t.Errorf("%d of %d agreed", agreed, tries)
	}
}

func TestSilenceIsNoMIB(t *testing.T) {
	a := NewAcquirer(frame.Config{})
	a.Add(func(int) []float32 { return make([]float32, 2*MaxElements) })
	if got, ok := a.Decode(true); ok {
		t.Errorf("got %+v", got)
	}
}

func TestCheckerNoticesEveryJumpOfTheSFN(t *testing.T) {
	c, rng := frame.Config{PCI: 301, Ports: 4}, rand.New(rand.NewPCG(4, 0))
	k := NewChecker(c)
	for jump := range 1024 {
		k.Add(received(c, (77+jump)%1024, 30-30*float64(jump%2), rng), sent, 77)
		if k.Check() != (jump == 0) {
			t.Errorf("a jump of %d frames was misjudged", jump)
		}
	}
	for sfn := range 40 {
		k.Add(received(c, sfn, -17, rng), sent, sfn)
	}
	if !k.Check() {
		t.Error("forty weak frames did not add up")
	}
}
