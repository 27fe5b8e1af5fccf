package combine

import "math"

// HopelessShare is the share of a block's bits that a transmission must hold in
// information to be worth decoding alone. It is below 1 since that is only estimated.
const HopelessShare = 0.6

// Carries reports whether soft bits, taken a step apart, agree with a code word
// beyond chance, and about as well as the information in each QPSK symbol foretells.
func Carries(llr []float32, coded []byte, step int, bitsPerSymbol float64) bool {
	const chanceSigmas = 2.5
	var agreement, energy, n float64
	for i := 0; i < len(llr); i += step {
		v := float64(llr[i])
		agreement, energy, n = agreement+v*(1-2*float64(coded[i])), energy+v*v, n+1
	}
	foretold := math.Sqrt(n * (1 - math.Exp2(-bitsPerSymbol)))
	return agreement > max(chanceSigmas, 0.75*foretold-3)*math.Sqrt(energy)
}
