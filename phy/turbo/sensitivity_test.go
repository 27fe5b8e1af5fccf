package turbo

import (
	"fmt"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/codetest"
)

// A transmission is a block sent in QPSK through white noise, and the Es/N0 in
// dB at which referenceDecodes loses one in ten. Decode may need marginDB more.
type transmission struct {
	bits, e         int
	rvs             []int
	snrDB, marginDB float64
}

var transmissions = []transmission{
	{32, 504, []int{0}, -5.36, 0.4},
	{144, 504, []int{0}, -0.9, 0.3},
	{904, 2520, []int{0}, -0.8, 0.3},
	{904, 2520, []int{0, 2, 3, 1, 0, 2, 3, 1, 0, 2, 3, 1, 0, 2, 3, 1}, -12.92, 0.3},
	{904, 2520, []int{1}, -0.8, 0.3},
	{600, 1200, []int{1}, 2.48, 0.9}, // few systematic bits
	{600, 1200, []int{2}, 1.54, 0.4},
	{600, 800, []int{0}, 4.74, 0.3},
	{2216, 4400, []int{0}, 1.04, 0.3},
}

func (tr transmission) String() string {
	return fmt.Sprintf("%d bits as %d×%d from RV %d", tr.bits, len(tr.rvs), tr.e, tr.rvs[0])
}

func (tr transmission) errorRate(t testing.TB, snrDB float64, blocks int, decodes func([]float32, []byte) bool) float64 {
	c, lost := newChannel(9), 0
	for range blocks {
		if payload, soft := c.receive(t, tr.bits, tr.e, snrDB, tr.rvs...); !decodes(soft, payload) {
			lost++
		}
	}
	return float64(lost) / float64(blocks)
}

func TestSensitivity(t *testing.T) {
	for _, tr := range transmissions {
		if rate := tr.errorRate(t, tr.snrDB+tr.marginDB, 200, newChannel(0).decodes); rate > 0.1 {
			t.Errorf("%v: %.2f lost just above the reference's threshold", tr, rate)
		}
		if rate := tr.errorRate(t, tr.snrDB+tr.marginDB+3, 50, newChannel(0).decodes); rate > 0 {
			t.Errorf("%v: %.2f lost well above the threshold", tr, rate)
		}
	}
}

// BenchmarkThreshold measures the figures in transmissions, and ours on the same noise.
func BenchmarkThreshold(b *testing.B) {
	for _, tr := range transmissions {
		b.Run(tr.String(), func(b *testing.B) {
			for unit, decodes := range map[string]func([]float32, []byte) bool{
				"dB": newChannel(0).decodes, "reference-dB": referenceDecodes,
			} {
				b.ReportMetric(codetest.Threshold(tr.snrDB+tr.marginDB/2, func(snrDB float64) float64 {
					return tr.errorRate(b, snrDB, 400, decodes)
				}), unit)
			}
		})
	}
}

// BenchmarkNoise counts false passes. Give it a number of tries: -benchtime 1000000x.
func BenchmarkNoise(b *testing.B) {
	for _, bits := range []int{32, 144, 904} {
		b.Run(fmt.Sprint(bits, "bits"), func(b *testing.B) {
			c, soft, passes := newChannel(10), make([]float32, SoftLen(bits)), 0.0
			for b.Loop() {
				if _, ok := c.codec.Decode(codetest.Noise(c.random, soft), bits, iterations); ok {
					passes++
				}
			}
			b.ReportMetric(passes, "passes")
		})
	}
}
