package search

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/syncsig"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// A peak is confirmed in twice its pass's half frames, if the ring has them, within these limits.
	minSeries, maxSeries = 8, 64
	// sssThreshold lets noise pass for one of 1,344 sequences and places once in 600 peaks.
	sssThreshold = 13
	// cellsPerPeak is the number of cells that may share a PSS and its timing.
	cellsPerPeak = 3
	// unknownDrift is the spread of crystals, which one half frame cannot narrow.
	unknownDrift = 60e-6
)

// layouts are the four places that an SSS can have before its PSS.
var layouts = [...]frame.Config{{}, {TDD: true}, {ExtendedPrefix: true}, {TDD: true, ExtendedPrefix: true}}

// secondsInFrame returns the time from the start of a frame to the end of a symbol's prefix.
func secondsInFrame(c frame.Config, p frame.Place) float64 {
	return float64(p.Subframe)*frame.SubframeSeconds + c.UsefulStart(p.Symbol)
}

// sssLead returns the time from the SSS to the PSS.
func sssLead(c frame.Config) float64 { return secondsInFrame(c, c.PSS()) - secondsInFrame(c, c.SSS()) }

// A confirmer checks a peak against the SSS, and then against the reference signals.
type confirmer struct {
	rateHz  float64
	work    *pss.Work
	signal  pss.Signal
	aligner *pss.Aligner
	demod   *ofdm.Demodulator
	// sss holds each sector's sequences, once they are needed, for the two halves of a frame.
	sss [syncsig.Sectors]*[syncsig.Groups][2]bins

	view   ring.View
	own    cellid.ID
	series pss.Series
	row    [frame.CentralSubcarriers + 1]complex64
	// sums holds, for each layout, what lies at the SSS in the even and in the odd half frames.
	sums [len(layouts)][2]bins

	doppler *fft.Plan
	byPort  [2][dopplerBins]complex64 // the reference signals of each symbol
}

func newConfirmer(rateHz float64, w *pss.Work) *confirmer {
	c := &confirmer{rateHz: rateHz, work: w, signal: signal(), doppler: fft.New(dopplerBins)}
	c.aligner, c.demod = pss.NewAligner(rateHz, c.signal), ofdm.New(rateHz, phy.SCS15, len(c.row))
	return c
}

// read demodulates the middle of the symbol that lies some seconds after the series'
// PSS 0. Its phase follows on from that of every other symbol.
func (c *confirmer) read(seconds float64) []complex64 {
	const firstHz = -frame.CentralSubcarriers / 2 * frame.SpacingHz
	t := c.series
	seconds *= 1 + t.Drift
	c.demod.Demodulate(c.row[:], &c.view, ofdm.Symbol{Start: t.Start + seconds*c.rateHz, FirstHz: t.OffsetHz + firstHz, Turns: -t.OffsetHz * seconds})
	if c.view.Spike {
		c.demod.EraseSpike(c.row[:], t.OffsetHz+firstHz)
	}
	c.work.AddFFTs(2, int(c.rateHz/frame.SpacingHz)) // at most rates, a symbol takes two
	return c.row[:]
}

// readSync reads the bins of the symbol that lies some seconds before a half frame's PSS.
func (c *confirmer) readSync(half int, lead float64) []complex64 {
	heard := c.read(float64(half)*syncsig.PeriodSeconds - lead)[syncsig.First:][:len(bins{})]
	heard[centreBin], heard[len(heard)-1] = 0, 0
	return heard
}

// appendCells appends the cells that send a peak's PSS. explained is set if one
// does, even one that found already has.
func (c *confirmer) appendCells(found []Candidate, view ring.View, p pass, top pss.Peak) (_ []Candidate, explained bool) {
	c.view, c.series = view, pss.Series{Peak: top, Last: p.halves - 1}
	if p.only == nil {
		period, want := syncsig.PeriodSeconds*c.rateHz, min(max(2*p.halves, minSeries), maxSeries)
		c.series.Last = min(max(int((float64(view.End())-top.Start)/period-0.02), 0), want-1)
		c.series.First = max(-int((top.Start-float64(view.Start()))/period), c.series.Last-want+1)
	}
	// The peak would not have stood out with a drift that moved it by more than about its width.
	spread := min(2e-6/(float64(p.halves)*syncsig.PeriodSeconds), MaxDrift)
	c.series = c.aligner.Align(c.series, spread, func(half int) []complex64 { return c.readSync(half, 0) })
	if !c.series.Grew(top, p.halves) {
		return found, false
	}
	c.sumSSS()
	for range cellsPerPeak {
		m, ok := c.takeSSS()
		if !ok {
			break
		}
		if slices.ContainsFunc(found, func(known Candidate) bool {
			return known.PCI == m.PCI && math.Abs(known.OffsetHz-top.OffsetHz) < carrierGapHz
		}) {
			explained = true
		} else if p.only == nil || m.PCI == *p.only {
			if cell, ok := c.candidate(m); ok {
				found, explained = append(found, cell), true
			}
		}
	}
	return found, explained
}

