package rrcenc

import (
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/nr/rrcasn"
	"github.com/pwsrx/pwsrx/rrc"
)

// writeServingCell writes a ServingCellConfigCommonSIB of FR1.
func writeServingCell(w *uper.Writer, cell *rrc.ServingCell) {
	w.Bools(notExtended, cell.Uplink != nil, false, false, cell.TDD != nil)
	writeDownlink(w, cell)
	if cell.Uplink != nil {
		writeUplink(w, cell.Uplink)
	}
	w.Bools(false) // no groupPresence
	w.Set("ssb-PositionsInBurst", cell.SSBs, 8)
	w.Enum("ssb-PeriodicityServingCell", cell.SSBPeriodMs, rrcasn.SSBPeriodMs)
	if tdd := cell.TDD; tdd != nil {
		w.Bools(notExtended)
		w.Int("the number of TDD patterns", len(tdd.Patterns), 1, 2) // whether pattern2 is present
		w.Enum("referenceSubcarrierSpacing", tdd.SCSkHz, rrcasn.SCSkHz)
		for _, pattern := range tdd.Patterns {
			writeTDDPattern(w, pattern)
		}
	}
	w.Int("ss-PBCH-BlockPower", cell.SSBPowerDBm, -60, 50)
}

func writeBands(w *uper.Writer, bands []int) {
	uper.WriteList(w, "bands", bands, 1, 8, func(w *uper.Writer, band int) {
		w.Bools(true, false)
		w.Int("freqBandIndicatorNR", band, 1, 1024)
	})
}

func writeCarriers(w *uper.Writer, carriers []rrc.Carrier) {
	uper.WriteList(w, "carriers", carriers, 1, 5, func(w *uper.Writer, carrier rrc.Carrier) {
		w.Bools(notExtended)
		w.Int("offsetToCarrier", carrier.OffsetRBs, 0, 2199)
		w.Enum("a carrier's subcarrierSpacing", carrier.SCSkHz, rrcasn.SCSkHz)
		w.Int("carrierBandwidth", carrier.RBs, 1, rrcasn.MaxRBs)
	})
}

func writeUplink(w *uper.Writer, uplink *rrc.Uplink) {
	w.Bools(notExtended, len(uplink.Bands) > 0, false, false, false)
	if len(uplink.Bands) > 0 {
		writeBands(w, uplink.Bands)
	}
	writeCarriers(w, uplink.Carriers)
	w.Bools(notExtended, false, false, false) // initialUplinkBWP, with no channels
	writeBWP(w, uplink.InitialBWP)
	w.Bits(0, 3) // timeAlignmentTimerCommon
}

func writeDownlink(w *uper.Writer, cell *rrc.ServingCell) {
	w.Bools(notExtended)
	writeBands(w, cell.Bands)
	w.Int("offsetToPointA", cell.OffsetToPointA, 0, 2199)
	writeCarriers(w, cell.Carriers)

	w.Bools(notExtended, true, true) // initialDownlinkBWP
	writeBWP(w, cell.InitialBWP)
	w.Bools(true) // setup
	writePDCCH(w, cell)
	w.Bools(true, notExtended, len(cell.TimeAllocations) > 0)
	if len(cell.TimeAllocations) > 0 {
		uper.WriteList(w, "PDSCH time allocations", cell.TimeAllocations, 1, 16, writeTimeAllocation)
	}

	w.Bools(notExtended) // bcch-Config
	w.Enum("modificationPeriodCoeff", cell.ModificationCoeff, rrcasn.ModificationCoeff)
	writePaging(w, cell)
}

func writeBWP(w *uper.Writer, bwp rrc.BWP) {
	const n = rrcasn.MaxRBs
	if bwp.StartRB < 0 || bwp.RBs < 1 || bwp.StartRB+bwp.RBs > n {
		w.Fail(fmt.Errorf("the initial BWP has %d resource blocks from %d, and must lie within %d", bwp.RBs, bwp.StartRB, n))
	}
	riv := n*(bwp.RBs-1) + bwp.StartRB // TS 38.214 5.1.2.2.2
	if bwp.RBs-1 > n/2 {
		riv = n*(n-bwp.RBs+1) + n - 1 - bwp.StartRB
	}
	w.Bools(bwp.ExtendedCP)
	w.Int("locationAndBandwidth", riv, 0, 37949)
	w.Enum("the initial BWP's subcarrierSpacing", bwp.SCSkHz, rrcasn.SCSkHz)
}

func writePDCCH(w *uper.Writer, cell *rrc.ServingCell) {
	pdcch := cell.PDCCH
	extended := len(pdcch.FirstPagingOccasions) > 0
	w.Bools(extended, pdcch.CORESETZero != nil, pdcch.CommonCORESET != nil, pdcch.SearchSpaceZero != nil,
		len(pdcch.SearchSpaces) > 0, pdcch.SIB1SearchSpace != nil, pdcch.OtherSISearchSpace != nil,
		pdcch.PagingSearchSpace != nil, false)
	w.OptionalInt("controlResourceSetZero", pdcch.CORESETZero, 0, 15)
	if pdcch.CommonCORESET != nil {
		writeCORESET(w, pdcch.CommonCORESET)
	}
	w.OptionalInt("searchSpaceZero", pdcch.SearchSpaceZero, 0, 15)
	if len(pdcch.SearchSpaces) > 0 {
		uper.WriteList(w, "search spaces", pdcch.SearchSpaces, 1, 4, writeSearchSpace)
	}
	w.OptionalInt("searchSpaceSIB1", pdcch.SIB1SearchSpace, 0, 39)
	w.OptionalInt("searchSpaceOtherSystemInformation", pdcch.OtherSISearchSpace, 0, 39)
	w.OptionalInt("pagingSearchSpace", pdcch.PagingSearchSpace, 0, 39)
	if extended {
		w.FirstExtension(1, func(w *uper.Writer) { writeFirstOccasions(w, cell, pdcch.FirstPagingOccasions) })
	}
}

