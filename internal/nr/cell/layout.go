package cell

import (
	"fmt"

	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/nr/combining"
	"github.com/pwsrx/pwsrx/internal/nr/mapper"
	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/nr/track"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/rrc"
)

// A layout is one reading of where a cell's channels are. The MIB's meaning
// depends on the band, so a cell of unknown band has several until SIB1 decodes in one.
type layout struct {
	pattern  phy.SSBPattern
	zero     pdcch.Zero
	schedule *schedule.Schedule
	grid     *grid
	// monitors holds CORESET#0's, then the common CORESET's if that is used.
	monitors        []*combining.PDCCH
	otherSI, paging int // indexes into monitors
	pdsch           *combining.PDSCH
	mapper          *mapper.Mapper // nil until another cell needs it
	finder          *timing.Finder // nil until samples are dropped

	firstCRB int
	timeList []pdsch.TimeRow
	// lookahead is the most slots from a grant to its block.
	lookahead int
}

func newLayouts(t *track.Tracker, mib rrc.MIB, kSSB int) ([]*layout, error) {
	ssbHz := 0.0
	if t.PhaseKnown() {
		ssbHz = t.SSBHz()
	}
	var layouts []*layout
	var refusal error
	for _, table := range pdcch.Coreset0Tables(t.SCS, phy.SCS(mib.SCSkHz), ssbHz) {
		zero, err := pdcch.Coreset0(table, mib.CORESETZero, kSSB, t.PCI)
		if err != nil {
			refusal = err
			continue
		}
		for _, pattern := range t.Patterns {
			l := &layout{pattern: pattern, zero: zero, pdsch: combining.NewPDSCH(t.PCI)}
			geometry := l.geometry(t)
			l.schedule = schedule.New(mib, nil, geometry.Coreset0Symbols, geometry.MaxSSBs)
			_ = l.configure(t, nil) // only SIB1 can be at fault
			layouts = append(layouts, l)
		}
	}
	if len(layouts) == 0 {
		return nil, fmt.Errorf("its MIB names no CORESET#0: %w", refusal)
	}
	return layouts, nil
}

func (l *layout) geometry(t *track.Tracker) sysinfo.Geometry {
	if !t.PhaseKnown() {
		return sysinfo.Geometry{Coreset0Symbols: l.zero.Symbols, MaxSSBs: 8} // the band is a guess
	}
	return sysinfo.Geometry{Coreset0Symbols: l.zero.Symbols, MaxSSBs: t.MaxSSBs}
}

// configure follows l.schedule and its SIB1, which may be nil. After an error the rest is still set up.
func (l *layout) configure(t *track.Tracker, sib1 *rrc.SIB1) (err error) {
	l.firstCRB, l.timeList, l.lookahead = 0, nil, 0
	if sib1 != nil && sib1.Serving != nil {
		l.firstCRB, err = l.zero.FirstCRB(sib1.Serving.OffsetToPointA)
		for _, row := range sib1.Serving.TimeAllocations {
			l.timeList = append(l.timeList, pdsch.ListRow(row.K0, row.MappingTypeB, row.SLIV))
			l.lookahead = max(l.lookahead, row.K0)
		}
	}

	var common *pdcch.Coreset
	// TS 38.213 10.1 gives SI and paging the candidates of Table 10.1-1, and TS 38.331 those of
	// nrofCandidates. Transmitters follow either, so both are tried.
	counts := [2][]pdcch.CandidateCounts{{pdcch.Type0Candidates()}, {pdcch.Type0Candidates()}}
	place := func(space *schedule.Space) (monitor int) {
		if space.SearchSpace == nil {
			return 0
		}
		if space.CORESET != nil {
			coreset, refusal := l.zero.Common(l.commonConfig(space.CORESET, sib1.Serving, t.PCI))
			if refusal != nil {
				err = refusal
				return 0
			}
			common, monitor = &coreset, 1
		}
		counts[monitor] = append(counts[monitor], space.SearchSpace.Candidates)
		return monitor
	}
	l.otherSI, l.paging = place(&l.schedule.OtherSI), place(&l.schedule.Paging)

	previous := l.monitors
	l.monitors = []*combining.PDCCH{combining.NewPDCCH(&l.zero.Coreset, t.PCI, l.zero.Size(), counts[0]...)}
	rbs := len(l.zero.RBs)
	if common != nil {
		l.monitors = append(l.monitors, combining.NewPDCCH(common, t.PCI, l.zero.Size(), counts[1]...))
		rbs += common.RBs[0]
	}
	for i := range min(len(previous), len(l.monitors)) {
		l.monitors[i].Inherit(previous[i])
	}
	l.grid, l.mapper, l.finder = newGrid(t.View(), l.zero.SCS, rbs, l.zero.OffsetHz), nil, nil
	return err
}

func (l *layout) commonConfig(c *rrc.CORESET, serving *rrc.ServingCell, pci phy.PCI) pdcch.CommonConfig {
	orPCI := func(value *int) int {
		if value == nil {
			return int(pci)
		}
		return *value
	}
	config := pdcch.CommonConfig{
		Symbols: c.Symbols, BundleSize: c.BundleSize, InterleaverRows: c.InterleaverSize, Wideband: c.WidebandPrecoding,
		Shift: orPCI(c.ShiftIndex), ScramblingID: orPCI(c.ScramblingID),
		BWPFirstCRB: l.carrier(serving).OffsetRBs + serving.InitialBWP.StartRB, Coreset0FirstCRB: l.firstCRB,
	}
	const lastGroup = 44
	for _, group := range c.RBGroups {
		config.FrequencyResources |= 1 << (lastGroup - group)
	}
	return config
}

// carrier returns the grid of CORESET#0's spacing, or the zero value.
func (l *layout) carrier(serving *rrc.ServingCell) rrc.Carrier {
	for _, carrier := range serving.Carriers {
		if phy.SCS(carrier.SCSkHz) == l.zero.SCS {
			return carrier
		}
	}
	return rrc.Carrier{}
}

// span returns the edges of some RBs, from the SSB's centre.
func (l *layout) span(firstRB, rbs int) steer.Span {
	rbHz := phy.SubcarriersPerRB * l.zero.SCS.Hz()
	low := l.zero.OffsetHz + float64(firstRB)*rbHz
	return steer.Span{LowHz: low, HighHz: low + float64(rbs)*rbHz}
}
