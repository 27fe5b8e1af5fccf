package sim

import (
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
)

const highestMCS = 9 // the last with QPSK

// A grid says which resources of a slot are taken.
type grid struct {
	used   [pdsch.MaxRBs]pdsch.SymbolSet
	ssb    pdsch.SymbolSet
	uplink pdsch.SymbolSet
	// control holds the symbols that are kept from the PDSCH for PDCCHs.
	control pdsch.SymbolSet
}

// A request is all that decides where a block goes.
type request struct {
	grid    grid
	sib1    bool
	bytes   int
	coreset pdsch.SymbolSet
}

type placement struct {
	grant      pdsch.Grant
	allocation pdsch.Allocation
}

// A placer finds room for PDCCHs and PDSCHs.
type placer struct {
	cell      *cell
	grants    Grants
	oversized bool                   // blocks may exceed the limit
	known     map[request]*placement // a cell meets the same few requests for ever
	rbs       []int
}

func (p *placer) underSSB(rb int) bool {
	return rb >= p.cell.zero.SSBFirstRB && rb < p.cell.zero.SSBEndRB
}

// findCandidate returns a candidate that is free at an occasion.
func (p *placer) findCandidate(g *grid, ch *channel, symbols pdsch.SymbolSet) (pdcch.Candidate, bool) {
	for _, candidate := range ch.candidates {
		taken := g.uplink
		p.rbs = ch.coreset.AppendPilotRBs(p.rbs[:0], candidate)
		for _, rb := range p.rbs {
			taken |= g.used[rb]
			if p.underSSB(rb) {
				taken |= g.ssb
			}
		}
		if taken&symbols == 0 {
			return candidate, true
		}
	}
	return pdcch.Candidate{}, false
}

func (p *placer) takeCandidate(g *grid, ch *channel, candidate pdcch.Candidate, symbols pdsch.SymbolSet) {
	p.rbs = ch.coreset.AppendPilotRBs(p.rbs[:0], candidate)
	for _, rb := range p.rbs {
		g.used[rb] |= symbols
	}
	g.control |= symbols
}

// findBlock returns the first row, lowest MCS and lowest RBs that hold a block, or nil.
func (p *placer) findBlock(r request) *placement {
	const maxKnown = 1024
	found, known := p.known[r]
	if !known {
		if len(p.known) >= maxKnown {
			clear(p.known)
		}
		found = p.search(&r)
		p.known[r] = found
	}
	return found
}

func (p *placer) search(r *request) *placement {
	config := &p.cell.otherSI.config
	if r.sib1 {
		config = &p.cell.sib1.config
	}
	for index := range 16 {
		row, err := config.TimeRow(index)
		symbols := pdsch.SymbolRange(row.FirstSymbol, row.Symbols)
		if err != nil || symbols&(r.grid.uplink|r.grid.control) != 0 || !p.allows(r, index, row) {
			continue
		}
		for mcs := p.grants.MCS; mcs <= highestMCS; mcs++ {
			grant := pdsch.Grant{Time: index, MCS: mcs, Interleaved: p.grants.Interleaved, Coreset: r.coreset}
			if found := p.searchRBs(r, config, grant); found != nil {
				return found
			}
		}
	}
	return nil
}

func (p *placer) allows(r *request, index int, row pdsch.TimeRow) bool {
	if row.SlotOffset == 0 && r.coreset>>row.FirstSymbol != 0 {
		return false // it would start before its DCI has ended
	}
	if p.grants.TimeRow != nil && !r.sib1 {
		return index == *p.grants.TimeRow
	}
	return p.grants.MappingType == "" || row.TypeB == (p.grants.MappingType == "B")
}

func (p *placer) searchRBs(r *request, config *pdsch.Config, grant pdsch.Grant) *placement {
	for count := 1; count <= config.Size; count++ {
		for first := 0; first+count <= config.Size; first++ {
			grant.Frequency = pdsch.EncodeRIV(first, count, config.Size)
			a, err := config.Allocate(grant)
			if err != nil || a.TBSize > pdsch.MaxSIBits && !p.oversized {
				return nil
			}
			if a.TBSize < 8*r.bytes {
				break
			}
			if p.fit(r, &a) {
				return &placement{grant, a}
			}
			if first+count == config.Size {
				return nil
			}
		}
	}
	return nil
}

// fit reports whether an allocation is free, and takes the SSB out of it. SIB1
// must keep clear of the SSB, and other SI must keep its DM-RS clear (TS 38.214 5.1.4).
func (p *placer) fit(r *request, a *pdsch.Allocation) bool {
	symbols := pdsch.SymbolRange(a.FirstSymbol, a.Symbols)
	clearOfSSB := a.DMRSSymbols
	if r.sib1 {
		clearOfSSB = symbols
	}
	for _, prb := range a.PRBs() {
		if prb >= p.cell.zero.Size() || r.grid.used[prb]&symbols != 0 || p.underSSB(prb) && r.grid.ssb&clearOfSSB != 0 {
			return false
		}
	}
	a.Reserve(p.cell.zero.SSBFirstRB, p.cell.zero.SSBEndRB, r.grid.ssb)
	const crcBits, highestRate = 16, 0.85
	return float64(a.TBSize+crcBits) <= highestRate*float64(a.CodedBits())
}

func (g *grid) takeBlock(a *pdsch.Allocation) {
	for _, prb := range a.PRBs() {
		g.used[prb] |= pdsch.SymbolRange(a.FirstSymbol, a.Symbols)
	}
}
