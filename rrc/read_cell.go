package rrc

import (
	"fmt"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/nr/rrcasn"
)

// readServingCell reads ServingCellConfigCommonSIB (TS 38.331 6.3.2).
func readServingCell(r *uper.Reader) *ServingCell {
	cell := &ServingCell{}
	fields := r.ExtensibleSequence(4)
	cell.readDownlink(r)
	if fields.Next() {
		cell.Uplink = peekUplink(*r)
		r.Skip(rrcasn.UplinkConfig)
	}
	fields.SkipNext(rrcasn.UplinkConfig) // supplementaryUplink
	fields.NextInt(0, 2)                 // n-TimingAdvanceOffset
	cell.SSBs = readSSBPositions(r)
	cell.SSBPeriodMs = r.Enum(rrcasn.SSBPeriodMs)
	if fields.Next() {
		cell.TDD = readTDD(r)
	}
	cell.SSBPowerDBm = r.Int(-60, 50)
	fields.End()
	return cell
}

// readDownlink reads DownlinkConfigCommonSIB.
func (c *ServingCell) readDownlink(r *uper.Reader) {
	downlink := r.ExtensibleSequence(0)
	c.Bands = readBands(r)
	c.OffsetToPointA = r.Int(0, 2199)
	c.Carriers = uper.ReadList(r, 1, 5, readCarrier)

	bwp := r.ExtensibleSequence(2)
	c.InitialBWP = readBWP(r)
	if bwp.Next() && r.Bool() { // setup, not release
		c.PDCCH = readPDCCH(r)
	}
	if bwp.Next() && r.Bool() {
		pdsch := r.ExtensibleSequence(1)
		if pdsch.Next() {
			c.TimeAllocations = uper.ReadList(r, 1, 16, readTimeAllocation)
		}
		pdsch.End()
	}
	bwp.End()

	bcch := r.ExtensibleSequence(0)
	c.ModificationCoeff = r.Enum(rrcasn.ModificationCoeff)
	bcch.End()
	c.Paging = readPaging(r)
	downlink.End()
}

func readBands(r *uper.Reader) (bands []int) {
	for range r.Int(1, 8) {
		fields := r.Sequence(2)
		if fields.Next() {
			bands = append(bands, r.Int(1, 1024))
		}
		fields.SkipNext(rrcasn.PmaxList)
	}
	return bands
}

// peekUplink reads the start of UplinkConfigCommonSIB from a copy of the Reader. It returns nil if it cannot.
func peekUplink(r uper.Reader) *Uplink {
	uplink := &Uplink{}
	frequency := r.ExtensibleSequence(4)
	if frequency.Next() {
		uplink.Bands = readBands(&r)
	}
	frequency.NextInt(0, 3279165) // absoluteFrequencyPointA
	uplink.Carriers = uper.ReadList(&r, 1, 5, readCarrier)
	frequency.NextInt(-30, 33) // p-Max
	frequency.Next()           // frequencyShift7p5khz
	frequency.End()
	r.ExtensibleSequence(3)
	if uplink.InitialBWP = readBWP(&r); r.Err() != nil {
		return nil
	}
	return uplink
}

func readSCS(r *uper.Reader) int {
	index := r.Index(len(rrcasn.SCSkHz) + 1)
	if index == len(rrcasn.SCSkHz) {
		r.Fail(fmt.Errorf("%w: a spare subcarrier spacing", ErrUnsupported))
		return 0
	}
	return rrcasn.SCSkHz[index]
}

func readCarrier(r *uper.Reader) Carrier {
	fields := r.ExtensibleSequence(0)
	carrier := Carrier{OffsetRBs: r.Int(0, 2199), SCSkHz: readSCS(r), RBs: r.Int(1, rrcasn.MaxRBs)}
	fields.End()
	return carrier
}

func readBWP(r *uper.Reader) BWP {
	const n = rrcasn.MaxRBs
	extendedCP := r.Bool()
	riv := r.Int(0, 37949) // TS 38.214 5.1.2.2.2
	start, length := riv%n, riv/n+1
	if start+length > n {
		start, length = n-1-start, n+2-length
	}
	return BWP{SCSkHz: readSCS(r), StartRB: start, RBs: length, ExtendedCP: extendedCP}
}

func readPDCCH(r *uper.Reader) PDCCH {
	fields := r.ExtensibleSequence(8)
	pdcch := PDCCH{CORESETZero: fields.NextInt(0, 15)}
	if fields.Next() {
		pdcch.CommonCORESET = readCORESET(r)
	}
	pdcch.SearchSpaceZero = fields.NextInt(0, 15)
	if fields.Next() {
		pdcch.SearchSpaces = uper.ReadList(r, 1, 4, readSearchSpace)
	}
	pdcch.SIB1SearchSpace = fields.NextInt(0, 39)
	pdcch.OtherSISearchSpace = fields.NextInt(0, 39)
	pdcch.PagingSearchSpace = fields.NextInt(0, 39)
	fields.NextInt(0, 39) // ra-SearchSpace
	if extension := fields.FirstExtension(); extension.Bool() {
		if first := readFirstOccasions(&extension); extension.Err() == nil {
			pdcch.FirstPagingOccasions = first
		}
	}
	return pdcch
}

