package conv

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/codetest"
)

// referenceMessage is maximum likelihood: a Viterbi search in float64 from each of the 64 states.
func referenceMessage(soft []float32) message {
	type path struct {
		metric float64
		word   uint64
	}
	steps := len(soft) / streams
	branches := make([][2 * states]float64, steps)
	for i, place := range places()[steps][:steps] {
		for register := range uint8(2 * states) {
			for stream, t := range taps {
				branches[i][register] += float64(soft[stream*steps+int(place)]) * float64(1-2*(bits.OnesCount8(register&t)%2))
			}
		}
	}
	winner := path{metric: math.Inf(-1)}
	for start := range states {
		var paths [states]path
		paths[start].metric = 1e6
		for i := range branches {
			old := paths
			for state := range paths {
				from := state
				if old[state/2+states/2].metric+branches[i][state+states] > old[state/2].metric+branches[i][state] {
					from += states
				}
				paths[state] = path{old[from/2].metric + branches[i][from], old[from/2].word<<1 | uint64(state%2)}
			}
		}
		if paths[start].metric > winner.metric {
			winner = paths[start]
		}
	}
	return message{winner.word >> crcBits, uint16(winner.word) ^ checksum(winner.word>>crcBits)}
}

// A transmission is a message sent in QPSK through white noise, and the Es/N0 in
// dB at which referenceMessage loses one in ten. Decode may need marginDB more.
type transmission struct {
	payloadBits, e  int
	snrDB, marginDB float64
}

var transmissions = []transmission{
	{8, 288, -6.98, 0.3},
	{15, 576, -8.84, 0.2},
	{24, 1920, -12.92, 0.1},
	{27, 288, -4.32, 0.1},
	{31, 72, 3.04, 0.3},
}

func (tr transmission) errorRate(snrDB float64, messages int, decode func([]float32) message) float64 {
	random, lost := rand.New(rand.NewPCG(6, 6)), 0
	for range messages {
		if want, soft := receive(random, tr.payloadBits, tr.e, snrDB); decode(soft) != want {
			lost++
		}
	}
	return float64(lost) / float64(messages)
}

func TestNearMaximumLikelihood(t *testing.T) {
	for _, tr := range transmissions {
		if rate := tr.errorRate(tr.snrDB+tr.marginDB, 2000, NewDecoder().message); rate > 0.1 {
			t.Errorf("%v: %.3f lost just above the reference's threshold", tr, rate)
		}
		if rate := tr.errorRate(tr.snrDB+4, 500, NewDecoder().message); rate > 0 {
			t.Errorf("%v: %.3f lost well above the threshold", tr, rate)
		}
	}
}

// BenchmarkThreshold measures the figures in transmissions, and ours on the same noise.
func BenchmarkThreshold(b *testing.B) {
	for _, tr := range transmissions {
		b.Run(fmt.Sprint(tr.payloadBits, " bits as ", tr.e), func(b *testing.B) {
			for unit, decode := range map[string]func([]float32) message{"dB": NewDecoder().message, "reference-dB": referenceMessage} {
				b.ReportMetric(codetest.Threshold(tr.snrDB, func(snrDB float64) float64 {
					return tr.errorRate(snrDB, 2000, decode)
				}), unit)
			}
		})
	}
}

// BenchmarkNoise counts how often noise gives the mask of the SI-RNTI, and how well
// it agrees. Give it a number of tries: -benchtime 1000000x.
func BenchmarkNoise(b *testing.B) {
	for _, payloadBits := range []int{8, 24, 31} {
		b.Run(fmt.Sprint(payloadBits, "bits"), func(b *testing.B) {
			random, d, soft := rand.New(rand.NewPCG(7, 7)), NewDecoder(), make([]float32, SoftLen(payloadBits))
			var passes, sum, top float64
			for b.Loop() {
				_, mask, agreement := d.Decode(codetest.Noise(random, soft), payloadBits)
				if mask == 0xFFFF {
					passes++
				}
				sum, top = sum+float64(agreement), max(top, float64(agreement))
			}
			b.ReportMetric(passes, "passes")
			b.ReportMetric(sum/float64(b.N), "mean-agreement")
			b.ReportMetric(top, "top-agreement")
		})
	}
}
