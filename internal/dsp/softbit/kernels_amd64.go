//go:build !purego

package softbit

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

func vectored() bool { return simd.Current() >= simd.AVX2 }

func add(soft, llr []float32) {
	if n := len(soft) &^ 7; vectored() && n > 0 {
		addAVX2(&soft[0], &llr[:n][0], n)
		soft, llr = soft[n:], llr[n:]
	}
	addGo(soft, llr)
}

func quantize(dst []int16, soft []float32, rootGain, limit float32) {
	if n := len(dst); vectored() && n >= 16 {
		quantizeAVX2(&dst[0], &soft[0], n, rootGain, limit)
		return
	}
	quantizeGo(dst, soft, rootGain, limit)
}

func packSigns(dst []byte, beliefs []int16) {
	if n := len(dst); vectored() && n >= 4 {
		packSignsAVX2(&dst[0], &beliefs[0], n)
		return
	}
	packSignsGo(dst, beliefs)
}
