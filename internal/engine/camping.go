package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/units"
)

// appendViews appends what the pilot may know of each cell.
func (r *roster) appendViews(cells []steer.Cell) []steer.Cell {
	for _, c := range r.records {
		s := &c.state
		cells = append(cells, steer.Cell{
			Key: c.key, ID: s.ID, PLMNs: s.PLMNs, Tracked: c.tracker != nil, Listening: c.listening(r.input.seconds), Lost: c.lost,
			SendsSIB1: s.NoSIB1 == "", HoldsSIB1: s.HoldsSIB1, Anchored: s.Anchored, Shunned: s.Shunned != "", OffBand: s.OffBand,
			SIB1s: s.SIB1s, SNRdB: s.SNRdB, Weak: c.weak(), PPM: s.PPM, Passband: s.Passband, Carrier: s.Carrier, Narrow: s.Narrow,
		})
	}
	return cells
}

// describeShunned says why phones keep off a cell, or returns "".
func (h *health) describeShunned(c *record) string {
	if c.state.Shunned == "" {
		return ""
	}
	return fmt.Sprintf("phones do not use %s, since %s, so a network is unlikely to warn on it", h.name(c.state.ID), c.state.Shunned)
}

// describeWrongBand says that a cell is heard outside the bands that its SIB1 names, or returns "".
// The stated frequency is then wrong, since no phone would find the cell there.
func (h *health) describeWrongBand(c *record) string {
	s := &c.state
	i := slices.IndexFunc(h.roster.technologies, func(t Technology) bool { return t.Traits().RAT == s.ID.RAT })
	var named []string
	for _, band := range h.roster.technologies[i].Traits().Bands() {
		if !slices.Contains(s.Bands, band.Number) {
			continue
		}
		if band.Holds(float64(s.ID.Hz)) {
			return ""
		}
		named = append(named, fmt.Sprintf("%s (%s to %s)", s.ID.RAT.BandName(band.Number), units.FormatHz(band.LowHz), units.FormatHz(band.HighHz)))
	}
	if len(named) == 0 || len(named) < len(s.Bands) { // a band that we do not know may hold it
		return ""
	}
	return fmt.Sprintf("SIB1 of %s names band %s: the stated frequency is probably wrong; give the downlink's true centre with --freq",
		h.name(s.ID), strings.Join(named, " or "))
}
