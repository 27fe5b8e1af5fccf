package vec

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// A float32 phasor drifts, so it is set afresh from a float64 one after each run.
const (
	mixRunLog2 = 11
	mixRun     = 1 << mixRunLog2
)

// Mix sets dst[i] = (src[i]-offset) * gain * exp(2πj*cyclesPerSample*i), with
// an error below -90 dB at any length.
func Mix(dst, src []complex64, offset, gain complex64, cyclesPerSample float64) {
	src = first(src, len(dst))
	sin, cos := math.Sincos(2 * math.Pi * cyclesPerSample)
	step, phasor := complex(cos, sin), complex128(gain)
	n := whole(len(dst), blockSamples)
	if n > 0 {
		phasor = mixBlocks(dst[:n], src, offset, phasor, step)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = mul(src[i]-offset, complex64(phasor))
		phasor *= step
	}
}

// mixBlocks returns the phasor of the sample after the last.
func mixBlocks(dst, src []complex64, offset complex64, phasor, w complex128) complex128 {
	w2 := w * w
	w3, w4 := w2*w, w2*w2
	ramp := [blockSamples]complex64{
		1, complex64(w), complex64(w2), complex64(w3), complex64(w4), complex64(w4 * w), complex64(w4 * w2), complex64(w4 * w3),
	}
	w8 := w4 * w4
	w16 := w8 * w8
	w32 := w16 * w16
	steps := [...]complex64{ramp[1], ramp[2], ramp[4], complex64(w8), complex64(w16), complex64(w32)}

	runStep := w32
	if len(dst) > mixRun {
		for range mixRunLog2 - 5 {
			runStep *= runStep
		}
	}
	for at := 0; ; at += mixRun {
		n := min(len(dst)-at, mixRun)
		next := mixKernel(simd.Current(), &dst[at], &src[at], &ramp[0], &steps[0], 2*n, pack(offset), pack(complex64(phasor)))
		if at+n == len(dst) {
			return complex128(unpack(next))
		}
		phasor *= runStep
	}
}
