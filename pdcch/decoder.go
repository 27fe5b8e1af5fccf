package pdcch

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/polar"
)

const (
	// listSize is the polar list that 3GPP assumed when it gave the DCI its 24-bit CRC.
	listSize = 8
	// minDMRSScore rejects a candidate whose DM-RS looks like noise, so that it is not decoded:
	// each try has a small chance of a false CRC pass. Noise reaches it at most once in 300
	// candidates. TestNoiseRarelyReachesTheCRC holds the value.
	minDMRSScore = 7
	// maxShortfall rejects a word of the list that is e^20 times less likely than the best;
	// a soft bit here is 2√2 nats. The list holds such words when a clear PDCCH is for an RNTI
	// near ours, as RA-RNTI 1 is. TestAnotherRNTIIsNotTakenForOurs holds it.
	maxShortfall = 20 / (2 * math.Sqrt2)
	maxLevel     = 16
)

// Found is a DCI and the place of its PDCCH.
type Found struct {
	DCI
	Candidate Candidate
	RBs       []int // ascending; they must not be changed
}

// A Reading is what Decode saw of one candidate.
type Reading struct {
	Candidate
	RBs []int // ascending; they must not be changed
	// DMRSScore says how plainly the candidate's DM-RS is there. On noise it is about
	// exponential with a mean of 1; on a PDCCH it rises with the SNR and the level.
	DMRSScore float32
	// Occupied is set if it shares a CCE with a PDCCH that was found.
	Occupied bool
}

// Soft is a demodulated candidate.
type Soft struct {
	// LLR holds the descrambled soft bits; positive means 0. Those of repeats can be added.
	LLR []float32
	// InformationBits is what the estimated SNR lets them carry.
	InformationBits float64
	// Elements holds the data's resource elements as they were received.
	Elements []complex64
	// DMRSSum is the received DM-RS's correlation with what was sent, and DMRSEnergy its energy.
	DMRSSum    complex64
	DMRSEnergy float32
}

// A place is a candidate, with what decoding it needs.
type place struct {
	Reading
	bundles []int
	code    *polar.Code

	// Of the present occasion:
	rank     float32
	pilots   channel.Bin
	heldCCEs int // from its first on, by the PDCCH that it showed
}

// A Decoder blindly decodes the candidates of one CORESET, for SI-RNTI and P-RNTI.
// It is not safe for concurrent use.
type Decoder struct {
	coreset     *Coreset
	pci         phy.PCI
	coreset0RBs int
	places      []place
	order       []*place
	polar       *polar.Decoder

	grid        phy.Grid
	firstSymbol int
	dmrs        []complex64
	bins        []channel.Bin // from RB 0 up
	bundles     []bundle
	found       []Found

	estimator  channel.Estimator
	ownBins    []channel.Bin
	h          []complex64
	data, soft []complex64
	coded      [maxLevel * BitsPerCCE]byte
}

// NewDecoder returns a Decoder for the candidates of some search spaces, in a cell whose
// CORESET#0 has a Size of coreset0RBs. The CORESET is one from Coreset0 or Zero.Common.
func NewDecoder(c *Coreset, pci phy.PCI, coreset0RBs int, spaces ...CandidateCounts) *Decoder {
	bins := DMRSPerREG * (c.RBs[len(c.RBs)-1] + 1)
	d := &Decoder{
		coreset: c, pci: pci, coreset0RBs: coreset0RBs, polar: polar.NewDecoder(),
		dmrs: make([]complex64, bins), bins: make([]channel.Bin, bins),
		ownBins: make([]channel.Bin, bins), h: make([]complex64, bins),
		bundles: make([]bundle, len(c.RBs)/c.BundleRBs()),
	}
	for _, counts := range spaces {
		for _, candidate := range c.Candidates(counts) {
			code, err := polar.NewCode(dciSize(coreset0RBs), BitsPerCCE*candidate.Level)
			if err != nil || d.place(candidate) != nil {
				continue
			}
			p := place{Reading: Reading{Candidate: candidate, RBs: c.AppendRBs(nil, candidate)}, code: code}
			for i := 0; i < len(p.RBs); i += c.BundleRBs() {
				p.bundles = append(p.bundles, slices.Index(c.RBs, p.RBs[i])/c.BundleRBs())
			}
			d.places = append(d.places, p)
		}
	}
	return d
}

func (d *Decoder) place(candidate Candidate) *place {
	for i := range d.places {
		if d.places[i].Candidate == candidate {
			return &d.places[i]
		}
	}
	return nil
}

