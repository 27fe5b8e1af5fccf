package pdcch

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/polar"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	listSize = 8
	crcBits  = 24
	// presentScore is the DM-RS score from which a candidate is decoded. Noise
	// reaches it about once in 300 candidates.
	presentScore = 7
)

var checks = [...]polar.Check{{LeadingOnes: true, RNTI: uint16(SIRNTI)}, {LeadingOnes: true, RNTI: uint16(PRNTI)}}

// A Grid gives the symbols of one slot, from RB 0 up.
type Grid interface {
	Row(symbol int) []complex64
}

// Found is a DCI and the place of its PDCCH.
type Found struct {
	DCI
	Candidate Candidate
	RBs       []int
}

// A place is a candidate, with what decoding it needs.
type place struct {
	Candidate
	rbs     []int
	bundles []int
	code    *polar.Code

	// Of the present occasion:
	score, rank float32
	pilots      channel.Bin
	taken       bool
	heldCCEs    int // from its first on, by the PDCCH that it showed
}

// A bundle sums up the DM-RS of one REG bundle.
type bundle struct {
	channel.Bin
	steps, pairs float32 // the agreement of neighbouring bins, and its count of pilots squared
}

// A Monitor blindly decodes the candidates of one CORESET. It rejects those
// without DM-RS first, which is nearly all of them.
type Monitor struct {
	*Coreset
	pci     phy.PCI
	dciRBs  int
	places  []place
	order   []*place
	decoder *polar.Decoder
	weak    weakState

	grid        Grid
	firstSymbol int
	dmrs        []complex64
	bins        []channel.Bin // from RB 0 up
	bundles     []bundle
	found       []Found

	estimator  channel.Estimator
	ownBins    []channel.Bin
	h          []complex64
	data, soft []complex64
	coded      [16 * BitsPerCCE]byte
}

// NewMonitor returns a Monitor for the candidates of some search spaces, in a
// cell whose CORESET#0 has a Size of dciRBs.
func NewMonitor(c *Coreset, pci phy.PCI, dciRBs int, spaces ...CandidateCounts) *Monitor {
	endRB := c.RBs[len(c.RBs)-1] + 1
	m := &Monitor{
		Coreset: c, pci: pci, dciRBs: dciRBs, decoder: polar.NewDecoder(),
		dmrs: make([]complex64, DMRSPerREG*endRB), bins: make([]channel.Bin, DMRSPerREG*endRB),
		ownBins: make([]channel.Bin, DMRSPerREG*endRB), h: make([]complex64, DMRSPerREG*endRB),
		bundles: make([]bundle, len(c.RBs)/c.BundleRBs()),
	}
	for _, counts := range spaces {
		for _, candidate := range c.Candidates(counts) {
			code, err := polar.NewCode(DCISize(dciRBs), BitsPerCCE*candidate.Level)
			if err != nil || slices.ContainsFunc(m.places, func(p place) bool { return p.Candidate == candidate }) {
				continue
			}
			p := place{Candidate: candidate, rbs: c.AppendRBs(nil, candidate), code: code}
			for i := 0; i < len(p.rbs); i += c.BundleRBs() {
				p.bundles = append(p.bundles, slices.Index(c.RBs, p.rbs[i])/c.BundleRBs())
			}
			m.places = append(m.places, p)
		}
	}
	return m
}

// Search returns the DCIs of an occasion in a slot of the frame; they are valid
// until the next call. With lanes, it also draws on earlier occasions.
func (m *Monitor) Search(grid Grid, slot, firstSymbol int, lanes []Lane) []Found {
	m.grid, m.firstSymbol, m.found, m.order = grid, firstSymbol, m.found[:0], m.order[:0]
	m.readDMRS(slot)
	for i := range m.places {
		if p := &m.places[i]; m.judge(p) > presentScore {
			m.order = append(m.order, p)
		}
	}
	slices.SortStableFunc(m.order, func(a, b *place) int { return cmp.Compare(b.rank, a.rank) })
	for _, list := range [...]int{1, listSize} {
		for _, p := range m.order {
			if p.taken {
				continue
			}
			if dci, ok := m.decodeAlone(p, list); ok {
				m.take(p, dci, lanes)
			}
		}
	}
	for _, lane := range lanes {
		m.searchWeak(lane)
	}
	return m.found
}

func (m *Monitor) readDMRS(slot int) {
	clear(m.bins)
	for symbol := m.firstSymbol; symbol < m.firstSymbol+m.Symbols; symbol++ {
		gold := seq.NewGold(m.DMRSInit(slot, symbol))
		gold.Skip(2 * m.DMRSIndex(0))
		gold.QPSK(m.dmrs)
		row := m.grid.Row(symbol)
		for i, sent := range m.dmrs {
			m.bins[i].Add(row[channel.BinWidth*i+1], sent)
		}
	}
	width := m.BundleRBs()
	for i := range m.bundles {
		var b bundle
		var last channel.Bin
		for _, bin := range m.bins[DMRSPerREG*m.RBs[i*width]:][:DMRSPerREG*width] {
			b.Merge(bin)
			b.steps += real(bin.Sum)*real(last.Sum) + imag(bin.Sum)*imag(last.Sum)
			b.pairs += bin.Pilots * last.Pilots
			last = bin
		}
		m.bundles[i] = b
	}
}

