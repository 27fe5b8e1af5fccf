package track

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/polar"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	listSize = 8 // as 3GPP assumed when it gave the PBCH its 24-bit CRC
	// minDMRSSigmas rejects a PBCH whose DM-RS looks like noise, so that it is not decoded: each
	// try has a small chance of a false CRC pass. Noise passes for one of the eight sequences
	// once in 50. TestPBCHWithoutDMRSIsNotDecoded holds it.
	minDMRSSigmas = 3
	// Up to combinedBursts are added up: one round of the SFN's bits 1 to 4.
	combinedBursts = 16
	sfnGuessed     = (combinedBursts - 1) * framesPerBurst
	// Above this SNR, 0 dB, one PBCH must decode: its code rate is 1/15, which needs far less.
	strongSNR = 1
	// maxFailures of a strong PBCH in a row put the timing in doubt. One or two may be a click or a fade.
	maxFailures = 3
	// A weak cell's known MIB is read again this many bursts apart, since that takes some 30 decodings.
	// It is read sooner once its bursts have contradicted it.
	rereadEvery, contradictedEvery = 32, 2
)

type softBits = [ssb.CodedBits]float32

// A pbchReader turns bursts into soft bits, keeps the latest, and decodes them alone or together.
type pbchReader struct {
	pci       phy.PCI
	sss       ssb.Sync
	elements  []ssb.Element
	grids     [ssb.DMRSIndexes]*ssb.Grid
	scores    [ssb.DMRSIndexes]float32
	chance    float32 // the variance that noise alone gives a score
	dmrsIndex int
	estimator channel.Estimator
	bins      [ssb.Subcarriers / channel.BinWidth]channel.Bin
	decoder   *polar.Decoder

	kept [combinedBursts]struct {
		llr   softBits
		burst int // 0 if the place is empty
	}
	// signs[i] turns the code word of SFN 2i into that of SFN 0.
	signs *[combinedBursts]softBits
	// previous is the payload that was decoded last. One that contradicts the known payload
	// counts only once it is heard twice. TestOneOddMIBChangesNothing holds that.
	previous      ssb.Payload
	previousBurst int
	failures      int // in a row, at a strength at which it should decode
	// evidence is what weak bursts have said for the foreseen payload, since it was last confirmed or contradicted.
	evidence     float64
	contradicted bool
}

func (r *pbchReader) init(pci phy.PCI) {
	r.pci, r.sss, r.elements, r.decoder = pci, ssb.SSS(pci), ssb.DataElements(pci), polar.NewDecoder()
}

func (r *pbchReader) pilots(dmrsIndex int) *ssb.Grid {
	if r.grids[dmrsIndex] == nil {
		r.grids[dmrsIndex] = ssb.Pilots(r.pci, dmrsIndex)
	}
	return r.grids[dmrsIndex]
}

// choose sets the DM-RS, and drops the soft bits that another one gave.
func (r *pbchReader) choose(dmrsIndex int) {
	r.dmrsIndex = dmrsIndex
	for i := range r.kept {
		r.kept[i].burst = 0
	}
}

// identify chooses the DM-RS that has agreed best with PSS and SSS so far. If it
// did so with the opposite sign, the odd symbols are half a turn off: it mends
// them and returns true.
func (r *pbchReader) identify(heard *ssb.Grid, elementPower float32) (flipped bool) {
	best := 0
	sync := vec.Dot(heard[0][:], r.pilots(0)[0][:]) + vec.Dot(heard[2][ssb.SyncFirst:][:ssb.SyncLen], r.sss[:])
	r.chance += channel.Power(sync) / elementPower * ssb.Subcarriers / 4
	for index := range r.scores {
		pilots := r.pilots(index)
		match := func(symbol int) complex64 { return vec.Dot(heard[symbol][:], pilots[symbol][:]) }
		r.scores[index] += real(channel.MulConj(match(1)+match(3), sync)) / elementPower
		if math.Abs(float64(r.scores[index])) > math.Abs(float64(r.scores[best])) {
			best = index
		}
	}
	if flipped = r.scores[best] < 0; flipped {
		for index := range r.scores {
			r.scores[index] *= -1
		}
		vec.Mix(heard[1][:], heard[1][:], 0, -1, 0)
		vec.Mix(heard[3][:], heard[3][:], 0, -1, 0)
	}
	if flipped || best != r.dmrsIndex {
		r.choose(best)
	}
	return flipped
}

// keep equalises a burst and stores its soft bits, still scrambled.
func (r *pbchReader) keep(heard *ssb.Grid, burst int) channel.Quality {
	clear(r.bins[:])
	pilots := r.pilots(r.dmrsIndex)
	for symbol := ssb.PSSSymbol + 1; symbol < ssb.Symbols; symbol++ {
		first, step := int(r.pci)%4, 4
		if symbol == ssb.SSSSymbol {
			first, step = 0, 1
		}
		for k := first; k < ssb.Subcarriers; k += step {
			if sent := pilots[symbol][k]; sent != 0 {
				r.bins[k/channel.BinWidth].Add(heard[symbol][k], sent)
			}
		}
	}
	var h [len(r.bins)]complex64
	quality := r.estimator.Estimate(h[:], r.bins[:], channel.Groups{})
	entry := &r.kept[burst%combinedBursts]
	entry.burst = burst
	scale := 1 / quality.Noise
	for i, at := range r.elements {
		x := channel.MulConj(heard[at.Symbol][at.Subcarrier], h[at.Subcarrier/channel.BinWidth])
		entry.llr[2*i], entry.llr[2*i+1] = real(x)*scale, imag(x)*scale
	}
	return quality
}

