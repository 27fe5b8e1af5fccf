//go:build !purego

package polar

import "github.com/pwsrx/pwsrx/internal/dsp/simd"

const lanes = 8

// vectored returns how many of n values the vector kernels take.
func vectored(n int) int {
	if simd.Current() < simd.AVX2 {
		return 0
	}
	return n &^ (lanes - 1)
}

func peak(soft []float32) float32 {
	n := vectored(len(soft))
	if n == 0 {
		return peakGo(soft)
	}
	return max(peakAVX2(&soft[0], n), peakGo(soft[n:]))
}

func add(dst, a, b []float32) {
	n := vectored(len(dst))
	if n > 0 {
		addAVX2(&dst[0], &a[:n][0], &b[:n][0], n)
	}
	addGo(dst[n:], a[n:], b[n:])
}

func minSum(dst, a, b []float32) {
	if n := len(dst); vectored(n) == n {
		minSumAVX2(&dst[0], &a[:n][0], &b[:n][0], n)
		return
	}
	minSumGo(dst, a, b)
}

func addFlipped(dst, a, b []float32, flips uint64) {
	if n := len(dst); vectored(n) == n {
		addFlippedAVX2(&dst[0], &a[:n][0], &b[:n][0], n, flips)
		return
	}
	addFlippedGo(dst, a, b, flips)
}

func spread(rows, channel []float32) {
	switch n := len(channel); vectored(len(rows)) {
	case 8 * n:
		spread8AVX2(&rows[0], &channel[0], n)
	case 16 * n:
		spread16AVX2(&rows[0], &channel[0], n)
	case 32 * n:
		spread32AVX2(&rows[0], &channel[0], n)
	default:
		spreadGo(rows, channel)
	}
}

func charge(costs, soft []float32) {
	switch vectored(len(costs)) {
	case 8:
		charge8AVX2(&costs[0], &soft[0], len(soft))
	case 16:
		charge16AVX2(&costs[0], &soft[0], len(soft))
	case 32:
		charge32AVX2(&costs[0], &soft[0], len(soft))
	default:
		chargeGo(costs, soft)
	}
}

func fork(keys, origin, signs []uint32, costs, soft []float32) {
	switch vectored(len(costs)) {
	case 8:
		fork8AVX2(&keys[0], &origin[0], &signs[0], &costs[0], &soft[0], len(soft))
	case 16:
		fork16AVX2(&keys[0], &origin[0], &signs[0], &costs[0], &soft[0], len(soft))
	case 32:
		fork32AVX2(&keys[0], &origin[0], &signs[0], &costs[0], &soft[0], len(soft))
	default:
		forkGo(keys, origin, signs, costs, soft)
	}
}

func follow(dst, soft []float32, signs, origin []uint32) {
	switch n := len(dst); vectored(len(origin)) {
	case 8:
		follow8AVX2(&dst[0], &soft[0], &soft[n], &signs[0], &origin[0], n)
	case 16:
		follow16AVX2(&dst[0], &soft[0], &soft[n], &signs[0], &origin[0], n)
	case 32:
		follow32AVX2(&dst[0], &soft[0], &soft[n], &signs[0], &origin[0], n)
	default:
		followGo(dst, soft, signs, origin)
	}
}

func merge(signs, origin, later []uint32) {
	switch n := len(signs) / 2; vectored(len(origin)) {
	case 8:
		merge8AVX2(&signs[0], &signs[n], &origin[0], &later[0], n)
	case 16:
		merge16AVX2(&signs[0], &signs[n], &origin[0], &later[0], n)
	case 32:
		merge32AVX2(&signs[0], &signs[n], &origin[0], &later[0], n)
	default:
		mergeGo(signs, origin, later)
	}
}