// judge scores a candidate's DM-RS in three ways, for a channel that is flat, flat
// in each bundle, or neither. On noise each is about exponential with mean 1, or less.
func (m *Monitor) judge(p *place) float32 {
	var all bundle
	var bundled, bundles float32
	for _, i := range p.bundles {
		if b := &m.bundles[i]; b.Pilots > 0 {
			all.Merge(b.Bin)
			all.steps, all.pairs = all.steps+b.steps, all.pairs+b.pairs
			bundled, bundles = bundled+channel.Power(b.Sum)/b.Pilots, bundles+1
		}
	}
	p.taken, p.score, p.pilots, p.heldCCEs = false, 0, all.Bin, p.Level
	if !(all.Energy > 1e-30) {
		return 0
	}
	noise := all.Energy / all.Pilots
	flat := channel.Power(all.Sum) / all.Energy
	byBundle := (bundled/noise - bundles) / sqrt(bundles) * 1.5
	byStep := max(all.steps/noise, 0)
	byStep = byStep * byStep / max(all.pairs, 1) * 1.3
	// The rank is highest for the candidate that a PDCCH fills exactly.
	p.score, p.rank = max(flat, byBundle, byStep), bundled/sqrt(all.Pilots)
	return p.score
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// dataSubcarriers are those of a REG that carry no DM-RS.
var dataSubcarriers = [DataPerREG]int{0, 2, 3, 4, 6, 7, 8, 10, 11}

// equalise fills m.data with a candidate's received symbols, and returns its
// descrambled soft bits and the information in them.
func (m *Monitor) equalise(p *place) (llr []float32, information float64) {
	first, end := DMRSPerREG*p.rbs[0], DMRSPerREG*(p.rbs[len(p.rbs)-1]+1)
	clear(m.ownBins[first:end])
	for _, rb := range p.rbs {
		copy(m.ownBins[DMRSPerREG*rb:][:DMRSPerREG], m.bins[DMRSPerREG*rb:])
	}
	bundleBins := DMRSPerREG * m.BundleRBs()
	quality := m.estimator.Estimate(m.h[first:end], m.ownBins[first:end], channel.Groups{Bins: bundleBins})
	m.estimator.Weigh(m.h[first:end], quality.Noise, bundleBins)

	n := p.Level * BitsPerCCE / 2
	m.data, m.soft = vec.Resized(m.data, n), vec.Resized(m.soft, n)
	at := 0
	for symbol := m.firstSymbol; symbol < m.firstSymbol+m.Symbols; symbol++ {
		row := m.grid.Row(symbol)
		for _, rb := range p.rbs {
			reg, h := row[phy.SubcarriersPerRB*rb:], m.h[DMRSPerREG*rb:]
			for i, k := range &dataSubcarriers {
				m.data[at+i], m.soft[at+i] = reg[k], h[k/channel.BinWidth]
			}
			at += DataPerREG
		}
	}
	vec.MulConj(m.soft, m.data, m.soft)
	llr = vec.Floats(m.soft)
	gold := seq.NewGold(ScramblingInit(m.pci))
	gold.Descramble(llr)
	return llr, quality.Bits(n, 1)
}

// need returns the bits in a DCI with its CRC.
func (m *Monitor) need() float64 { return float64(DCISize(m.dciRBs) + crcBits) }

// decodeAlone also guards the Short Message, which has no check after this one:
// neither noise nor another UE's PDCCH may pass for one by a lucky CRC.
func (m *Monitor) decodeAlone(p *place, list int) (DCI, bool) {
	llr, information := m.equalise(p)
	if information < combine.HopelessShare*m.need() {
		return DCI{}, false
	}
	dci, ok := m.decode(p, llr, list, checks[:])
	if !ok || dci.RNTI != PRNTI && p.Level < 16 {
		return dci, ok
	}
	coded, half := m.coded[:len(llr)], len(llr)/2
	p.code.Encode(coded, dci.Pack(m.dciRBs), polar.Check{LeadingOnes: true, RNTI: uint16(dci.RNTI)})
	bitsPerSymbol := information / float64(half)
	if dci.RNTI == PRNTI && !combine.Carries(llr, coded, 1, bitsPerSymbol) {
		return dci, false
	}
	// Levels 8 and 16 repeat one code word, so a PDCCH of 8 also decodes as one of
	// 16. That must not hide another in the second half.
	if p.Level == 16 && !combine.Carries(llr[half:], coded[half:], 1, bitsPerSymbol) {
		p.heldCCEs = 8
	}
	return dci, true
}

func (m *Monitor) decode(p *place, llr []float32, list int, checks []polar.Check) (DCI, bool) {
	payload, which, ok := m.decoder.Decode(p.code, llr, list, checks...)
	if !ok {
		return DCI{}, false
	}
	return UnpackDCI(payload, RNTI(checks[which].RNTI), m.dciRBs), true
}

// take reports a DCI, and closes the candidates that overlap its own.
func (m *Monitor) take(p *place, dci DCI, lanes []Lane) {
	m.found = append(m.found, Found{dci, p.Candidate, p.rbs})
	for i := range m.places {
		q := &m.places[i]
		q.taken = q.taken || q.FirstCCE < p.FirstCCE+p.heldCCEs && p.FirstCCE < q.FirstCCE+q.Level
	}
	if dci.RNTI == SIRNTI {
		m.remember(p, dci, lanes)
	}
}
