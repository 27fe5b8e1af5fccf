package vec

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

// Mul sets dst = a*b.
func Mul(dst, a, b []complex64) {
	a, b = first(a, len(dst)), first(b, len(dst))
	n := whole(len(dst), blockSamples)
	if n > 0 {
		mulKernel(simd.Current(), &dst[0], &a[0], &b[0], 2*n, 0)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = mul(a[i], b[i])
	}
}

// MulConj sets dst = a*conj(b).
func MulConj(dst, a, b []complex64) {
	const imaginarySign = 1 << 63
	a, b = first(a, len(dst)), first(b, len(dst))
	n := whole(len(dst), blockSamples)
	if n > 0 {
		mulKernel(simd.Current(), &dst[0], &a[0], &b[0], 2*n, imaginarySign)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = mul(a[i], conj(b[i]))
	}
}

// Conj sets dst = conj(src).
func Conj(dst, src []complex64) {
	src = first(src, len(dst))
	n := whole(len(dst), blockSamples)
	if n > 0 {
		conjKernel(simd.Current(), &dst[0], &src[0], 2*n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = conj(src[i])
	}
}

// AddScaled adds gain*src to dst.
func AddScaled(dst, src []complex64, gain complex64) {
	src = first(src, len(dst))
	n := whole(len(dst), blockSamples)
	if n > 0 {
		addScaledKernel(simd.Current(), &dst[0], &src[0], 2*n, pack(gain))
	}
	for i := n; i < len(dst); i++ {
		dst[i] += mul(src[i], gain)
	}
}

// AddPower adds scale*|src|² to acc.
func AddPower(acc []float32, src []complex64, scale float32) {
	src = first(src, len(acc))
	n := whole(len(acc), blockFloats)
	if n > 0 {
		addPowerKernel(simd.Current(), &acc[0], &src[0], n, pack(complex(scale, scale)))
	}
	for i := n; i < len(acc); i++ {
		acc[i] += scale * power(src[i])
	}
}

// MulReal sets dst = a*b.
func MulReal(dst, a, b []float32) {
	a, b = first(a, len(dst)), first(b, len(dst))
	n := whole(len(dst), blockFloats)
	if n > 0 {
		mulRealKernel(simd.Current(), &dst[0], &a[0], &b[0], n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = a[i] * b[i]
	}
}

// AddScaledReal adds gain*src to dst.
func AddScaledReal(dst, src []float32, gain float32) {
	src = first(src, len(dst))
	n := whole(len(dst), blockFloats)
	if n > 0 {
		addScaledRealKernel(simd.Current(), &dst[0], &src[0], n, pack(complex(gain, gain)))
	}
	for i := n; i < len(dst); i++ {
		dst[i] += gain * src[i]
	}
}