// sumSSS fills c.sums from the series, with each half frame turned by its own PSS.
func (c *confirmer) sumSSS() {
	clear(c.sums[:])
	for half := c.series.First; half <= c.series.Last; half++ {
		heard := c.readSync(half, 0)
		gain := channel.Scale(vec.Dot(c.signal.Tones[c.series.Sector], heard), 1/max(vec.Energy(heard), 1e-30))
		for i, layout := range layouts {
			vec.AddScaled(c.sums[i][half&1][:], c.readSync(half, sssLead(layout)), gain)
		}
	}
}

// An sssMatch is what an SSS tells.
type sssMatch struct {
	frame.Config
	// late is 1 if the series' PSS 0 is in the second half of its frame, and else 0.
	late int
	// turns is the phase from the SSS to the PSS.
	turns float64
}

// frameSeconds returns when a frame starts, from the series' PSS 0: that of its own frame.
func (m sssMatch) frameSeconds() float64 {
	return -secondsInFrame(m.Config, m.PSS()) - float64(m.late)*syncsig.PeriodSeconds
}

func (c *confirmer) sequences() *[syncsig.Groups][2]bins {
	sector := c.series.Sector
	if c.sss[sector] == nil {
		c.sss[sector] = new([syncsig.Groups][2]bins)
		for group := range syncsig.Groups {
			pci := phy.PCI(group*syncsig.Sectors + sector)
			c.sss[sector][group] = [2]bins{spread(syncsig.SSS(pci, 0)), spread(syncsig.SSS(pci, 1))}
		}
	}
	return c.sss[sector]
}

// takeSSS finds the strongest SSS in c.sums, and takes it out of them.
func (c *confirmer) takeSSS() (m sssMatch, ok bool) {
	var best float32 = sssThreshold
	var bestSums *[2]bins
	var bestSent *[2]bins
	var bestDot complex64
	sequences := c.sequences()
	for i, layout := range layouts {
		sums := &c.sums[i]
		energy := max(vec.Energy(sums[0][:])+vec.Energy(sums[1][:]), 1e-30)
		for group := range sequences {
			for late, sent := 0, &sequences[group]; late < 2; late++ {
				dot := vec.Dot(sums[0][:], sent[late][:]) + vec.Dot(sums[1][:], sent[1-late][:])
				if height := channel.Power(dot) / energy; height > best {
					best, bestSums, bestSent, bestDot = height, sums, sent, dot
					m = sssMatch{Config: layout, late: late}
					m.PCI = phy.PCI(group*syncsig.Sectors + c.series.Sector)
				}
			}
		}
	}
	*c.work += 40
	if bestSums == nil {
		return m, false
	}
	for half := range bestSums {
		sum, sent := bestSums[half][:], bestSent[half^m.late][:]
		vec.AddScaled(sum, sent, channel.Scale(vec.Dot(sum, sent), -1.0/syncsig.Len))
	}
	m.turns = -cmplx.Phase(complex128(bestDot)) / (2 * math.Pi)
	return m, true
}

// candidate returns the cell of an SSS, if its reference signals are there too.
func (c *confirmer) candidate(m sssMatch) (Candidate, bool) {
	// They are read as the cell's tracker would read them: without those of stronger cells.
	c.own = cellid.ID{RAT: cellid.LTE, PCI: int(m.PCI), Hz: int64(c.view.CentreHz + c.series.OffsetHz)}
	c.view.Own = &c.own
	defer func() { c.view.Own = nil }()
	heard, ok := c.findCRS(m)
	if !ok {
		return Candidate{}, false
	}
	// The first frame whose PSS is in the series.
	first := math.Ceil(float64(c.series.First+m.late) / 2)
	sigma := min(c.aligner.DriftSigma(c.series), unknownDrift)
	return Candidate{
		Config: m.Config, Mirrored: c.view.Mirrored != c.isImage(m, heard), OffsetHz: c.series.OffsetHz + heard.errorHz, PilotSNR: heard.snr,
		Start: c.series.Start + (m.frameSeconds()+first*phy.FrameSeconds)*c.rateHz*(1+c.series.Drift),
		Drift: timing.Estimate{Value: c.series.Drift, Variance: sigma * sigma},
	}, true
}
