package ldpc

import (
	"fmt"
	"testing"
)

// A transmission is a block sent in QPSK through white noise, and the Es/N0 in
// dB at which referenceDecodes loses one in ten.
type transmission struct {
	block Block
	e     int
	rvs   []int
	snrDB float64
}

var transmissions = []transmission{
	{typical, typicalBits, []int{0}, -0.58},
	{typical, typicalBits, []int{0, 2, 3, 1, 0, 2, 3, 1}, -9.62},
	{Block{88, 0.12}, 864, []int{0}, -5.66},
	{Block{1352, 0.6}, 2280, []int{0}, 2.18},
	{Block{2976, 0.8}, 3740, []int{0}, 4.62},
}

func (tr transmission) String() string {
	return fmt.Sprintf("%d bits as %d×%d", tr.block.Bits, len(tr.rvs), tr.e)
}

func (tr transmission) errorRate(t testing.TB, snrDB float64, blocks int, decodes func([]float32, Block, []byte) bool) float64 {
	c, lost := newChannel(9), 0
	for range blocks {
		if payload, soft := c.receive(t, tr.block, tr.e, snrDB, tr.rvs...); !decodes(soft, tr.block, payload) {
			lost++
		}
	}
	return float64(lost) / float64(blocks)
}

func TestSensitivity(t *testing.T) {
	for _, tr := range transmissions {
		if rate := tr.errorRate(t, tr.snrDB+0.2, 300, newChannel(0).decodes); rate > 0.1 {
			t.Errorf("%v: %.2f lost at 0.2 dB above the reference's threshold", tr, rate)
		}
		if rate := tr.errorRate(t, tr.snrDB+2.5, 100, newChannel(0).decodes); rate > 0 {
			t.Errorf("%v: %.2f lost well above the threshold", tr, rate)
		}
	}
}

// BenchmarkThreshold measures the figures in transmissions, and ours on the same noise.
func BenchmarkThreshold(b *testing.B) {
	for _, tr := range transmissions {
		b.Run(tr.String(), func(b *testing.B) {
			for unit, decodes := range map[string]func([]float32, Block, []byte) bool{
				"dB": newChannel(0).decodes, "reference-dB": referenceDecodes,
			} {
				snrDB := tr.snrDB
				for step := 0.32; step > 0.015; step /= 2 {
					if tr.errorRate(b, snrDB, 400, decodes) > 0.1 {
						snrDB += step
					} else {
						snrDB -= step
					}
				}
				b.ReportMetric(snrDB, unit)
			}
		})
	}
}

// noisePasses decodes noise until more is false, and counts what passed and
// what only the CRC stopped.
func noisePasses(block Block, e int, more func() bool) (passes, codewords float64) {
	c, llr, soft := newChannel(10), make([]float32, e), make([]float32, SoftLen(block))
	for more() {
		for i := range llr {
			llr[i] = float32(c.random.NormFloat64())
		}
		clear(soft)
		Accumulate(soft, llr, block, 0, 2)
		if _, ok := c.codec.Decode(soft, block, 50); ok {
			passes++
		} else if c.codec.decoder.coreHolds() {
			codewords++
		}
	}
	return passes, codewords
}

func TestNoiseFailsTheParityChecks(t *testing.T) {
	tries := 0
	if passes, codewords := noisePasses(typical, typicalBits, func() bool { tries++; return tries <= 300 }); passes+codewords > 0 {
		t.Errorf("noise gave %v blocks and %v other codewords", passes, codewords)
	}
}

// BenchmarkNoise counts false passes. Give it a number of tries: -benchtime 1000000x.
func BenchmarkNoise(b *testing.B) {
	for _, size := range [][2]int{{24, 216}, {88, 216}, {208, 432}, {typical.Bits, typicalBits}} {
		b.Run(fmt.Sprint(size[0], "bits"), func(b *testing.B) {
			passes, codewords := noisePasses(Block{size[0], 0.3}, size[1], b.Loop)
			b.ReportMetric(passes, "passes")
			b.ReportMetric(codewords, "codewords")
		})
	}
}

// The smallest blocks have so few parity checks that noise meets them now and then.
func TestCRCStopsTheCodeWordsInNoise(t *testing.T) {
	tries := 0
	if passes, codewords := noisePasses(Block{24, 0.3}, 216, func() bool { tries++; return tries <= 3000 }); passes > 0 || codewords == 0 {
		t.Errorf("noise gave %v blocks and %v other codewords; want none and some", passes, codewords)
	}
}

func TestAGoodCRCIsNotEnough(t *testing.T) {
	c := newChannel(11)
	shape, _ := typical.shape()
	payload, soft := c.receive(t, typical, 2*shape.softLen(), 30, 0)
	column := func(n int) int { return (n - puncturedColumns) * shape.z }
	clear(soft[column(shape.graph.infoColumns+coreRows):])
	if !c.decodes(soft, typical, payload) {
		t.Fatal("the core alone does not decode")
	}
	// With two parity columns negated, rows 1 and 3 still give the right payload and CRC, and rows 0 and 2 fail.
	for i := column(11); i < column(13); i++ {
		soft[i] = -soft[i]
	}
	if _, ok := c.codec.Decode(soft, typical, 50); ok {
		t.Error("a word that fails its parity checks passed")
	}
}
