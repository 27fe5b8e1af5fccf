//go:build !purego

package ldpc

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

func vectored() bool { return simd.Current() >= simd.AVX2 }

func peak(soft []float32) float32 {
	if vectored() && len(soft) >= 16 {
		return peakAVX2(&soft[0], len(soft))
	}
	return peakGo(soft)
}

func gather(soft, llr []float32, stride int) {
	n := min(len(soft), len(llr)/2) &^ 7
	if vectored() && stride == 2 && n > 0 {
		gatherPairsAVX2(&soft[0], &llr[0], n)
		soft, llr = soft[n:], llr[2*n:]
	}
	gatherGo(soft, llr, stride)
}

func update(beliefs, messages, scratch []int16, links []link, z int) {
	switch simd.Current() {
	case simd.AVX512:
		updateAVX512(&beliefs[0], &messages[0], &scratch[0], &links[0].read, len(links), z)
	case simd.AVX2:
		updateAVX2(&beliefs[0], &messages[0], &scratch[0], &links[0].read, len(links), z)
	default:
		updateGo(beliefs, messages, scratch, links, z)
	}
}

func holds(beliefs []int16, links []link, z int) bool {
	if vectored() {
		return holdsAVX2(&beliefs[0], &links[0].read, len(links), z)
	}
	return holdsGo(beliefs, links, z)
}
