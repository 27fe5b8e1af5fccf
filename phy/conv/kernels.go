package conv

import "math/bits"

const (
	maxReceived = 127
	impossible  = -2*memory*streams*maxReceived - 1
)

// symbol holds the soft bits of one step, and a spare.
type symbol [4]int16

func advance(metrics *[states]int16, decisions []uint64, received []symbol) {
	var old [states]int16
	for i, base := 0, metrics[0]; i < states; i++ {
		metrics[i] -= base
	}
	var outputs [states / 2]uint8
	for j := range outputs {
		for stream, t := range taps {
			outputs[j] |= uint8(bits.OnesCount8(uint8(2*j)&t)&1) << stream
		}
	}
	for i, r := range received {
		old = *metrics
		a, b, c := r[0], r[1], r[2]
		branches := [8]int16{a + b + c, -a + b + c, a - b + c, -a - b + c, a + b - c, -a + b - c, a - b - c, -a - b - c}
		var decided uint64
		for j := states/2 - 1; j >= 0; j-- {
			m, low, high := int(branches[outputs[j]%8]), int(old[j]), int(old[j+states/2])
			metrics[2*j], metrics[2*j+1] = int16(max(low+m, high-m)), int16(max(low-m, high+m))
			decided = decided<<2 | uint64(low-high-2*m)>>63<<1 | uint64(low-high+2*m)>>63
		}
		decisions[i] = decided
	}
}
