//go:build purego || !(amd64 || arm64)

package polar

func peak(soft []float32) float32 { return peakGo(soft) }

func add(dst, a, b []float32) { addGo(dst, a, b) }

func minSum(dst, a, b []float32) { minSumGo(dst, a, b) }

func addFlipped(dst, a, b []float32, flips uint64) { addFlippedGo(dst, a, b, flips) }

func spread(rows, channel []float32) { spreadGo(rows, channel) }

func charge(costs, soft []float32) { chargeGo(costs, soft) }

func fork(keys, origin, signs []uint32, costs, soft []float32) {
	forkGo(keys, origin, signs, costs, soft)
}

func follow(dst, soft []float32, signs, origin []uint32) { followGo(dst, soft, signs, origin) }

func merge(signs, origin, later []uint32) { mergeGo(signs, origin, later) }
