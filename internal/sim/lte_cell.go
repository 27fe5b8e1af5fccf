package sim

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/internal/sim/lteenc"
	"github.com/pwsrx/pwsrx/phy"
)

// LTE holds the settings that only an LTE cell has.
type LTE struct {
	EARFCN         *int   `toml:"earfcn"` // nil is the middle of the band
	PRBs           int    `toml:"prbs"`
	Ports          int    `toml:"ports"`
	ExtendedPrefix bool   `toml:"extended_prefix"`
	PHICHExtended  bool   `toml:"phich_extended"`
	PHICHResource  string `toml:"phich_resource"`
	CFIs           []int  `toml:"cfis"` // in turn; each gives way to the nearest that will do
	// These two count in a TDD band (TS 36.211 4.2).
	Assignment      int `toml:"subframe_assignment"`
	SpecialSubframe int `toml:"special_subframe"`

	Format       string  `toml:"format"` // of the DCIs: "1A" or "1C"
	Distributed  bool    `toml:"distributed"`
	SecondGap    bool    `toml:"second_gap"`
	FirstVRB     int     `toml:"first_vrb"`
	SIB1FirstVRB *int    `toml:"sib1_first_vrb"` // nil is FirstVRB
	CodeRate     float64 `toml:"code_rate"`      // the highest, while there is room
	SISubframes  []int   `toml:"si_subframes"`   // that SI messages may take; none is all

	MBSFNSubframes    []int   `toml:"mbsfn_subframes"`
	MBSFNPeriodFrames int     `toml:"mbsfn_period_frames"`
	CSIRSSubframes    []int   `toml:"csi_rs_subframes"`
	Load              float64 `toml:"load"` // the share of PRBs and CCEs that other users take

	// Made-up phones, named in every Paging message.
	PagedIMSIs []string `toml:"paged_imsis"`
	PagedTMSIs []int64  `toml:"paged_tmsis"`
	PagingLoad float64  `toml:"paging_load"` // the share of occasions that page them with no flag due
}

var phichResources = []string{"1/6", "1/2", "1", "2"}

func (s *Site) validateLTE(c *checker) {
	l := &s.LTE
	within(c, "cell.pci", s.Cell.PCI, 0, frame.PCIs-1)
	within(c, "cell.tac", s.Cell.TAC, 0, 1<<16-1)
	within(c, "cell.nci", s.Cell.NCI, 0, 1<<28-1)
	oneOf(c, "lte.prbs", l.PRBs, rrcasn.BandwidthPRBs...)
	oneOf(c, "lte.ports", l.Ports, 1, 2, 4)
	oneOf(c, "lte.phich_resource", l.PHICHResource, phichResources...)
	c.require(len(l.CFIs) > 0, "lte.cfis is empty: give one such as [2]")
	within(c, "lte.subframe_assignment", l.Assignment, 0, 6)
	within(c, "lte.special_subframe", l.SpecialSubframe, 0, 8)
	oneOf(c, "lte.format", l.Format, "1A", "1C")
	c.require(!l.SecondGap || l.PRBs >= pdsch.SecondGapPRBs && (l.Distributed || l.Format == "1C"), "lte.second_gap needs distributed VRBs, and 50 PRBs or more")
	within(c, "lte.first_vrb", l.FirstVRB, 0, l.PRBs-1)
	if l.SIB1FirstVRB != nil {
		within(c, "lte.sib1_first_vrb", *l.SIB1FirstVRB, 0, l.PRBs-1)
	}
	within(c, "lte.code_rate", l.CodeRate, 0, highestCodeRate)
	oneOf(c, "lte.mbsfn_period_frames", l.MBSFNPeriodFrames, rrcasn.MBSFNPeriodFrames...)
	within(c, "lte.load", l.Load, 0, 1)
	eachWithin(c, "lte.cfis", l.CFIs, 1, pdcch.MaxCFI)
	eachWithin(c, "lte.si_subframes", l.SISubframes, 0, 9)
	eachWithin(c, "lte.mbsfn_subframes", l.MBSFNSubframes, 0, 9)
	eachWithin(c, "lte.csi_rs_subframes", l.CSIRSSubframes, 0, 9)

	within(c, "the number of paged phones", len(l.PagedIMSIs)+len(l.PagedTMSIs), 0, 16)
	testIMSI := regexp.MustCompile(`^(001|999)\d{3,18}$`)
	for _, imsi := range l.PagedIMSIs {
		c.require(testIMSI.MatchString(imsi), "lte.paged_imsis has %.30q: give 6 to 21 digits of a test network, from 001 or 999", imsi)
	}
	eachWithin(c, "lte.paged_tmsis", l.PagedTMSIs, 0, 1<<40-1)
	within(c, "lte.paging_load", l.PagingLoad, 0, 1)
	c.require(l.PagingLoad == 0 || len(l.PagedIMSIs)+len(l.PagedTMSIs) > 0, "lte.paging_load needs lte.paged_tmsis or lte.paged_imsis")
}

