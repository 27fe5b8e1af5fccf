package turbo

//go:generate go -C ../../internal/dsp/softbit/gen run . -out ../../../../phy/turbo/avx_amd64.s -stubs ../../../../phy/turbo/avx_amd64.go -pkg turbo

// The plain Go kernels. Their vector twins give the same results bit for bit.

const (
	maxReceived  = 255
	maxExtrinsic = 1023

	// maxBranch bounds a branch metric. Any state reaches any other in three
	// steps, so the metrics of one step lie within 6 maxBranch of each other. The
	// vector kernels bring them back to zero every fourth step, and add a forward
	// to a backward one: 20 maxBranch must fit 16 bits.
	maxBranch  = 2*maxReceived + maxExtrinsic
	impossible = -6 * maxBranch

	// damping, in units of 2^-15, takes off what max-log-MAP overrates: 11/16
	// did best over the cases of TestSensitivity. It includes the half that undoes
	// the posterior's doubling.
	damping = 11 * (1 << 15) / 16 / 2
)

// ends holds the metrics of the states before the first bit and after the last.
type ends struct{ first, last [states]int16 }

// scratch holds the state metrics of each step, in a layout that is each kernel's own.
type scratch [maxSize][states]int16

// inferGo is the max-log-MAP (BCJR) algorithm on one constituent code. It
// writes twice each bit's log-likelihood ratio to posterior, whose length is a
// multiple of 8.
//
// A branch with input 0 has the metric prior + parity or prior - parity, by its
// parity bit. The other branch from, or to, the same state has the opposite.
func inferGo(posterior, prior, parity []int16, e *ends, forward *scratch) {
	prior, parity = prior[:len(posterior)], parity[:len(posterior)]
	a := &e.first
	a0, a1, a2, a3, a4, a5, a6, a7 := a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7]
	for i, x := range prior {
		a = &forward[i]
		a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7] = 0, a1-a0, a2-a0, a3-a0, a4-a0, a5-a0, a6-a0, a7-a0
		sum, difference := x+parity[i], x-parity[i]
		a0, a4 = butterfly(0, a[1], sum)
		a5, a1 = butterfly(a[2], a[3], difference)
		a2, a6 = butterfly(a[4], a[5], difference)
		a7, a3 = butterfly(a[6], a[7], sum)
	}
	b := e.last
	for i := len(prior) - 1; i >= 0; i-- {
		a = &forward[i]
		b1, b2, b3, b4, b5, b6, b7 := b[1]-b[0], b[2]-b[0], b[3]-b[0], b[4]-b[0], b[5]-b[0], b[6]-b[0], b[7]-b[0]
		sum, difference := prior[i]+parity[i], prior[i]-parity[i]
		zero := max(max(0, a[1]+b4, a[6]+b7, a[7]+b3)+sum, max(a[2]+b5, a[3]+b1, a[4]+b2, a[5]+b6)+difference)
		one := max(max(b4, a[1], a[6]+b3, a[7]+b7)-sum, max(a[2]+b1, a[3]+b5, a[4]+b6, a[5]+b2)-difference)
		posterior[i] = zero - one
		b[0], b[1] = butterfly(0, b4, sum)
		b[2], b[3] = butterfly(b5, b1, difference)
		b[4], b[5] = butterfly(b2, b6, difference)
		b[6], b[7] = butterfly(b7, b3, sum)
	}
}

func butterfly(a, b, branch int16) (fromA, fromB int16) {
	return max(a+branch, b-branch), max(b+branch, a-branch)
}

// extrinsicGo writes to said the systematic bits plus what the posterior adds
// to the prior, damped and limited. It returns the sum of the sizes of that.
func extrinsicGo(said, posterior, prior, systematic []int16) (confidence int) {
	posterior, prior, systematic = posterior[:len(said)], prior[:len(said)], systematic[:len(said)]
	for i := range said {
		learnt := (int(posterior[i]-2*prior[i])*damping + 1<<14) >> 15
		learnt = max(-maxExtrinsic, min(maxExtrinsic, learnt))
		said[i] = systematic[i] + int16(learnt)
		confidence += max(learnt, -learnt)
	}
	return confidence
}
