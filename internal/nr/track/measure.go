package track

import (
	"math"
	"math/cmplx"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	delayBins = 512 // in the length of a symbol: two for each that the SSB resolves
	// prefixBins is the delay, to either side, up to which a path is looked for: two
	// thirds of the cyclic prefix.
	prefixBins = 24
	// Below usableHeight a burst corrects neither clock nor carrier. Noise reaches it in 3% of delays.
	usableHeight = 3.5
	// The known elements: PSS and SSS before the MIB; after it all but the PSS,
	// which every third cell shares.
	syncElements  = 2 * ssb.SyncLen
	blockElements = ssb.SyncLen + ssb.DMRSLen + ssb.CodedBits/2
)

// readSymbol demodulates one symbol of the SSB that starts some seconds after the latest burst.
func (t *Tracker) readSymbol(row *[ssb.Subcarriers]complex64, seconds float64, symbol int) {
	within := float64(symbol) * t.SCS.SymbolSeconds()
	firstHz := t.carrier.offsetHz - ssb.Centre*t.SCS.Hz()
	t.demod.Demodulate(row[:], &t.view, ofdm.Symbol{Start: t.clock.Sample(seconds + within), FirstHz: firstHz, Turns: t.carrier.localHz * within})
	if t.view.Spike {
		t.demod.EraseSpike(row[:], firstHz)
	}
}

// strongestPath transforms t.work, which holds the channel by subcarrier, and
// returns the delay in bins and the power of the strongest path within reach.
func (t *Tracker) strongestPath(reach int) (bins, power float64) {
	at := func(bin int) float64 { return float64(channel.Power(t.work[bin&(delayBins-1)])) }
	best := 0
	for bin := -reach; bin <= reach; bin++ {
		if at(bin) > at(best) {
			best = bin
		}
	}
	return float64(best) + channel.Vertex(at(best-1), at(best), at(best+1)), at(best)
}

// measure corrects clock and carrier by the latest burst, reads its PBCH, and
// returns how far it stood over noise.
func (t *Tracker) measure() (height float64) {
	first, elements := ssb.PSSSymbol, float64(syncElements)
	if t.Locked {
		first, elements = ssb.PSSSymbol+1, blockElements
		t.known.SetPBCH(t.reader.elements, t.PCI, t.Index, t.Payload)
	}
	symbolStart := func(symbol float64) int64 { return int64(t.clock.Sample(symbol * t.SCS.SymbolSeconds())) }
	t.view.Prefetch(symbolStart(float64(first)-0.1), symbolStart(ssb.Symbols))
	var matched ssb.Grid
	var energy float64
	clear(t.work[:])
	for symbol := first; symbol < ssb.Symbols; symbol++ {
		t.readSymbol(&t.heard[symbol], 0, symbol)
		vec.MulConj(matched[symbol][:], t.heard[symbol][:], t.known[symbol][:])
		vec.AddScaled(t.work[:ssb.Subcarriers], matched[symbol][:], 1)
		energy += float64(vec.Energy(matched[symbol][:]))
	}
	if !(energy > 1e-30) {
		return 0
	}
	t.delays.Inverse(t.work[:], t.work[:])
	binSeconds := 1 / (delayBins * t.SCS.Hz())
	expected := min(2+int(3*t.clock.Sigma()/binSeconds), 3*prefixBins)
	bins, power := t.strongestPath(max(prefixBins, expected))
	if power < heardHeight*energy {
		bins, power = t.strongestPath(expected)
	}
	// Between the SSBs of a long period there is only noise, which must not steer a strong cell.
	if height = power / energy; height < usableHeight || t.Locked && height < min(heardHeight, t.SNR()*elements/10) {
		return height
	}
	if t.Locked && cutThrough(&matched, bins/delayBins, energy/elements*ssb.Subcarriers) {
		return 0
	}
	snr := (height - 1) / max(1-height/elements, 1e-3)
	// The variance is the Cramér-Rao bound for a delay. The RMS bandwidth is between the
	// PSS's 37 subcarriers and the whole block's 69; the floor is for interpolating the peak.
	const rmsSubcarriers, floorSeconds = 50, 4e-9
	moved := t.clock.Correct(timing.Estimate{
		Value:    bins * binSeconds,
		Variance: 1/(2*snr*square(2*math.Pi*rmsSubcarriers*t.SCS.Hz())) + floorSeconds*floorSeconds,
	})
	if height < 2*heardHeight {
		bins = moved / binSeconds // the filter knows better than one weak burst
	}
	turns := t.correctCarrier(&matched, bins/delayBins, snr)
	for symbol := first; symbol < ssb.Symbols; symbol++ {
		row := t.heard[symbol][:]
		vec.Mix(row, row, 0, ofdm.Phasor(1, -turns*float64(symbol)/2), bins/delayBins)
	}
	t.readPBCH(height, (height-1)/max(elements-height, 1), energy/elements)
	if (t.bursts == 1 || t.clock.Shaky()) && t.Locked && t.carrier.phaseKnown {
		t.clock.Drift = t.carrier.drift() // the next SSB may be 160 ms away, or beyond a drop
	}
	return height
}

