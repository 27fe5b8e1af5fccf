// Package combining receives NR's PDCCH and PDSCH below the SNR at which one
// transmission decodes. It joins the decoders of packages pdcch and pdsch to
// package combine, which decides what to add up.
package combining

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// The values of a combine.Stream's Kind.
const (
	SIB1 = iota
	OtherSI
)

func kindOf(dci pdcch.DCI) int {
	if dci.OtherSI {
		return OtherSI
	}
	return SIB1
}

// A PDCCH finds the DCIs of one CORESET.
type PDCCH struct {
	*pdcch.Coreset
	control    control
	grants     combine.Grants[pdcch.DCI]
	found      []pdcch.Found
	alone      int // how many of found decoded by themselves
	readings   []pdcch.Reading
	candidates []combine.Candidate
}

// NewPDCCH takes the arguments of pdcch.NewDecoder.
func NewPDCCH(c *pdcch.Coreset, pci phy.PCI, coreset0RBs int, spaces ...pdcch.CandidateCounts) *PDCCH {
	decoder := pdcch.NewDecoder(c, pci, coreset0RBs, spaces...)
	return &PDCCH{Coreset: c, control: control{decoder: decoder, pci: pci, coreset0RBs: coreset0RBs}}
}

// Inherit takes over the grants that an earlier PDCCH of the cell has learnt.
func (p *PDCCH) Inherit(old *PDCCH) { p.grants.Inherit(&old.grants) }

// Search returns the DCIs of an occasion in a slot of the frame; they are valid until the
// next call. For each stream it also draws on earlier occasions. A stream here is a series
// in which one grant may repeat: the same slot of each SIB1 period, or of each SI window.
func (p *PDCCH) Search(grid phy.Grid, slot, firstSymbol int, streams []combine.Stream) []pdcch.Found {
	p.found = append(p.found[:0], p.control.decoder.Decode(grid, slot, firstSymbol)...)
	p.alone = len(p.found)
	for _, f := range p.found {
		if f.RNTI == pdcch.SIRNTI {
			p.grants.Learn(&p.control, f.DCI, kindOf(f.DCI), position(f.Candidate, firstSymbol), streams)
		}
	}
	if len(streams) > 0 {
		p.readings = p.control.decoder.AppendReadings(p.readings[:0])
	}
	for _, s := range streams {
		if !slices.ContainsFunc(p.found, func(f pdcch.Found) bool { return f.RNTI == pdcch.SIRNTI && kindOf(f.DCI) == s.Kind }) {
			p.searchWeak(firstSymbol, s)
		}
	}
	return p.found
}

// Guessed reports whether a DCI of the last Search was drawn from earlier occasions, and so may not have been sent.
func (p *PDCCH) Guessed(found pdcch.Found) bool {
	return slices.ContainsFunc(p.found[p.alone:], func(f pdcch.Found) bool { return f.Candidate == found.Candidate })
}

func (p *PDCCH) searchWeak(firstSymbol int, s combine.Stream) {
	p.candidates = p.candidates[:0]
	for _, r := range p.readings {
		p.candidates = append(p.candidates, combine.Candidate{Position: position(r.Candidate, firstSymbol), Score: r.DMRSScore, Taken: r.Occupied})
	}
	dci, index := p.grants.Find(&p.control, p.candidates, s)
	if index < 0 {
		return
	}
	held := p.readings[index]
	p.found = append(p.found, pdcch.Found{DCI: dci, Candidate: held.Candidate, RBs: held.RBs})
	for i := range p.readings {
		r := &p.readings[i]
		r.Occupied = r.Occupied || r.Overlaps(held.Candidate)
	}
}

func position(c pdcch.Candidate, firstSymbol int) combine.Position {
	return combine.Position{Symbol: firstSymbol, Level: c.Level, FirstCCE: c.FirstCCE}
}

// control is a pdcch.Decoder as a combine.Control.
type control struct {
	decoder     *pdcch.Decoder
	pci         phy.PCI
	coreset0RBs int
	coded       []byte
}

func (c *control) GrantBits() int { return pdcch.BitsWithCRC(c.coreset0RBs) }

func (c *control) Demodulate(at combine.Position) combine.Soft {
	s := c.decoder.Demodulate(pdcch.Candidate{Level: at.Level, FirstCCE: at.FirstCCE})
	return combine.Soft{LLR: s.LLR, InformationBits: s.InformationBits, Elements: s.Elements, PilotSum: s.DMRSSum, PilotEnergy: s.DMRSEnergy}
}

// DecodeSum takes SI-RNTI only, since a Short Message must never be guessed. The 15
// reserved bits are a further check on so many tries. TestOnlyPlainGrantsAreGuessed holds both.
func (c *control) DecodeSum(sum []float32, kind int) (pdcch.DCI, bool) {
	dci, ok := c.decoder.DecodeSoft(sum, pdcch.SIRNTI)
	return dci, ok && kindOf(dci) == kind && dci.Reserved == 0
}

func (c *control) Encode(word *combine.CodeWord, dci pdcch.DCI, level int) {
	c.coded = vec.Resized(c.coded, level*pdcch.BitsPerCCE)
	word.Plain, word.Symbols = vec.Resized(word.Plain, len(c.coded)/2), vec.Resized(word.Symbols, len(c.coded)/2)
	_ = dci.Encode(c.coded, c.coreset0RBs) // it was decoded at this level, so the code exists
	seq.Modulate(word.Plain, c.coded)
	gold := seq.NewGold(pdcch.ScramblingInit(c.pci))
	gold.Scramble(c.coded)
	seq.Modulate(word.Symbols, c.coded)
}
