//go:build !purego

package softbit

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

func vectored() bool { return simd.Current() == simd.NEON }

func add(soft, llr []float32) {
	if n := len(soft) &^ 3; vectored() && n > 0 {
		addNEON(&soft[0], &llr[:n][0], n)
		soft, llr = soft[n:], llr[n:]
	}
	addGo(soft, llr)
}

func quantize(dst []int16, soft []float32, rootGain, limit float32) {
	if n := len(dst) &^ 7; vectored() && n > 0 {
		quantizeNEON(&dst[0], &soft[0], n, rootGain, limit)
		dst, soft = dst[n:], soft[n:]
	}
	quantizeGo(dst, soft, rootGain, limit)
}

func packSigns(dst []byte, beliefs []int16) {
	if n := len(dst); vectored() && n > 0 {
		packSignsNEON(&dst[0], &beliefs[0], n)
		return
	}
	packSignsGo(dst, beliefs)
}

//go:noescape
func addNEON(soft, llr *float32, n int)

//go:noescape
func quantizeNEON(dst *int16, soft *float32, n int, rootGain, limit float32)

//go:noescape
func packSignsNEON(dst *byte, beliefs *int16, n int)
