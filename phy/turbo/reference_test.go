package turbo

import "math"

// referenceDecodes is the exact BCJR algorithm on probabilities, in float64. It
// needs true log-likelihood ratios, never gives up, and is told when it is right.
func referenceDecodes(soft []float32, want []byte) bool {
	l := layoutOf(8 * len(want))
	odds := func(place uint16) float64 { // of a 1
		if place == fillerPlace {
			return 0
		}
		return math.Exp(-float64(soft[place]))
	}
	var inputs, parities [2][]float64
	for encoder := range 2 {
		inputs[encoder] = make([]float64, l.size)
		for _, place := range l.places[1+encoder][:l.size] {
			parities[encoder] = append(parities[encoder], odds(place))
		}
		for i := range tailSteps {
			inputs[encoder] = append(inputs[encoder], odds(l.tailPlace(encoder, 2*i)))
			parities[encoder] = append(parities[encoder], odds(l.tailPlace(encoder, 2*i+1)))
		}
	}
	for i := range l.size {
		inputs[0][i] = odds(l.places[0][i])
	}
	for range iterations + 1 {
		learnt, right := referenceExtrinsic(inputs[0], parities[0]), true
		for i := range 8 * len(want) {
			right = right && (inputs[0][l.fillers+i]*learnt[l.fillers+i] > 1) == (want[i/8]>>(7-i%8)&1 == 1)
		}
		if right {
			return true
		}
		for i, from := range l.interleaved {
			inputs[1][i] = odds(l.places[0][from]) * learnt[from]
		}
		learnt = referenceExtrinsic(inputs[1], parities[1])
		for i, from := range l.interleaved {
			inputs[0][from] = odds(l.places[0][from]) * learnt[i]
		}
	}
	return false
}

// referenceExtrinsic takes and returns the odds of a 1. The trellis starts and ends in state 0.
func referenceExtrinsic(inputs, parities []float64) []float64 {
	normalize := func(p *[states]float64) {
		sum := 0.0
		for _, v := range p {
			sum += v
		}
		for state := range p {
			p[state] /= sum
		}
	}
	forward := make([][states]float64, len(inputs)+1)
	forward[0][0] = 1
	for i := range inputs {
		input, parity := [2]float64{1, inputs[i]}, [2]float64{1, parities[i]}
		for branch := range byte(2 * states) {
			next, sent := step(branch/2, branch%2)
			forward[i+1][next] += forward[i][branch/2] * input[branch%2] * parity[sent]
		}
		normalize(&forward[i+1])
	}
	learnt, after := make([]float64, len(inputs)), [states]float64{1}
	for i := len(inputs) - 1; i >= 0; i-- {
		input, parity := [2]float64{1, inputs[i]}, [2]float64{1, parities[i]}
		before, sums := [states]float64{}, [2]float64{}
		for branch := range byte(2 * states) {
			next, sent := step(branch/2, branch%2)
			before[branch/2] += input[branch%2] * parity[sent] * after[next]
			sums[branch%2] += forward[i][branch/2] * parity[sent] * after[next]
		}
		normalize(&before)
		learnt[i], after = max(1e-30, min(1e30, sums[1]/sums[0])), before
	}
	return learnt
}