func writeCORESET(w *uper.Writer, coreset *rrc.CORESET) {
	w.Bools(notExtended, false, false, false, coreset.ScramblingID != nil)
	w.Int("controlResourceSetId", coreset.ID, 0, 11)
	w.Set("frequencyDomainResources", coreset.RBGroups, 45)
	w.Int("the CORESET's duration", coreset.Symbols, 1, 3)
	w.Bools(!coreset.Interleaved)
	if coreset.Interleaved {
		w.Bools(coreset.ShiftIndex != nil)
		w.Enum("reg-BundleSize", coreset.BundleSize, rrcasn.BundleSize)
		w.Enum("interleaverSize", coreset.InterleaverSize, rrcasn.BundleSize)
		w.OptionalInt("shiftIndex", coreset.ShiftIndex, 0, rrcasn.MaxRBs-1)
	}
	w.Bools(coreset.WidebandPrecoding)
	w.OptionalInt("pdcch-DMRS-ScramblingID", coreset.ScramblingID, 0, 65535)
}

func writeSearchSpace(w *uper.Writer, space rrc.SearchSpace) {
	w.Bools(true, true, space.DurationSlots > 1, true, true, true)
	w.Int("searchSpaceId", space.ID, 0, 39)
	w.Int("a search space's controlResourceSetId", space.CORESET, 0, 11)
	w.Enum("a search space's period", space.PeriodSlots, rrcasn.SearchPeriodSlots)
	w.Int("a search space's offset", space.OffsetSlots, 0, space.PeriodSlots-1)
	if space.DurationSlots > 1 {
		w.Int("a search space's duration", space.DurationSlots, 2, 2559)
	}
	w.Set("monitoringSymbolsWithinSlot", space.FirstSymbols, 14)
	for _, candidates := range space.Candidates {
		w.Enum("nrofCandidates", candidates, rrcasn.Candidates)
	}
	w.Bools(false, true, false, false, false, false, notExtended) // common, with DCI 0_0 and 1_0 only
}

func writeTimeAllocation(w *uper.Writer, row rrc.TimeAllocation) {
	w.Bools(row.K0 != 0)
	if row.K0 != 0 {
		w.Int("k0", row.K0, 0, 32)
	}
	w.Bools(row.MappingTypeB)
	w.Int("startSymbolAndLength", row.SLIV, 0, 127)
}

func writePaging(w *uper.Writer, cell *rrc.ServingCell) {
	paging := cell.Paging
	extended := paging.OccasionsPerSSB > 1
	w.Bools(extended, len(paging.FirstOccasions) > 0)
	w.Enum("defaultPagingCycle", paging.CycleFrames, rrcasn.PagingCycleFrames)
	w.Enum("the spacing of paging frames", paging.FrameSpacing, rrcasn.PagingFrameSpacing)
	w.Int("the paging frame offset", paging.FrameOffset, 0, paging.FrameSpacing-1)
	w.Enum("the number of paging occasions", paging.Occasions, rrcasn.PagingOccasions)
	if len(paging.FirstOccasions) > 0 {
		writeFirstOccasions(w, cell, paging.FirstOccasions)
	}
	if extended {
		w.FirstExtension(1, func(w *uper.Writer) {
			w.Int("nrofPDCCH-MonitoringOccasionPerSSB-InPO", paging.OccasionsPerSSB, 2, 4)
		})
	}
}

// writeFirstOccasions takes the alternative that is named for the cell's
// numerology and paging frames, or a later one if the values need it.
func writeFirstOccasions(w *uper.Writer, cell *rrc.ServingCell, first []int) {
	const name = "firstPDCCH-MonitoringOccasionOfPO"
	symbols := 140 * cell.InitialBWP.SCSkHz / 15 * cell.Paging.FrameSpacing
	limits := rrcasn.FirstOccasionLimit
	index, _ := slices.BinarySearch(limits, max(symbols, slices.Max(first)+1))
	limit := limits[min(index, len(limits)-1)]
	w.Enum(name, limit, limits)
	uper.WriteList(w, "values of "+name, first, 1, 4, func(w *uper.Writer, value int) { w.Int(name, value, 0, limit-1) })
}

func writeTDDPattern(w *uper.Writer, pattern rrc.TDDPattern) {
	const name = "dl-UL-TransmissionPeriodicity in microseconds"
	extended := slices.Contains(rrcasn.TDDLatePeriodMicros, pattern.PeriodMicros)
	w.Bools(extended)
	if extended {
		w.Bits(0, 3) // a UE ignores it
	} else {
		w.Enum(name, pattern.PeriodMicros, rrcasn.TDDPeriodMicros)
	}
	w.Int("nrofDownlinkSlots", pattern.DownlinkSlots, 0, 320)
	w.Int("nrofDownlinkSymbols", pattern.DownlinkSymbols, 0, 13)
	w.Int("nrofUplinkSlots", pattern.UplinkSlots, 0, 320)
	w.Int("nrofUplinkSymbols", pattern.UplinkSymbols, 0, 13)
	if extended {
		w.FirstExtension(1, func(w *uper.Writer) { w.Enum(name, pattern.PeriodMicros, rrcasn.TDDLatePeriodMicros) })
	}
}
