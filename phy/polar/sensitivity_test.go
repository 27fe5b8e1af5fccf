package polar

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// thresholds gives, for lists of 1, 8 and 32, the Es/N0 in dB at which one QPSK
// block in a hundred is lost to white noise.
var thresholds = []struct {
	payloadBits, e int
	snrDB          [3]float64
}{
	{39, 108, [3]float64{4.5, 3.0, 2.6}},
	{39, 216, [3]float64{0.8, -1.0, -1.4}},
	{39, 432, [3]float64{-2.6, -4.3, -4.8}},
	{39, 864, [3]float64{-5.6, -7.4, -7.9}},
	{39, 1728, [3]float64{-8.8, -10.4, -10.8}},
	{32, 864, [3]float64{-6.0, -7.9, -8.4}},
}

var lists = [3]int{1, 8, 32}

func errorRate(code *Code, list int, snrDB float64, blocks int) float64 {
	random, decoder, lost := rand.New(rand.NewPCG(5, 5)), NewDecoder(), 0
	for range blocks {
		want, llr := send(random, code, siCheck, snrDB)
		if got, _, ok := decoder.Decode(code, llr, list, siCheck); !ok || got != want {
			lost++
		}
	}
	return float64(lost) / float64(blocks)
}

func TestSensitivity(t *testing.T) {
	for _, tc := range thresholds {
		for i, list := range lists {
			if rate := errorRate(mustCode(t, tc.payloadBits, tc.e), list, tc.snrDB[i], 600); rate > 0.022 {
				t.Errorf("(%d, %d), list %d loses %.3f of its blocks at %v dB", tc.payloadBits, tc.e, list, rate, tc.snrDB[i])
			}
		}
	}
}

// BenchmarkThreshold measures the figures in thresholds.
func BenchmarkThreshold(b *testing.B) {
	for _, tc := range thresholds {
		for _, list := range lists {
			b.Run(fmt.Sprintf("%d,%d/list%d", tc.payloadBits, tc.e, list), func(b *testing.B) {
				snrDB := -3.0
				for step := 6.0; step > 0.02; step /= 2 {
					if errorRate(mustCode(b, tc.payloadBits, tc.e), list, snrDB, int(2000/(step+0.1))) > 0.01 {
						snrDB += step
					} else {
						snrDB -= step
					}
				}
				b.ReportMetric(snrDB, "dB")
			})
		}
	}
}

// BenchmarkNoise counts false passes. Give it a number of tries: -benchtime 10000000x.
func BenchmarkNoise(b *testing.B) {
	code, decoder, random := mustCode(b, 39, 432), NewDecoder(), rand.New(rand.NewPCG(6, 6))
	llr := make([]float32, code.sent)
	for _, list := range lists {
		b.Run(fmt.Sprint("list", list), func(b *testing.B) {
			passes := 0.0
			for b.Loop() {
				for i := range llr {
					llr[i] = float32(random.NormFloat64())
				}
				if _, _, ok := decoder.Decode(code, llr, list, siCheck, pagingCheck); ok {
					passes++
				}
			}
			b.ReportMetric(passes, "passes")
			b.ReportMetric(float64(b.N)*float64(2*list)/(1<<crcBits), "expected")
		})
	}
}
