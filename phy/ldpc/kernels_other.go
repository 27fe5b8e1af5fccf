//go:build purego || !(amd64 || arm64)

package ldpc

func peak(soft []float32) float32 { return peakGo(soft) }

func gather(soft, llr []float32, stride int) { gatherGo(soft, llr, stride) }

func quantize(dst []int16, soft []float32, rootGain float32) { quantizeGo(dst, soft, rootGain) }

func update(beliefs, messages, scratch []int16, links []link, z int) {
	updateGo(beliefs, messages, scratch, links, z)
}

func holds(beliefs []int16, links []link, z int) bool { return holdsGo(beliefs, links, z) }

func packSigns(dst []byte, beliefs []int16) { packSignsGo(dst, beliefs) }
