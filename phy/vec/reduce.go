package vec

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/simd"
)

// Dot returns the sum of a*conj(b).
func Dot(a, b []complex64) (sum complex64) {
	b = first(b, len(a))
	n := whole(len(a), blockSamples)
	if n > 0 {
		straightBits, crossedBits := dotKernel(simd.Current(), &a[0], &b[0], 2*n)
		straight, crossed := unpack(straightBits), unpack(crossedBits)
		sum = complex(real(straight)+imag(straight), imag(crossed)-real(crossed))
	}
	for i := n; i < len(a); i++ {
		sum += mul(a[i], conj(b[i]))
	}
	return sum
}

// DotReal returns the sum of a*b.
func DotReal(a, b []float32) (sum float32) {
	b = first(b, len(a))
	n := whole(len(a), blockFloats)
	if n > 0 {
		pair := unpack(dotRealKernel(simd.Current(), &a[0], &b[0], n))
		sum = real(pair) + imag(pair)
	}
	for i := n; i < len(a); i++ {
		sum += a[i] * b[i]
	}
	return sum
}

// Sum returns the sum of a.
func Sum(a []complex64) (sum complex64) {
	n := whole(len(a), blockSamples)
	if n > 0 {
		sum = unpack(sumKernel(simd.Current(), &a[0], 2*n))
	}
	for _, x := range a[n:] {
		sum += x
	}
	return sum
}

// Energy returns the sum of |a|².
func Energy(a []complex64) float32 { return DotReal(Floats(a), Floats(a)) }

var laneIndices = [blockFloats]uint32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}

// MaxPower returns the first largest |src|² and its index. It passes over NaN,
// and returns 0, 0 for an empty slice.
func MaxPower(src []complex64) (index int, peak float32) {
	n := whole(len(src), blockFloats)
	if n > 0 {
		index, peak = unpackPeak(maxPowerKernel(simd.Current(), &src[0], &laneIndices[0], n))
	}
	for i := n; i < len(src); i++ {
		if p := power(src[i]); p > peak {
			index, peak = i, p
		}
	}
	return index, peak
}

// Max returns the first largest value and its index. It passes over NaN, and
// returns 0, -Inf for an empty slice.
func Max(x []float32) (index int, value float32) {
	value = float32(math.Inf(-1))
	n := whole(len(x), blockFloats)
	if n > 0 {
		index, value = unpackPeak(maxKernel(simd.Current(), &x[0], &laneIndices[0], n))
	}
	for i := n; i < len(x); i++ {
		if x[i] > value {
			index, value = i, x[i]
		}
	}
	return index, value
}

func unpackPeak(index, peak uint64) (int, float32) { return int(uint32(index)), real(unpack(peak)) }
