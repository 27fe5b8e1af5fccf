// Package fft computes discrete Fourier transforms of complex64 data.
package fft

import (
	"fmt"
	"math"

	"github.com/pwsrx/pwsrx/internal/phy/vec"
)

const maxSize = 1 << 18

// Supported reports whether New accepts n: 2^a 3^b 5^c, up to 2^18.
func Supported(n int) bool {
	if n < 1 || n > maxSize {
		return false
	}
	for _, prime := range [...]int{2, 3, 5} {
		for n%prime == 0 {
			n /= prime
		}
	}
	return n == 1
}

// NextSize returns the smallest fast size that is at least n, or 0 if there is none.
func NextSize(n int) int {
	for size := max(64, (n+63)&^63); size <= maxSize; size += 64 {
		if Supported(size) {
			return size
		}
	}
	return 0
}

// Plan transforms blocks of one size. It is not safe for concurrent use.
type Plan struct{ a, b, roots []complex64 }

// New returns a plan for n points. It panics unless Supported(n).
func New(n int) *Plan {
	if !Supported(n) {
		panic(fmt.Sprintf("fft: unsupported size %d", n))
	}
	p := &Plan{make([]complex64, n), make([]complex64, n), make([]complex64, n)}
	for i := range n {
		sin, cos := math.Sincos(-2 * math.Pi * float64(i) / float64(n))
		p.roots[i] = complex64(complex(cos, sin))
	}
	return p
}

// Forward sets dst to the unscaled transform of src. They may be the same.
func (p *Plan) Forward(dst, src []complex64) {
	n := len(p.a)
	x, y := p.a, p.b
	copy(x, src[:n])
	for s := 1; s < n; {
		r := 2
		for n/s%r != 0 {
			r++
		}
		m := n / s / r
		for g := range m {
			for k := range r {
				w := p.roots[g*k*s]
				for q := range s {
					sum := x[q+s*g]
					for j := 1; j < r; j++ {
						sum += mul(x[q+s*(g+j*m)], p.roots[j*k%r*s*m])
					}
					y[q+s*(r*g+k)] = mul(sum, w)
				}
			}
		}
		x, y, s = y, x, s*r
	}
	copy(dst[:n], x)
}

// Inverse sets dst to the unscaled inverse transform of src. They may be the same.
func (p *Plan) Inverse(dst, src []complex64) {
	dst = dst[:len(p.a)]
	vec.Conj(dst, src)
	p.Forward(dst, dst)
	vec.Conj(dst, dst)
}

// Correlate sets dst to the inverse transform of spectrum*template.
func (p *Plan) Correlate(dst, spectrum, template []complex64) {
	vec.Mul(dst[:len(p.a)], spectrum, template)
	p.Inverse(dst, dst)
}

func mul(a, b complex64) complex64 {
	return complex(real(a)*real(b)-imag(a)*imag(b), real(a)*imag(b)+imag(a)*real(b))
}
