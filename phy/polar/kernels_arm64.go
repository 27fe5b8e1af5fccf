//go:build !purego

package polar

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

const lanes = 4

// vectored returns how many of n values the vector kernels take.
func vectored(n int) int {
	if simd.Current() != simd.NEON {
		return 0
	}
	return n &^ (lanes - 1)
}

func peak(soft []float32) float32 {
	n := vectored(len(soft))
	if n == 0 {
		return peakGo(soft)
	}
	return max(peakNEON(&soft[0], n), peakGo(soft[n:]))
}

func add(dst, a, b []float32) {
	n := vectored(len(dst))
	if n > 0 {
		addNEON(&dst[0], &a[:n][0], &b[:n][0], n)
	}
	addGo(dst[n:], a[n:], b[n:])
}

func minSum(dst, a, b []float32) {
	if n := len(dst); vectored(n) == n {
		minSumNEON(&dst[0], &a[:n][0], &b[:n][0], n)
		return
	}
	minSumGo(dst, a, b)
}

func addFlipped(dst, a, b []float32, flips uint64) {
	if n := len(dst); vectored(n) == n {
		addFlippedNEON(&dst[0], &a[:n][0], &b[:n][0], n, flips)
		return
	}
	addFlippedGo(dst, a, b, flips)
}

func spread(rows, channel []float32) {
	if n := len(channel); vectored(len(rows)) == 8*n {
		spread8NEON(&rows[0], &channel[0], n)
		return
	}
	spreadGo(rows, channel)
}

func charge(costs, soft []float32) {
	if vectored(len(costs)) == 8 {
		charge8NEON(&costs[0], &soft[0], len(soft))
		return
	}
	chargeGo(costs, soft)
}

func fork(keys, origin, signs []uint32, costs, soft []float32) {
	if vectored(len(costs)) == 8 {
		fork8NEON(&keys[0], &origin[0], &signs[0], &costs[0], &soft[0], len(soft))
		return
	}
	forkGo(keys, origin, signs, costs, soft)
}

func follow(dst, soft []float32, signs, origin []uint32) {
	if n := len(dst); vectored(len(origin)) == 8 {
		follow8NEON(&dst[0], &soft[0], &soft[n], &signs[0], &origin[0], n)
		return
	}
	followGo(dst, soft, signs, origin)
}

func merge(signs, origin, later []uint32) {
	if n := len(signs) / 2; vectored(len(origin)) == 8 {
		merge8NEON(&signs[0], &signs[n], &origin[0], &later[0], n)
		return
	}
	mergeGo(signs, origin, later)
}

//go:noescape
func peakNEON(soft *float32, n int) float32

//go:noescape
func addNEON(dst, a, b *float32, n int)

//go:noescape
func minSumNEON(dst, a, b *float32, n int)

//go:noescape
func addFlippedNEON(dst, a, b *float32, n int, flips uint64)

//go:noescape
func spread8NEON(rows, channel *float32, n int)

//go:noescape
func charge8NEON(costs, soft *float32, n int)

//go:noescape
func fork8NEON(keys, origin, signs *uint32, costs, soft *float32, n int)

//go:noescape
func follow8NEON(dst, a, b *float32, signs, origin *uint32, n int)

//go:noescape
func merge8NEON(left, right, origin, later *uint32, n int)