// decode returns a payload only if its CRC holds. TestPBCHOfRandomBitsFailsTheCRC holds that.
func (r *pbchReader) decode(llr softBits, ssbIndex int) (ssb.Payload, bool) {
	gold := ssb.Scrambler(r.pci, ssbIndex)
	gold.Descramble(llr[:])
	if payload, ok := ssb.Decode(r.decoder, &llr, r.pci, 1); ok {
		return payload, true
	}
	return ssb.Decode(r.decoder, &llr, r.pci, listSize)
}

// decodeTogether adds up the kept bursts. Their code words differ by the SFN, but
// the code is linear: given the SFN's low bits, the differences are known whatever the MIB.
func (r *pbchReader) decodeTogether(burst, ssbIndex int) (ssb.Payload, bool) {
	if r.signs == nil {
		r.makeSigns()
	}
	var sum, turned softBits
	for guess := combinedBursts - 1; guess > 0; guess-- {
		clear(sum[:])
		added := 0
		for age := 0; age <= guess && age < burst; age++ {
			if entry := &r.kept[(burst-age)%combinedBursts]; entry.burst == burst-age {
				vec.MulReal(turned[:], entry.llr[:], r.signs[guess-age][:])
				vec.AddScaledReal(sum[:], turned[:], 1)
				added++
			}
		}
		if added < 2 {
			break
		}
		// The guessed bits must come out as zeros, which is a check on top of the CRC for so
		// many tries. TestCombinedPBCHMustAgreeWithItsGuess holds it.
		if payload, ok := r.decode(sum, ssbIndex); ok && payload.SFN()&sfnGuessed == 0 {
			return payload.WithSFN(payload.SFN() + guess*framesPerBurst), true
		}
	}
	return ssb.Payload{}, false
}

func (r *pbchReader) makeSigns() {
	r.signs = new([combinedBursts]softBits)
	var base, other [ssb.CodedBits]byte
	ssb.Payload{}.Encode(&base, r.pci)
	for i := range r.signs {
		ssb.Payload{}.WithSFN(i*framesPerBurst).Encode(&other, r.pci)
		for n := range other {
			r.signs[i][n] = 1 - 2*float32(base[n]^other[n])
		}
	}
}

// readPBCH decodes the latest burst, to lock on or to see that nothing changed.
func (t *Tracker) readPBCH(height, pathSNR, elementPower float64) {
	r := &t.reader
	if !t.Locked && r.identify(&t.heard, float32(elementPower)) {
		t.carrier.flip()
		t.carrier.resolve(t.clock.DriftEstimate())
	}
	quality := r.keep(&t.heard, t.bursts)
	t.noteSNR(quality, pathSNR, elementPower)
	if !t.Locked {
		t.lock()
		return
	}
	strong := quality.Signal > strongSNR*quality.Noise && height > heardHeight
	if !strong {
		if t.weighPBCH(elementPower); t.bursts%rereadEvery != 0 && (!r.contradicted || t.bursts%contradictedEvery != 0) {
			return
		}
	}
	payload, ok := t.decodeLatest(t.Index, !strong)
	if !ok {
		if strong {
			r.failures++
		}
		return
	}
	r.failures = 0
	predicted := r.previous.WithSFN((r.previous.SFN() + (t.bursts-r.previousBurst)*framesPerBurst) % phy.FramesPerCycle)
	// A false CRC pass would not leave all but the SFN as it was.
	if payload.WithSFN(0) == t.Payload.WithSFN(0) || r.previousBurst > 0 && payload == predicted && payload.SecondHalf == t.Payload.SecondHalf {
		if payload.SFN() != t.Payload.SFN() {
			t.clock.Renumber()
		}
		t.Payload = payload
		t.confirm()
	} else if payload.SecondHalf != t.Payload.SecondHalf {
		r.failures = maxFailures // the frame has moved: only a new tracker can follow
	}
	r.previous, r.previousBurst = payload, t.bursts
}

func (t *Tracker) decodeLatest(ssbIndex int, together bool) (ssb.Payload, bool) {
	payload, ok := t.reader.decode(t.reader.kept[t.bursts%combinedBursts].llr, ssbIndex)
	if !ok && together {
		return t.reader.decodeTogether(t.bursts, ssbIndex)
	}
	return payload, ok
}

func (t *Tracker) lock() {
	patterns, sizes := t.carrier.forms()
	dmrsIndex := t.reader.dmrsIndex
	// The search chose PSS and SSS for being high. The DM-RS is fresh evidence.
	if score := t.reader.scores[dmrsIndex]; score*score < minDMRSSigmas*minDMRSSigmas*t.reader.chance {
		return
	}
	for _, maxSSBs := range sizes {
		index := dmrsIndex % maxSSBs
		payload, ok := t.decodeLatest(index, t.bursts%2 == 0)
		// With four SSBs the DM-RS tells the half frame too, which is a check on top of the CRC.
		// TestHalfFrameMustAgreeWithTheDMRS holds it.
		if ok && ssb.DMRSIndex(index, maxSSBs, payload.SecondHalf) == dmrsIndex {
			t.Locked, t.Payload, t.MaxSSBs, t.Patterns = true, payload, maxSSBs, patterns
			t.setBeam(index)
			t.confirm()
			return
		}
	}
}

// Constellation returns the latest PBCH's equalised symbols, at unit power.
func (t *Tracker) Constellation() [][2]float32 {
	llr := t.reader.kept[t.bursts%combinedBursts].llr[:]
	scale := float32(math.Sqrt(float64(len(llr)/2) / max(float64(vec.DotReal(llr, llr)), 1e-30)))
	points := make([][2]float32, len(llr)/2)
	for i := range points {
		points[i] = [2]float32{llr[2*i] * scale, llr[2*i+1] * scale}
	}
	return points
}
