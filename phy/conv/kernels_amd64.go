//go:build !purego

package conv

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

func advance(metrics *[states]int16, decisions []uint64, received []symbol) {
	if n := len(received); simd.Current() >= simd.AVX2 {
		advanceAVX2(&metrics[0], &decisions[:n][0], &received[0][0], n)
		return
	}
	advanceGo(metrics, decisions, received)
}
