// Package lte is LTE as an engine.Technology. Its subpackages follow a sample:
// search finds a cell, track follows it and decodes the MIB, cell decodes the
// subframes that schedule names, and sysinfo reads their messages.
package lte

import (
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/lte/band"
	"github.com/pwsrx/pwsrx/internal/lte/cell"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/search"
	"github.com/pwsrx/pwsrx/phy"
)

// syncWidthHz holds PSS, SSS and PBCH.
const syncWidthHz = frame.CentralSubcarriers * frame.SpacingHz

type technology struct{}

// New returns the Technology for one run.
func New() engine.Technology { return technology{} }

func (technology) Traits() engine.Traits {
	return engine.Traits{
		Raster:      steer.Raster{RAT: cellid.LTE, Bands: bands, Common: band.Common, Points: points},
		SyncWidthHz: syncWidthHz,
		NoGrant:     "it may serve only as a second carrier for phones that camp elsewhere; try another cell",
	}
}

func bands() (all []steer.Band) {
	for _, b := range band.All() {
		all = append(all, steer.Band{RAT: cellid.LTE, Number: b.Number, Span: steer.Span{LowHz: b.LowHz, HighHz: b.HighHz}})
	}
	return all
}

func points(lowHz, highHz float64, number int) (all []steer.Point) {
	for _, hz := range band.RasterPoints(lowHz, highHz, number) {
		all = append(all, steer.Point{RAT: cellid.LTE, Hz: hz, HalfWidthHz: syncWidthHz / 2})
	}
	return all
}

func (technology) NewSearcher(r *ring.Ring, scope engine.Scope) engine.Searcher {
	own := search.Scope{
		NearHz: scope.NearHz, Drift: scope.Drift, Stated: scope.Stated,
		Doubtful: scope.Doubtful, Mirrored: scope.Mirrored, Shallow: scope.Shallow, Brief: scope.Brief, Stopped: scope.Stopped,
	}
	for _, p := range scope.Points {
		own.Points = append(own.Points, p.Hz)
	}
	return &searcher{planner: search.NewPlanner(r, own), ring: r, stated: scope.Stated, resting: map[phy.PCI]float64{}}
}

func (technology) NewCell(shared *engine.Shared) engine.Cell { return attachable{cell.New(shared)} }

type attachable struct{ *cell.Cell }

func (c attachable) Attach(t engine.Tracker, announce bool) {
	if aside, is := t.(asideTracker); is {
		c.AttachAside(aside.Aside, announce)
		return
	}
	c.Cell.Attach(t.(tracker).Tracker, announce)
}
