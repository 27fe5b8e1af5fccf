//go:build purego || !(amd64 || arm64)

package ldpc

func peak(soft []float32) float32 { return peakGo(soft) }

func gather(soft, llr []float32, stride int) { gatherGo(soft, llr, stride) }

func update(beliefs, messages, scratch []int16, links []link, z int) {
	updateGo(beliefs, messages, scratch, links, z)
}

func holds(beliefs []int16, links []link, z int) bool { return holdsGo(beliefs, links, z) }
