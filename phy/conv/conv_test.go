package conv

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/codetest"
)

// message is a payload and its mask.
type message struct {
	payload uint64
	mask    uint16
}

// receive returns a random message and the circular buffer after e bits of it.
func receive(random *rand.Rand, payloadBits, e int, snrDB float64) (message, []float32) {
	m := message{random.Uint64() >> (64 - payloadBits), uint16(random.Uint32())}
	coded, soft := make([]byte, e), make([]float32, SoftLen(payloadBits))
	Encode(coded, m.payload, payloadBits, m.mask)
	Accumulate(soft, codetest.Send(random, coded, snrDB), payloadBits, 0)
	return m, soft
}

func (d *Decoder) message(soft []float32) message {
	payload, mask, _ := d.Decode(soft, len(soft)/streams-crcBits)
	return message{payload, mask}
}

// TestRecorded holds encoder and decoder to what srsENB sent. Each quarter
// decodes alone, as a frame's part of the PBCH must.
func TestRecorded(t *testing.T) {
	var (
		name        string
		payloadBits int
		m           message
		sent        []byte
	)
	codetest.Recorded(t, "%s %d %x %x %x", []any{&name, &payloadBits, &m.payload, &m.mask, &sent}, func() {
		want, llr := codetest.Unpack(sent)
		got := make([]byte, len(want))
		if Encode(got, m.payload, payloadBits, m.mask); !bytes.Equal(got, want) {
			t.Errorf("%s %x is encoded differently", name, m)
		}
		for offset := 0; offset < len(llr); offset += len(llr) / 4 {
			soft := make([]float32, SoftLen(payloadBits))
			Accumulate(soft, llr[offset:][:len(llr)/4], payloadBits, offset)
			if got := NewDecoder().message(soft); got != m {
				t.Errorf("%s %x decodes from bit %d as %x", name, m, offset, got)
			}
		}
	})
}

func TestEverySizeAtAnyScale(t *testing.T) {
	random, d := rand.New(rand.NewPCG(1, 1)), NewDecoder()
	for payloadBits := 1; payloadBits <= 48; payloadBits++ {
		for _, scale := range []float32{1e-36, 1, 1e33} {
			want, soft := receive(random, payloadBits, 288, 6)
			for i := range soft {
				soft[i] *= scale
			}
			soft[random.IntN(len(soft))] = float32([]float64{math.NaN(), math.Inf(1), -1e3 * float64(scale)}[payloadBits%3])
			if got := d.message(soft); got != want {
				t.Errorf("%d bits at a scale of %v: got %x, want %x", payloadBits, scale, got, want)
			}
		}
	}
}

func TestAgreementIsTheCorrelation(t *testing.T) {
	random, d := rand.New(rand.NewPCG(2, 2)), NewDecoder()
	for trial := range 1000 {
		payloadBits := 1 + trial%48
		_, soft := receive(random, payloadBits, 288, float64(trial%50-25))
		payload, mask, agreement := d.Decode(soft, payloadBits)
		coded := make([]byte, len(soft))
		Encode(coded, payload, payloadBits, mask)
		var correlation, energy float64
		for i, v := range soft {
			correlation += float64(v) * (1 - 2*float64(coded[i]))
			energy += float64(v) * float64(v)
		}
		if want := correlation / math.Sqrt(energy); math.Abs(float64(agreement)-want) > 0.2 { // a few bits are limited
			t.Fatalf("%d bits: agreement is %v, want %v", payloadBits, agreement, want)
		}
	}
}

func TestSilenceAndBadArguments(t *testing.T) {
	ones := slices.Repeat([]float32{1}, 200)
	for _, tc := range []struct {
		soft        []float32
		payloadBits int
	}{{make([]float32, 120), 24}, {ones[:119], 24}, {ones, 0}, {ones, -1}, {ones, 49}} {
		Accumulate(tc.soft, ones, tc.payloadBits, -1)
		Encode(make([]byte, 72), 1, tc.payloadBits, 0)
		if payload, mask, agreement := NewDecoder().Decode(tc.soft, tc.payloadBits); payload != 0 || mask != 0 || agreement != 0 {
			t.Errorf("%d bits from %d: got %x, %x, %v", tc.payloadBits, len(tc.soft), payload, mask, agreement)
		}
	}
}

func TestNoAllocation(t *testing.T) {
	d, coded, llr := NewDecoder(), make([]byte, 288), make([]float32, 288)
	m, soft := receive(rand.New(rand.NewPCG(3, 3)), 27, 288, -20)
	if n := testing.AllocsPerRun(3, func() {
		Encode(coded, m.payload, 27, m.mask)
		Accumulate(soft, llr, 27, 0)
		d.Decode(soft, 27)
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

// TestKernelsAgree includes the longest word at its limits, which would show a metric that overflows.
func TestKernelsAgree(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for trial := range 200 {
		received := make([]symbol, maxSteps-trial/4)
		for i := range received {
			for stream := range streams {
				received[i][stream] = int16(min(maxReceived, random.IntN(2*maxReceived+1)-maxReceived+(3-trial%4)*90))
			}
		}
		if levels := codetest.Differing(func() Decoder {
			d := NewDecoder()
			d.metrics = d.level
			advance(&d.metrics, d.decisions[:], received)
			advance(&d.metrics, d.decisions[:], received)
			if slices.Min(d.metrics[:]) < floor || trial == 0 && d.metrics[0] != -floor {
				t.Errorf("trial %d ends with %v", trial, d.metrics)
			}
			return *d
		}, func(a, b Decoder) bool { return a == b }); levels != nil {
			t.Fatalf("%v differs in trial %d", levels, trial)
		}
	}
}

// FuzzDecode takes any size and any floats.
func FuzzDecode(f *testing.F) {
	f.Add(int8(24), int16(480), uint16(480), []byte{0x3F, 0x80, 0xBF, 0x80, 0x7F, 0xC0})
	f.Add(int8(48), int16(0), uint16(576), []byte{0x7F, 0x80, 0xFF, 0x80, 0x80, 0x01, 0, 0, 0xFF})
	d := NewDecoder()
	f.Fuzz(func(t *testing.T, size int8, offset int16, e uint16, data []byte) {
		payloadBits := int(size)
		soft := make([]float32, SoftLen(payloadBits))
		Accumulate(soft, codetest.Floats(data, int(e%2000)), payloadBits, int(offset))
		payload, _, agreement := d.Decode(soft, payloadBits)
		if payload>>max(0, payloadBits) != 0 || !(agreement*agreement <= float32(len(soft))+0.01) {
			t.Errorf("%d bits: got %x with agreement %v", payloadBits, payload, agreement)
		}
	})
}

// BenchmarkDecode takes turns among many DCIs, so that branches cannot be learnt.
func BenchmarkDecode(b *testing.B) {
	random, d := rand.New(rand.NewPCG(5, 5)), NewDecoder()
	for _, snrDB := range []float64{10, -40} {
		softs, turn := make([][]float32, 256), 0
		for i := range softs {
			_, softs[i] = receive(random, 27, 288, snrDB)
		}
		codetest.Benchmark(b, fmt.Sprint(snrDB, "dB"), func() {
			turn++
			d.Decode(softs[turn%len(softs)], 27)
		})
	}
	codetest.Benchmark(b, "lap", func() { advance(&d.metrics, d.decisions[:], d.received[:27+crcBits]) })
}
