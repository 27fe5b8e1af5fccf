//go:build purego || !(amd64 || arm64)

package softbit

func add(soft, llr []float32) { addGo(soft, llr) }

func quantize(dst []int16, soft []float32, rootGain, limit float32) {
	quantizeGo(dst, soft, rootGain, limit)
}

func packSigns(dst []byte, beliefs []int16) { packSignsGo(dst, beliefs) }
