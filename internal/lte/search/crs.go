package search

import (
	"cmp"
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// dopplerBins divide the symbol rate into steps of under 30 Hz.
	dopplerBins = 512
	// crsSymbols are read at most: six frames of FDD, in which a cell at -16 dB stands well out.
	crsSymbols = 240
	// falseCRS is the chance that noise passes for the reference signals at one of about 120 frequencies.
	falseCRS = 1e-3 / 120
	// aliasHz is the rate of the symbols with reference signals. With the normal prefix they come unevenly, and an alias is 0.9 dB down.
	aliasHz = 4e3
	// plainHeight needs no further frames, and tells the frequency from its aliases.
	plainHeight = 100
	// sssVote is the height that the phase from SSS to PSS adds or takes. It decides for a
	// weak cell. It must not count for more, since a neighbour with the same PSS spoils it.
	sssVote = 3
	// farthestHz is the most by which a peak's frequency is taken to be wrong.
	// A strong cell also shows from beyond the last hypothesis, up to strongFarthestHz.
	farthestHz, strongFarthestHz = 6e3, 11e3

	centralPilots = frame.CentralSubcarriers / frame.CRSSpacing
)

// heardCRS is what the reference signals around the carrier's centre tell.
type heardCRS struct {
	errorHz float64 // by which the carrier lies above the series
	snr     float64 // of one of them, for the two ports together
	power   float32 // in the first frame
	frames  int     // that were read
}

// findCRS looks for the reference signals of ports 0 and 1. The search chose PSS and SSS
// for being high; these are fresh evidence, and give the frequency to a few tens of hertz.
func (c *confirmer) findCRS(m sssMatch) (heard heardCRS, ok bool) {
	var heights [dopplerBins]float32
	var symbols int
	for half := c.series.First; half <= c.series.Last && symbols < crsSymbols; half += 2 {
		read, power := c.addCRS(&heights, m, half)
		if heard.frames, symbols = heard.frames+1, symbols+read; heard.frames == 1 {
			heard.power = power
		}
		if _, top := vec.Max(heights[:]); top > plainHeight+float32(2*heard.frames) {
			break
		}
	}
	binHz := float64(m.Symbols()) / frame.SubframeSeconds / dopplerBins
	at := func(bin int) float64 { return float64(heights[bin&(dopplerBins-1)]) }
	best, bestScore := 0, 0.0
	widest := int(farthestHz / binHz)
	if _, top := vec.Max(heights[:]); top > plainHeight {
		widest = dopplerBins / 2
	}
	for bin := -widest; bin < widest; bin++ {
		if at(bin)+sssVote <= bestScore {
			continue
		}
		if score := at(bin) + m.vote(float64(bin)*binHz); score > bestScore {
			best, bestScore = bin, score
		}
	}
	heard.errorHz = (float64(best) + channel.Vertex(at(best-1), at(best), at(best+1))) * binHz
	heard.snr = (at(best) - float64(2*heard.frames)) / float64(symbols*centralPilots)
	if ok = at(best) > pss.NoiseHeight(2*heard.frames, falseCRS); ok && (m.ExtendedPrefix || at(best) < plainHeight || math.Abs(heard.errorHz) > aliasHz) {
		heard.errorHz = c.bestAlias(m, heard, at(best))
	}
	return heard, ok
}

// vote returns what the phase from SSS to PSS says for an error of the frequency.
func (m sssMatch) vote(errorHz float64) float64 {
	return sssVote * math.Cos(2*math.Pi*(errorHz*sssLead(m.Config)-m.turns))
}

// bestAlias is for a weak cell, for one that is far off, and for the extended prefix, whose reference signals come evenly,
// and so have the same height every aliasHz. Demodulated at an alias, they lose 1 dB more to their neighbours.
func (c *confirmer) bestAlias(m sssMatch, heard heardCRS, height float64) (errorHz float64) {
	peakHz := c.series.OffsetHz
	defer func() { c.series.OffsetHz = peakHz }()
	var heights [dopplerBins]float32
	var first float32
	bestScore := math.Inf(-1)
	limitHz, symbolsHz := farthestHz, float64(m.Symbols())/frame.SubframeSeconds
	if height > plainHeight {
		limitHz = strongFarthestHz
	}
	for _, step := range [...]float64{0, -aliasHz, aliasHz, -2 * aliasHz, 2 * aliasHz, -symbolsHz, symbolsHz} {
		hz := heard.errorHz + step
		if step != 0 && math.Abs(hz) > limitHz {
			continue
		}
		c.series.OffsetHz = peakHz + hz
		var power float32
		for i := range heard.frames {
			c.addCRS(&heights, m, c.series.First+2*i)
			power += channel.Power(c.byPort[0][0]) + channel.Power(c.byPort[1][0])
		}
		first = cmp.Or(first, power)
		if score := height*float64(power/first) + m.vote(hz); score > bestScore {
			errorHz, bestScore = hz, score
		}
	}
	return errorHz
}

// addCRS reads ten subframes from the start of a half frame, less those that may be
// uplink. It adds their height over noise at each frequency to heights, and
// returns how many symbols it read, and the highest power. c.byPort keeps the spectra.
func (c *confirmer) addCRS(heights *[dopplerBins]float32, m sssMatch, half int) (symbols int, power float32) {
	var sent [centralPilots]complex64
	var energy [len(c.byPort)]float32
	clear(c.byPort[:])
	first := (half + m.late) * frame.SubframesPerFrame / 2
	for i := range frame.SubframesPerFrame * m.Symbols() {
		subframe, symbol := first+i/m.Symbols(), i%m.Symbols()
		inFrame := (subframe%frame.SubframesPerFrame + frame.SubframesPerFrame) % frame.SubframesPerFrame
		if _, ok := m.CRSOffset(0, symbol); !ok || symbol >= m.DownlinkSymbols(frame.TDDConfig{}, inFrame) {
			continue
		}
		row := frame.DropCentre(c.read(m.frameSeconds() + secondsInFrame(m.Config, frame.Place{Subframe: subframe, Symbol: symbol})))
		m.CRS(sent[:], inFrame, symbol)
		for port := range c.byPort {
			offset, _ := m.CRSOffset(port, symbol)
			for n, pilot := range sent {
				heard := row[offset+n*frame.CRSSpacing]
				c.byPort[port][i] += channel.MulConj(heard, pilot)
				energy[port] += channel.Power(heard)
			}
		}
		symbols++
	}
	for port := range c.byPort {
		spectrum := c.byPort[port][:]
		c.doppler.Forward(spectrum, spectrum)
		vec.AddPower(heights[:], spectrum, 1/max(energy[port], 1e-30))
		_, top := vec.MaxPower(spectrum)
		power += top
	}
	return symbols, power
}

// isImage reports whether a cell is far stronger with I and Q the other way round.
// What was found is then the image that a radio's imbalance makes of it.
func (c *confirmer) isImage(m sssMatch, heard heardCRS) bool {
	const farStronger = 10 // an image is at least 20 dB down
	var heights [dopplerBins]float32
	c.view.Mirrored = !c.view.Mirrored
	_, power := c.addCRS(&heights, m, c.series.First)
	c.view.Mirrored = !c.view.Mirrored
	_, top := vec.Max(heights[:])
	return power > farStronger*heard.power && float64(top) > pss.NoiseHeight(2, falseCRS)
}
