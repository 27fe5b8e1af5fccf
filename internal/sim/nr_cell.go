package sim

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/rrc"
)

// A cell holds what does not change while a scenario runs.
type cell struct {
	Cell
	raster     phy.RasterPoint
	standalone bool // it has a CORESET#0, and so a SIB1
	zero       pdcch.Zero
	mib        rrc.MIB
	serving    rrc.ServingCell

	sib1, otherSI, paging channel
}

// A channel is where one kind of DCI is sent, and how its grants are read.
type channel struct {
	coreset    *pdcch.Coreset
	candidates []pdcch.Candidate // in the order in which to try them
	config     pdsch.Config
}

func newCell(s *Scenario) (*cell, error) {
	c := &cell{Cell: s.Cell, standalone: s.Cell.KSSB < 24}
	band, err := c.findRasterPoint()
	if err != nil {
		return nil, err
	}
	if err := c.placeCoreset0(band); err != nil {
		return nil, err
	}
	c.mib = rrc.MIB{
		SCSkHz: int(c.zero.SCS), SubcarrierOffset: c.KSSB % 16, DMRSTypeAPosition: c.TypeAPosition,
		CORESETZero: c.Coreset0, SearchSpaceZero: c.SearchSpace0, Barred: s.Faults.Barred, IntraFreqReselection: true,
	}
	if err := c.describe(s, band); err != nil {
		return nil, err
	}
	return c, c.openChannels(s)
}

func (c *cell) findRasterPoint() (phy.Band, error) {
	band, known := phy.BandByNumber(c.Band)
	if !known || band.SharedSpectrum {
		return band, fmt.Errorf("cell.band is %d: give a licensed FR1 band with a downlink, such as 3 or 78", c.Band)
	}
	points := phy.RasterPoints(0, math.Inf(1), c.Band)
	if len(points) == 0 {
		return band, fmt.Errorf("n%d has only 3 MHz channels, which the simulator does not make", c.Band)
	}
	pattern := points[0].Pattern
	if c.SSBPattern != "" {
		pattern = phy.SSBPattern(c.SSBPattern[0])
	}
	points = slices.DeleteFunc(points, func(p phy.RasterPoint) bool { return p.Pattern != pattern })
	if len(points) == 0 {
		return band, fmt.Errorf("n%d has no SSB pattern %c: leave cell.ssb_pattern out", c.Band, pattern)
	}
	i := len(points) / 2
	if c.GSCN != 0 {
		if i = slices.IndexFunc(points, func(p phy.RasterPoint) bool { return p.GSCN == c.GSCN }); i < 0 {
			return band, fmt.Errorf("cell.gscn %d is not on the raster of n%d, which runs from %d to %d", c.GSCN, c.Band, points[0].GSCN, points[len(points)-1].GSCN)
		}
	}
	c.raster = points[i]
	check := &checker{}
	rising(check, "cell.beams", c.Beams, c.raster.MaxSSBs-1)
	return band, check.err
}

func (c *cell) placeCoreset0(band phy.Band) (err error) {
	ssbSCS := c.raster.Pattern.SCS()
	scs := cmp.Or(phy.SCS(c.SCSkHz), ssbSCS)
	kSSB := c.KSSB
	switch {
	case !c.standalone:
		kSSB = 0
	case scs == phy.SCS15 && kSSB > 11:
		return errors.New("cell.k_ssb must be below 12 at 15 kHz, or above 23 for a cell with no SIB1")
	case scs == phy.SCS30 && ssbSCS == phy.SCS30 && kSSB%2 == 1:
		return errors.New("cell.k_ssb must be even at 30 kHz")
	}
	table, _ := pdcch.BandTable(ssbSCS, scs, band)
	c.zero, err = pdcch.Coreset0(table, c.Coreset0, kSSB, phy.PCI(c.PCI))
	return err
}

// describe makes the part of SIB1 that never changes.
func (c *cell) describe(s *Scenario, band phy.Band) error {
	scs := int(c.zero.SCS)
	// A phone needs a channel that holds the initial BWP and fits in the carrier.
	channelRBs, _ := sysinfo.NarrowestChannel(c.Band, scs, c.zero.Size())
	c.serving = rrc.ServingCell{
		Bands:          []int{cmp.Or(s.Faults.Band, c.Band)},
		OffsetToPointA: (c.Coreset0CRB + c.zero.SSBFirstRB) << c.zero.SCS.Mu(),
		Carriers:       []rrc.Carrier{{SCSkHz: scs, RBs: cmp.Or(s.Faults.CarrierRBs, max(c.Coreset0CRB+c.rbs(), channelRBs))}},
		InitialBWP:     rrc.BWP{SCSkHz: scs, StartRB: c.Coreset0CRB, RBs: c.zero.Size()},
		PDCCH: rrc.PDCCH{
			SIB1SearchSpace: new(0), OtherSISearchSpace: new(s.Schedule.SearchSpace), PagingSearchSpace: new(s.Paging.SearchSpace),
			SearchSpaces: []rrc.SearchSpace{{
				ID: 1, PeriodSlots: c.SearchSpace.PeriodSlots, OffsetSlots: c.SearchSpace.OffsetSlots, DurationSlots: c.SearchSpace.DurationSlots,
				FirstSymbols: c.SearchSpace.Symbols, Candidates: pdcch.Type0Candidates(),
			}},
		},
		ModificationCoeff: 2,
		Paging: rrc.Paging{
			CycleFrames: s.Paging.CycleFrames, FrameSpacing: s.Paging.FrameSpacing, FrameOffset: s.Paging.FrameOffset, Occasions: s.Paging.Occasions,
		},
		SSBs: c.Beams, SSBPeriodMs: c.SSBPeriodMs,
	}
	for _, row := range s.Grants.TimeList {
		sliv := pdsch.TimeRow{FirstSymbol: row.Start, Symbols: row.Length}.SLIV()
		c.serving.TimeAllocations = append(c.serving.TimeAllocations, rrc.TimeAllocation{K0: s.Grants.K0, MappingTypeB: row.MappingType == "B", SLIV: sliv})
	}
	if !band.TDD {
		if c.TDD != nil {
			return fmt.Errorf("n%d is not a TDD band: leave cell.tdd out", c.Band)
		}
		return nil
	}
	mu := c.zero.SCS.Mu()
	tdd := cmp.Or(c.TDD, &TDD{PeriodMs: 5, DownlinkSlots: 4<<mu - 1, DownlinkSymbols: 6, UplinkSlots: 1 << mu, UplinkSymbols: 4})
	c.serving.TDD = &rrc.TDD{SCSkHz: scs, Patterns: []rrc.TDDPattern{{
		PeriodMicros: int(tdd.PeriodMs * 1000), DownlinkSlots: tdd.DownlinkSlots, DownlinkSymbols: tdd.DownlinkSymbols,
		UplinkSlots: tdd.UplinkSlots, UplinkSymbols: tdd.UplinkSymbols,
	}}}
	return nil
}