// sumAlong adds up a symbol along the path of a delay, in cycles for each subcarrier.
func sumAlong(matched *ssb.Grid, symbol int, delay float64) complex64 {
	var row [ssb.Subcarriers]complex64
	vec.Mix(row[:], matched[symbol][:], 0, 1, delay)
	return vec.Sum(row[:])
}

// correctCarrier measures along the path of a delay, in cycles for each
// subcarrier. It returns the turns over two symbols that it took off.
func (t *Tracker) correctCarrier(matched *ssb.Grid, delay, snr float64) float64 {
	var row [ssb.Subcarriers]complex64
	early, share := ssb.PSSSymbol, 1.0
	if t.Locked {
		early, share = ssb.PSSSymbol+1, 2.0*ssb.Subcarriers/blockElements
	}
	turned := cmplx.Phase(complex128(channel.MulConj(sumAlong(matched, early+2, delay), sumAlong(matched, early, delay)))) / (2 * math.Pi)

	vec.Mix(row[:], t.heard[ssb.SSSSymbol][:], 0, 1, delay)
	sync := row[ssb.SyncFirst:][:ssb.SyncLen]
	on, slope, level := channel.Leak(row[:], ssb.SyncFirst, t.reader.sss[:])
	if height := float64(channel.Power(on) / max(vec.Energy(sync), 1e-30)); height > usableHeight {
		high := real(channel.MulConj(slope, level)) / max(channel.Power(level), 1e-30)
		t.carrier.correctLeakage(timing.Estimate{Value: float64(min(max(high, -0.5), 0.5)), Variance: 0.4 * max(1-height/ssb.SyncLen, 0) / (height - 1)})
	}
	snr *= share
	turns := t.carrier.correctRotation(timing.Estimate{Value: turned, Variance: 2 / snr * (1 + 2/snr) / square(2*math.Pi)})
	t.carrier.resolve(t.clock.DriftEstimate())
	return turns
}

// noteSNR averages the burst's signal and noise. The channel estimate holds
// every path, but is noisy for a weak cell; there the strongest path serves.
func (t *Tracker) noteSNR(q channel.Quality, pathSNR, elementPower float64) {
	signal, noise := float64(q.Signal), float64(q.Noise)
	if signal < noise/2 {
		noise = elementPower / (1 + pathSNR)
		signal = noise * pathSNR
	}
	const memory = 10 // bursts: steady to the eye, and only 0.2 s late
	weight := 1 / float64(min(t.heardBursts+1, memory))
	t.signal += (signal - t.signal) * weight
	t.noise += (noise - t.noise) * weight
}
