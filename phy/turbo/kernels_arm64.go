//go:build !purego

package turbo

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

func infer(posterior, prior, parity []int16, e *ends, s *scratch) {
	if n := len(posterior); simd.Current() >= simd.NEON {
		inferNEON(&posterior[0], &prior[:n][0], &parity[:n][0], &e.first[0], &s[:n][0][0], n)
		return
	}
	inferGo(posterior, prior, parity, e, s)
}

func extrinsic(said, posterior, prior, systematic []int16) int {
	if n := len(said); simd.Current() >= simd.NEON {
		return extrinsicNEON(&said[0], &posterior[:n][0], &prior[:n][0], &systematic[:n][0], n)
	}
	return extrinsicGo(said, posterior, prior, systematic)
}

//go:noescape
func inferNEON(posterior, prior, parity, ends, scratch *int16, n int)

//go:noescape
func extrinsicNEON(said, posterior, prior, systematic *int16, n int) int