func (c *cell) openChannels(s *Scenario) error {
	coresets := [2]*pdcch.Coreset{&c.zero.Coreset, &c.zero.Coreset} // by search space
	if c.CommonCoreset != nil {
		common, err := c.addCommonCoreset()
		if err != nil {
			return err
		}
		coresets[1] = &common
	}
	open := func(searchSpace int) channel {
		coreset := coresets[searchSpace]
		candidates := coreset.Candidates(pdcch.Type0Candidates())
		// The wanted level comes first. The others serve where it is taken, or does not fit.
		distance := func(c pdcch.Candidate) int {
			return max(c.Level-s.Grants.AggregationLevel, s.Grants.AggregationLevel-c.Level)
		}
		slices.SortStableFunc(candidates, func(a, b pdcch.Candidate) int { return distance(a) - distance(b) })
		return channel{coreset, candidates, pdsch.Config{Size: c.zero.Size(), TypeAPosition: c.TypeAPosition, CoresetFirstRB: coreset.RBs[0]}}
	}
	c.sib1, c.otherSI, c.paging = open(0), open(s.Schedule.SearchSpace), open(s.Paging.SearchSpace)
	if len(c.otherSI.candidates) == 0 || len(c.paging.candidates) == 0 {
		return errors.New("cell.common_coreset has under 4 CCEs: give it more groups or symbols")
	}
	if !s.Schedule.LikeSIB1 {
		c.otherSI.config.FirstCRB = c.Coreset0CRB
	}
	if s.Faults.DefaultTimeTable {
		return nil
	}
	for _, row := range c.serving.TimeAllocations {
		c.otherSI.config.TimeList = append(c.otherSI.config.TimeList, pdsch.ListRow(row.K0, row.MappingTypeB, row.SLIV))
	}
	return nil
}

func (c *cell) addCommonCoreset() (pdcch.Coreset, error) {
	given := c.CommonCoreset
	config := pdcch.CommonConfig{
		Symbols: cmp.Or(given.Symbols, 2), BundleSize: cmp.Or(given.BundleSize, pdcch.REGsPerCCE), InterleaverRows: given.InterleaverSize,
		Shift: *cmp.Or(given.Shift, &c.PCI), ScramblingID: *cmp.Or(given.ScramblingID, &c.PCI), Wideband: given.Wideband,
		BWPFirstCRB: c.Coreset0CRB, Coreset0FirstCRB: c.Coreset0CRB,
	}
	for _, group := range given.Groups {
		config.FrequencyResources |= 1 << (44 - group)
	}
	common, err := c.zero.Common(config)
	c.serving.PDCCH.SearchSpaces[0].CORESET = 1
	c.serving.PDCCH.CommonCORESET = &rrc.CORESET{
		ID: 1, RBGroups: given.Groups, Symbols: common.Symbols, Interleaved: given.InterleaverSize != 0, BundleSize: common.BundleSize,
		InterleaverSize: given.InterleaverSize, ShiftIndex: given.Shift, WidebandPrecoding: given.Wideband, ScramblingID: given.ScramblingID,
	}
	return common, err
}

// rbs returns the width of CORESET#0 and the SSB together.
func (c *cell) rbs() int { return max(c.zero.Size(), c.zero.SSBEndRB) }

// ssbs yields the index and the first symbol, in the SSB's own spacing, of each
// SSB in a subframe. Subframes count from the start of frame 0.
func (c *cell) ssbs(subframe int) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		symbols := phy.SymbolsPerSlot << c.raster.Pattern.SCS().Mu()
		for _, index := range c.Beams {
			first := c.raster.Pattern.FirstSymbol(index)
			if first/symbols == subframe%c.SSBPeriodMs && !yield(index, first%symbols) {
				return
			}
		}
	}
}

// ssbSymbols returns the symbols of a slot that an SSB overlaps.
func (c *cell) ssbSymbols(slot int) (set pdsch.SymbolSet) {
	mu, ssbMu := c.zero.SCS.Mu(), c.raster.Pattern.SCS().Mu()
	for _, first := range c.ssbs(slot >> mu) {
		from, last := first<<mu>>ssbMu, ((first+ssb.Symbols)<<mu-1)>>ssbMu
		set |= pdsch.SymbolRange(from-slot%(1<<mu)*phy.SymbolsPerSlot, last+1-from)
	}
	return set
}