// Decode returns the DCIs of the occasion at a symbol of a slot of the frame. They are
// valid until the next call. The grid's rows must reach the CORESET's highest RB.
func (d *Decoder) Decode(grid phy.Grid, slot, firstSymbol int) []Found {
	d.grid, d.firstSymbol, d.found, d.order = grid, firstSymbol, d.found[:0], d.order[:0]
	d.readDMRS(slot)
	for i := range d.places {
		if p := &d.places[i]; d.score(p) > minDMRSScore {
			d.order = append(d.order, p)
		}
	}
	slices.SortStableFunc(d.order, func(a, b *place) int { return cmp.Compare(b.rank, a.rank) })
	// The cheap decoder goes first: what it finds rules out the candidates that overlap it.
	for _, list := range [...]int{1, listSize} {
		for _, p := range d.order {
			if p.Occupied {
				continue
			}
			if dci, ok := d.decodeCandidate(p, list); ok {
				d.take(p, dci)
			}
		}
	}
	return d.found
}

// decodeCandidate also guards the Short Message, which has no check after this one:
// neither noise nor another UE's PDCCH may pass for one by a lucky CRC.
func (d *Decoder) decodeCandidate(p *place, list int) (DCI, bool) {
	soft := d.equalise(p)
	// TestTooLittleInformationIsNotDecoded holds this.
	if combine.Hopeless(soft.InformationBits, BitsWithCRC(d.coreset0RBs)) {
		return DCI{}, false
	}
	dci, ok := d.decodeBits(p.code, soft.LLR, list, SIRNTI.check(), PRNTI.check())
	if !ok || dci.RNTI != PRNTI && p.Level < maxLevel {
		return dci, ok
	}
	coded, half := d.coded[:len(soft.LLR)], len(soft.LLR)/2
	p.code.Encode(coded, dci.pack(d.coreset0RBs), dci.RNTI.check())
	bitsPerSymbol := soft.InformationBits / float64(half)
	// TestShortMessageMustAgreeWithItsSoftBits holds this.
	if dci.RNTI == PRNTI && !combine.Carries(soft.LLR, coded, 1, bitsPerSymbol) {
		return dci, false
	}
	// Levels 8 and 16 repeat one code word, so a PDCCH of 8 also decodes as one of
	// 16. That must not hide another in the second half.
	if p.Level == maxLevel && !combine.Carries(soft.LLR[half:], coded[half:], 1, bitsPerSymbol) {
		p.heldCCEs = maxLevel / 2
	}
	return dci, true
}

// decodeBits checks the CRC, which TestAnotherRNTIFailsTheCRC holds.
func (d *Decoder) decodeBits(code *polar.Code, llr []float32, list int, checks ...polar.Check) (DCI, bool) {
	payload, which, ok := d.polar.Decode(code, llr, list, checks...)
	if !ok || d.polar.Shortfall() > maxShortfall {
		return DCI{}, false
	}
	return unpackDCI(payload, RNTI(checks[which].RNTI), d.coreset0RBs), true
}

// take reports a DCI, and closes the candidates that overlap its own.
func (d *Decoder) take(p *place, dci DCI) {
	d.found = append(d.found, Found{dci, p.Candidate, p.RBs})
	held := Candidate{Level: p.heldCCEs, FirstCCE: p.FirstCCE}
	for i := range d.places {
		q := &d.places[i]
		q.Occupied = q.Occupied || q.Overlaps(held)
	}
}

// AppendReadings appends what the last Decode saw of each candidate. With Demodulate and
// DecodeSoft, it lets a caller add up PDCCHs that are too weak to decode alone.
func (d *Decoder) AppendReadings(readings []Reading) []Reading {
	for i := range d.places {
		readings = append(readings, d.places[i].Reading)
	}
	return readings
}

// Demodulate reads a candidate from the grid of the last Decode. The result is valid until
// either is called again. It is empty for a candidate that is in none of the search spaces.
func (d *Decoder) Demodulate(candidate Candidate) Soft {
	p := d.place(candidate)
	if p == nil || d.grid == nil {
		return Soft{}
	}
	return d.equalise(p)
}

// DecodeSoft returns the DCI for an RNTI in the soft bits of one candidate, or in a
// sum of them. It leaves out the tests of the DM-RS, so noise passes once in two million tries.
func (d *Decoder) DecodeSoft(llr []float32, rnti RNTI) (DCI, bool) {
	for i := range d.places {
		if p := &d.places[i]; p.Level*BitsPerCCE == len(llr) {
			return d.decodeBits(p.code, llr, listSize, rnti.check())
		}
	}
	return DCI{}, false
}