func readCORESET(r *uper.Reader) *CORESET {
	fields := r.ExtensibleSequence(4)
	coreset := &CORESET{ID: r.Int(0, 11), RBGroups: r.Set(45), Symbols: r.Int(1, 3), Interleaved: !r.Bool(), BundleSize: 6}
	if coreset.Interleaved {
		mapping := r.Sequence(1)
		coreset.BundleSize = r.Enum(rrcasn.BundleSize)
		coreset.InterleaverSize = r.Enum(rrcasn.BundleSize)
		coreset.ShiftIndex = mapping.NextInt(0, rrcasn.MaxRBs-1)
	}
	coreset.WidebandPrecoding = r.Bool()
	fields.SkipNext(rrcasn.TCIStates)
	fields.SkipNext(rrcasn.TCIStates)
	fields.Next() // tci-PresentInDCI
	coreset.ScramblingID = fields.NextInt(0, 65535)
	fields.End()
	return coreset
}

func readSearchSpace(r *uper.Reader) SearchSpace {
	fields := r.Sequence(6)
	space := SearchSpace{ID: r.Int(0, 39), PeriodSlots: 1, DurationSlots: 1}
	if fields.Next() {
		space.CORESET = r.Int(0, 11)
	}
	if fields.Next() {
		space.PeriodSlots = r.Enum(rrcasn.SearchPeriodSlots)
		space.OffsetSlots = r.Index(space.PeriodSlots)
	}
	if fields.Next() {
		space.DurationSlots = r.Int(2, 2559)
	}
	if fields.Next() {
		space.FirstSymbols = r.Set(14)
	}
	if fields.Next() {
		for level := range space.Candidates {
			space.Candidates[level] = r.Enum(rrcasn.Candidates)
		}
	}
	fields.SkipNext(rrcasn.SearchSpaceType)
	return space
}

func readTimeAllocation(r *uper.Reader) TimeAllocation {
	var row TimeAllocation
	if r.Bool() {
		row.K0 = r.Int(0, 32)
	}
	row.MappingTypeB = r.Bool()
	row.SLIV = r.Int(0, 127)
	return row
}

func readPaging(r *uper.Reader) Paging {
	fields := r.ExtensibleSequence(1)
	paging := Paging{CycleFrames: r.Enum(rrcasn.PagingCycleFrames), FrameSpacing: r.Enum(rrcasn.PagingFrameSpacing)}
	paging.FrameOffset = r.Index(paging.FrameSpacing)
	paging.Occasions = r.Enum(rrcasn.PagingOccasions)
	if fields.Next() {
		paging.FirstOccasions = readFirstOccasions(r)
	}
	if extension := fields.FirstExtension(); extension.Bool() {
		if perSSB := extension.Int(2, 4); extension.Err() == nil {
			paging.OccasionsPerSSB = perSSB
		}
	}
	return paging
}

func readFirstOccasions(r *uper.Reader) []int {
	limit := r.Enum(rrcasn.FirstOccasionLimit)
	return uper.ReadList(r, 1, 4, func(r *uper.Reader) int { return r.Index(limit) })
}

func readSSBPositions(r *uper.Reader) []int {
	grouped := r.Bool()
	inGroup := r.Set(8)
	if !grouped {
		return inGroup
	}
	var all []int
	for _, group := range r.Set(8) {
		for _, index := range inGroup {
			all = append(all, 8*group+index)
		}
	}
	return all
}

func readTDD(r *uper.Reader) *TDD {
	fields := r.ExtensibleSequence(1)
	tdd := &TDD{SCSkHz: readSCS(r), Patterns: []TDDPattern{readTDDPattern(r)}}
	if fields.Next() {
		tdd.Patterns = append(tdd.Patterns, readTDDPattern(r))
	}
	fields.End()
	return tdd
}

func readTDDPattern(r *uper.Reader) TDDPattern {
	fields := r.ExtensibleSequence(0)
	pattern := TDDPattern{
		PeriodMicros:    r.Enum(rrcasn.TDDPeriodMicros),
		DownlinkSlots:   r.Int(0, 320),
		DownlinkSymbols: r.Int(0, 13),
		UplinkSlots:     r.Int(0, 320),
		UplinkSymbols:   r.Int(0, 13),
	}
	if extension := fields.FirstExtension(); extension.Bool() {
		pattern.PeriodMicros = extension.Enum(rrcasn.TDDLatePeriodMicros)
	}
	return pattern
}
