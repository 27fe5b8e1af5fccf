package combine

import "math"

// HopelessShare is the share of a block's bits that a transmission must hold in
// information to be worth decoding alone. No code works below 1; the margin is for
// the error in estimating the SNR from a few pilots.
const HopelessShare = 0.6

// Hopeless reports whether a transmission holds too little information for a block of
// so many bits, with its CRC. To skip it saves work, and a chance of a false CRC pass.
func Hopeless(informationBits float64, blockBits int) bool {
	return informationBits < HopelessShare*float64(blockBits)
}

// Carries reports whether soft bits, taken a step apart, agree with a code word
// beyond chance, and about as well as the information in each QPSK symbol foretells.
// Agreement is counted in standard deviations of what an unrelated word gets.
func Carries(llr []float32, coded []byte, step int, bitsPerSymbol float64) bool {
	var agreement, energy, n float64
	for i := 0; i < len(llr); i += step {
		v := float64(llr[i])
		agreement, energy, n = agreement+v*(1-2*float64(coded[i])), energy+v*v, n+1
	}
	return Agrees(agreement, energy, n, bitsPerSymbol)
}

// Agrees is Carries for the sums over n soft bits: of each times its sign in the code word, and of their squares.
func Agrees(agreement, energy, n, bitsPerSymbol float64) bool {
	const (
		chanceSigmas = 2.5 // an unrelated word passes once in 160
		// The true word may fall short of the forecast by a quarter, since the SNR is
		// estimated and the channel fades, and by three deviations of its own noise.
		forecastShare, noiseSigmas = 0.75, 3
	)
	forecast := math.Sqrt(n * (1 - math.Exp2(-bitsPerSymbol)))
	return agreement > max(chanceSigmas, forecastShare*forecast-noiseSigmas)*math.Sqrt(energy)
}
