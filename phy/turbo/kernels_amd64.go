//go:build !purego

package turbo

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

func infer(posterior, prior, parity []int16, e *ends, s *scratch) {
	if n := len(posterior); simd.Current() >= simd.AVX2 {
		inferAVX2(&posterior[0], &prior[:n][0], &parity[:n][0], &e.first[0], &s[:n][0][0], n)
		return
	}
	inferGo(posterior, prior, parity, e, s)
}

func extrinsic(said, posterior, prior, systematic []int16) int {
	if n := len(said); simd.Current() >= simd.AVX2 {
		return extrinsicAVX2(&said[0], &posterior[:n][0], &prior[:n][0], &systematic[:n][0], n)
	}
	return extrinsicGo(said, posterior, prior, systematic)
}
