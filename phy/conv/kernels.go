package conv

//go:generate go -C ../../internal/dsp/softbit/gen run . -out ../../../../phy/conv/avx_amd64.s -stubs ../../../../phy/conv/avx_amd64.go -pkg conv

// The plain Go kernel. Its vector twins give the same results bit for bit.

const maxReceived = 127

// symbol holds the three soft bits of one step, and padding.
type symbol [4]int16

// outputs holds what the encoder sends for a 0 in each state below 32, stream 0
// in the lowest bit.
var outputs = [states / 2]uint8{0, 6, 7, 1, 3, 5, 4, 2, 4, 2, 3, 5, 7, 1, 0, 6, 1, 7, 6, 0, 2, 4, 5, 3, 5, 3, 2, 4, 6, 0, 1, 7}

// advanceGo runs the Viterbi algorithm over received. A state is the last six
// inputs, the newest lowest. Bit s of a step's decisions is the oldest input of
// the state from which s is best reached.
//
// States j and j+32 both lead to 2j and 2j+1. Every generator takes the newest
// and the oldest input, so those four branches have one metric or its opposite.
func advanceGo(metrics *[states]int16, decisions []uint64, received []symbol) {
	for i, r := range received {
		old, a, b, c := *metrics, int(r[0]), int(r[1]), int(r[2])
		branches := [8]int{a + b + c, -a + b + c, a - b + c, -a - b + c, a + b - c, -a + b - c, a - b - c, -a - b - c}
		var decided uint64
		for j := states/2 - 1; j >= 0; j-- {
			m, low, high := branches[outputs[j]%8], int(old[j]), int(old[j+states/2])
			metrics[2*j], metrics[2*j+1] = int16(max(low+m, high-m)), int16(max(low-m, high+m))
			decided = decided<<2 | uint64(low-high-2*m)>>63<<1 | uint64(low-high+2*m)>>63
		}
		decisions[i] = decided
	}
}
