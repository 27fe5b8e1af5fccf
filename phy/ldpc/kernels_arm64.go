//go:build !purego

package ldpc

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

// vectored returns how many of n values the vector kernels take.
func vectored(n int) int {
	if simd.Current() != simd.NEON {
		return 0
	}
	return n &^ 7
}

func peak(soft []float32) float32 {
	if n := vectored(len(soft)); n > 0 {
		return max(peakNEON(&soft[0], n), peakGo(soft[n:]))
	}
	return peakGo(soft)
}

func gather(soft, llr []float32, stride int) {
	if n := vectored(min(len(soft), len(llr)/2)); n > 0 && stride == 2 {
		gatherPairsNEON(&soft[0], &llr[0], n)
		soft, llr = soft[n:], llr[2*n:]
	}
	gatherGo(soft, llr, stride)
}

func update(beliefs, messages, scratch []int16, links []link, z int) {
	if simd.Current() == simd.NEON {
		updateNEON(&beliefs[0], &messages[0], &scratch[0], &links[0], len(links), z)
		return
	}
	updateGo(beliefs, messages, scratch, links, z)
}

func holds(beliefs []int16, links []link, z int) bool {
	if simd.Current() == simd.NEON {
		return holdsNEON(&beliefs[0], &links[0], len(links), z)
	}
	return holdsGo(beliefs, links, z)
}

//go:noescape
func peakNEON(soft *float32, n int) float32

//go:noescape
func gatherPairsNEON(soft, llr *float32, n int)

//go:noescape
func holdsNEON(beliefs *int16, links *link, degree, z int) bool

//go:noescape
func updateNEON(beliefs, messages, scratch *int16, links *link, degree, z int)
