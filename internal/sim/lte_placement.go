package sim

import (
	"cmp"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/mapper"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
)

// highestCodeRate is the most that a block is sent at where a lower rate finds no room.
const highestCodeRate = 0.85

// An lteShape is a subframe's layout: its control region, and what is left for the PDSCH.
type lteShape struct {
	mapper.Subframe
	cces  int
	place pdsch.Place
}

// An lteGrant is a PDCCH, and the block that it grants.
type lteGrant struct {
	candidate pdcch.Candidate
	dci       pdcch.DCI
	payload   []byte
	rvError   int // is added to the DCI's redundancy version for the block
}

// An ltePlacer finds room for PDCCHs and PDSCHs. It keeps its answers, since a
// cell meets the same few requests for ever.
type ltePlacer struct {
	cell       *lteCell
	settings   *LTE
	candidates []pdcch.Candidate // in the order in which to try them
	shapes     map[mapper.Subframe]*lteShape
	known      map[lteRequest]pdcch.DCI
}

// An lteRequest is all that decides where a block goes.
type lteRequest struct {
	shape           *lteShape
	bytes, firstVRB int
}

func newLTEPlacer(cell *lteCell, s *Site) ltePlacer {
	candidates := slices.Clone(pdcch.CommonCandidates[:])
	if s.Grants.AggregationLevel > 4 {
		slices.SortStableFunc(candidates, func(a, b pdcch.Candidate) int { return b.Level - a.Level })
	}
	return ltePlacer{cell, &s.LTE, candidates, map[mapper.Subframe]*lteShape{}, map[lteRequest]pdcch.DCI{}}
}

// shape returns the layout of a subframe. Its CFI is the wanted one, or the
// nearest that the standard allows (TS 36.211 Table 6.7-1) and that has room for
// two PDCCHs.
func (p *ltePlacer) shape(wanted mapper.Subframe) *lteShape {
	if shape := p.shapes[wanted]; shape != nil {
		return shape
	}
	c, shape := p.cell, &lteShape{Subframe: wanted}
	p.shapes[wanted] = shape
	if c.Kind(c.tdd, wanted.Number) == frame.Uplink {
		return shape
	}
	region := pdcch.Region{CFI: wanted.CFI, Short: wanted.MBSFN || pdcch.ShortRegion(c.Config, wanted.Number)}
	region.PHICHFactor, _ = c.PHICHFactor(c.tdd, wanted.Number)
	least := region.PHICHSymbols(c.Config)
	if wanted.MBSFN && c.Ports == 4 {
		least = 2
	}
	cces := func() int { return len(region.Elements(c.Config)) / pdcch.ElementsPerCCE }
	for region.CFI < pdcch.MaxCFI && (region.Symbols(c.Config) < least || cces() < 2*4) {
		region.CFI++
	}
	for region.Short && region.Symbols(c.Config) > 2 {
		region.CFI--
	}
	shape.CFI, shape.cces = region.CFI, cces()
	shape.place = pdsch.Place{Subframe: wanted.Number, FirstSymbol: region.Symbols(c.Config), EndSymbol: c.DownlinkSymbols(c.tdd, wanted.Number)}
	return shape
}

// place adds a grant to a subframe, above those that it has, and returns it or nil.
func (p *ltePlacer) place(slot *Slot, rnti frame.RNTI, payload []byte) *lteGrant {
	request := lteRequest{slot.shape, len(payload), p.settings.FirstVRB}
	if own := p.settings.SIB1FirstVRB; own != nil && rnti == frame.SIRNTI && schedule.IsSIB1(slot.SFN*frame.SubframesPerFrame+slot.Number) {
		request.firstVRB = *own
	}
	for _, earlier := range slot.grants {
		request.firstVRB = earlier.dci.FirstVRB + earlier.dci.VRBs
	}
	dci, known := p.known[request]
	if !known {
		dci = p.search(request)
		p.known[request] = dci
	}
	free := slices.IndexFunc(p.candidates, func(c pdcch.Candidate) bool {
		return c.FirstCCE+c.Level <= slot.shape.cces && !slices.ContainsFunc(slot.grants, func(g lteGrant) bool {
			return c.FirstCCE < g.candidate.FirstCCE+g.candidate.Level && g.candidate.FirstCCE < c.FirstCCE+c.Level
		})
	})
	if free < 0 || dci.VRBs == 0 {
		return nil
	}
	dci.RNTI = rnti
	padded := make([]byte, dci.Bits/8)
	copy(padded, payload)
	slot.grants = append(slot.grants, lteGrant{candidate: p.candidates[free], dci: dci, payload: padded})
	return &slot.grants[len(slot.grants)-1]
}

// format returns the format of the cell's DCIs, and the sizes of block that it can grant.
func (p *ltePlacer) format() (pdcch.Format, []int) {
	if p.settings.Format == "1C" {
		return pdcch.Format1C, pdsch.Sizes1C[:]
	}
	return pdcch.Format1A, slices.Sorted(slices.Values(slices.Concat(pdsch.Sizes1A[0][:], pdsch.Sizes1A[1][:])))
}

// search returns the smallest block that holds the bytes, in the fewest VRBs that
// reach the code rate, or else in the most that there are. It has no VRBs if there is no room.
func (p *ltePlacer) search(r lteRequest) (found pdcch.DCI) {
	const crcBits = 24
	format, sizes := p.format()
	size, _ := slices.BinarySearch(sizes, 8*r.bytes)
	if size == len(sizes) || r.shape.place.EndSymbol <= frame.ShortestDwPTS {
		return found
	}
	dci := pdcch.DCI{RNTI: frame.SIRNTI, Format: format, Grant: pdsch.Grant{
		Distributed: p.settings.Distributed || format == pdcch.Format1C, SecondGap: p.settings.SecondGap, Bits: sizes[size],
	}}
	var elements []frame.Element
	// Format 1C can name only some starts and lengths, which Pack knows.
	for dci.FirstVRB = r.firstVRB; dci.FirstVRB < p.cell.PRBs && elements == nil; dci.FirstVRB++ {
		for dci.VRBs = 1; dci.Fits(p.cell.PRBs); dci.VRBs++ {
			if _, err := dci.Pack(p.cell.Config); err != nil {
				continue
			}
			elements = pdsch.AppendElements(elements[:0], p.cell.Config, r.shape.place, dci.Grant)
			rate := float64(dci.Bits+crcBits) / float64(2*cmp.Or(len(elements), 1))
			if rate <= highestCodeRate {
				found = dci
			}
			if rate <= p.settings.CodeRate {
				break
			}
		}
	}
	return found
}
