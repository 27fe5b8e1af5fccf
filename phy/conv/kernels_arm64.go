//go:build !purego

package conv

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

func advance(metrics *[states]int16, decisions []uint64, received []symbol) {
	if n := len(received); simd.Current() >= simd.NEON {
		advanceNEON(&metrics[0], &decisions[:n][0], &received[0][0], n)
		return
	}
	advanceGo(metrics, decisions, received)
}

//go:noescape
func advanceNEON(metrics *int16, decisions *uint64, received *int16, n int)
