// Package nr is 5G NR in FR1 as an engine.Technology. Its subpackages follow a
// sample: search finds an SSB, track follows it and decodes the MIB, cell decodes
// the slots that schedule names, and sysinfo reads their messages.
package nr

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/cancel"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/nr/cell"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
)

// commonBands is how many of phy.Bands are ranked by their use.
const commonBands = 18

type technology struct{}

// New returns the Technology for one run.
func New() engine.Technology { return new(technology) }

func (*technology) Traits() engine.Traits {
	return engine.Traits{
		Raster:      steer.Raster{RAT: cellid.NR, Bands: bands, Common: commonBands, Points: points},
		SyncWidthHz: ssb.Subcarriers * phy.SCS15.Hz(),
		SearchDepth: cancel.Budgeted, // an SSB comes too seldom for a pass to add many up
		NoGrant:     "it may send one only on request, which a silent receiver cannot make; try another cell",
	}
}

func bands() (all []steer.Band) {
	for _, b := range phy.Bands() {
		all = append(all, steer.Band{RAT: cellid.NR, Number: b.Number, Span: steer.Span{LowHz: b.LowHz, HighHz: b.HighHz}})
	}
	return all
}

func points(lowHz, highHz float64, band int) (all []steer.Point) {
	for _, p := range search.RasterPoints(lowHz, highHz, band) {
		all = append(all, pointOf(p))
	}
	return all
}

func pointOf(p phy.RasterPoint) steer.Point {
	return steer.Point{RAT: cellid.NR, Hz: p.Hz, HalfWidthHz: ssb.Centre * p.Pattern.SCS().Hz()}
}

func (*technology) NewSearcher(r *ring.Ring, scope engine.Scope) engine.Searcher {
	own := search.Scope{Drift: scope.Drift, Stated: scope.Stated, Doubtful: scope.Doubtful, Mirrored: scope.Mirrored, Shallow: scope.Shallow, Brief: scope.Brief, Stopped: scope.Stopped}
	if scope.Points != nil {
		own.Points = slices.DeleteFunc(search.RasterPoints(r.CentreHz-r.RateHz, r.CentreHz+r.RateHz, 0), func(p phy.RasterPoint) bool {
			return !slices.Contains(scope.Points, pointOf(p))
		})
	}
	return &searcher{planner: search.NewPlanner(r, own), ring: r, stated: scope.Stated}
}

func (*technology) NewCell(shared *engine.Shared) engine.Cell {
	return attachable{cell.New(shared)}
}

type attachable struct{ *cell.Cell }

func (c attachable) Attach(t engine.Tracker, announce bool) {
	c.Cell.Attach(t.(tracker).Tracker, announce)
}
