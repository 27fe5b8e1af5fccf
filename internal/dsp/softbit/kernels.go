package softbit

import "math"

//go:generate go -C gen run . -out ../avx_amd64.s -stubs ../avx_amd64.go -pkg softbit

// The plain Go kernels. Their vector twins give the same results bit for bit.

// addGo adds llr to soft, but for NaN.
func addGo(soft, llr []float32) {
	for i, v := range llr[:len(soft)] {
		if !math.IsNaN(float64(v)) {
			soft[i] += v
		}
	}
}

// quantizeGo is Quantize in plain Go.
func quantizeGo(dst []int16, soft []float32, rootGain, limit float32) {
	const rounder = 3 << 22 // adding it leaves the nearest integer in the lowest bits
	for i, v := range soft[:len(dst)] {
		raw := math.Float32bits(v * rootGain * rootGain)
		size := raw << 1 >> 1
		if size > infinityBits {
			size = 0
		}
		limited := math.Float32frombits(min(size, math.Float32bits(limit)) | raw>>31<<31)
		dst[i] = int16(math.Float32bits(limited + rounder))
	}
}

// packSignsGo is PackSigns in plain Go.
func packSignsGo(dst []byte, beliefs []int16) {
	for i := range dst {
		var b byte
		for _, v := range beliefs[8*i:][:8] {
			b = b<<1 | byte(uint16(v)>>15)
		}
		dst[i] = b
	}
}