// An lteCell holds what does not change while a scenario runs.
type lteCell struct {
	frame.Config
	band     band.Band
	centreHz float64
	earfcn   int
	tdd      frame.TDDConfig
	mib      rrc.MIB
	sib2     rrc.SIB2
	paged    []lteenc.PagingRecord
}

func newLTECell(s *Site) (*lteCell, error) {
	l := &s.LTE
	c := &lteCell{}
	if err := c.findCarrier(s); err != nil {
		return nil, err
	}
	c.Config = frame.Config{
		PCI: phy.PCI(s.Cell.PCI), PRBs: l.PRBs, Ports: l.Ports, ExtendedPrefix: l.ExtendedPrefix, TDD: c.band.TDD,
		PHICH: frame.PHICH{Extended: l.PHICHExtended, Sixths: rrcasn.PHICHSixths[slices.Index(phichResources, l.PHICHResource)]},
	}
	if c.TDD {
		if l.ExtendedPrefix && l.SpecialSubframe > 6 {
			return nil, fmt.Errorf("lte.special_subframe is %d: give 0 to 6 with the extended prefix", l.SpecialSubframe)
		}
		c.tdd = frame.TDDConfig{Known: true, Assignment: l.Assignment, Special: l.SpecialSubframe}
	}
	c.mib = rrc.MIB{PRBs: c.PRBs, PHICHExtended: c.PHICH.Extended, PHICHSixths: c.PHICH.Sixths}
	c.sib2 = rrc.SIB2{
		ModificationCoeff: 2, PagingCycleFrames: s.Paging.CycleFrames,
		PagingOccasions: s.Paging.CycleFrames / s.Paging.FrameSpacing * s.Paging.Occasions,
	}
	if c.Ports > 1 {
		c.sib2.PB = 1 // the PDSCH has one power in every symbol (TS 36.213 Table 5.2-1)
	}
	for _, tmsi := range l.PagedTMSIs {
		c.paged = append(c.paged, lteenc.PagingRecord{STMSI: uint64(tmsi)})
	}
	for _, imsi := range l.PagedIMSIs {
		c.paged = append(c.paged, lteenc.PagingRecord{IMSI: imsi})
	}
	return c, c.describeMBSFN(l)
}

func (c *lteCell) findCarrier(s *Site) (err error) {
	var known bool
	if c.band, known = band.ByNumber(s.Cell.Band); !known {
		return fmt.Errorf("cell.band is %d: give an LTE band, such as 3 or 41", s.Cell.Band)
	}
	c.earfcn, _ = c.band.EARFCN((c.band.LowHz + c.band.HighHz) / 2)
	if s.LTE.EARFCN != nil {
		c.earfcn = *s.LTE.EARFCN
	}
	if own, _ := band.ByEARFCN(c.earfcn); own.Number != c.band.Number {
		return fmt.Errorf("lte.earfcn %d is not in band %d, whose channels start at %d", c.earfcn, c.band.Number, c.band.FirstEARFCN)
	}
	c.centreHz, err = band.EARFCNHz(c.earfcn)
	return err
}

func (c *lteCell) describeMBSFN(l *LTE) error {
	if len(l.MBSFNSubframes) == 0 {
		return nil
	}
	config, possible := rrc.MBSFN{PeriodFrames: l.MBSFNPeriodFrames, Frames: 1}, schedule.MBSFNSubframes(c.TDD)
	for _, subframe := range l.MBSFNSubframes {
		place := slices.Index(possible, subframe)
		if place < 0 || c.Kind(c.tdd, subframe) != frame.Downlink {
			return fmt.Errorf("lte.mbsfn_subframes has %d: give downlink subframes among %v", subframe, possible)
		}
		config.Places = append(config.Places, place)
	}
	c.sib2.MBSFN = []rrc.MBSFN{config}
	return nil
}
