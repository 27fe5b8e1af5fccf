package broadcast

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// ProbeSeconds is how often Config.ProbeSIB1 has a SIB1 decoded.
const ProbeSeconds = 1

// Access is what a cell's MIB and SIB1 say of who can use it.
type Access struct {
	// Shunned says why ordinary phones do not camp on the cell, as a clause. It is empty if they do.
	Shunned string
	// OffBand is set if no phone that we know of supports its band or its bandwidth. Our tables may be out of date, so it is not Shunned.
	OffBand bool
	// Bands and PLMNs are those that SIB1 names.
	Bands []int
	PLMNs []string
}

// Access follows TS 38.304 and 36.304, 5.3.1, and TS 38.331 5.2.2.4.2.
func (s *Session) Access() (a Access) {
	switch plan := s.plan; {
	case s.barred || plan != nil && plan.Refuses(finding.CellBarred):
		a.Shunned = "it is barred"
	case plan == nil:
	case plan.Refuses(finding.CellReserved):
		a.Shunned = "it is reserved"
	case plan.Refuses(finding.NoTrackingArea):
		a.Shunned = "it has no tracking area"
	}
	if s.plan != nil {
		a.Bands, a.PLMNs = s.plan.Bands, s.plan.PLMNs
		a.OffBand = s.plan.Refuses(finding.BandUnusable) || s.plan.Refuses(finding.BandwidthUnusable)
	}
	return a
}

// Refuses reports whether one of the Refusals has this code.
func (p *Plan) Refuses(code string) bool {
	return slices.ContainsFunc(p.Refusals, func(f Fault) bool { return f.Code == code })
}

// probing reports whether SIB1 is wanted only to learn that the cell still sends it.
func (s *Session) probing() bool {
	return s.listener.config.ProbeSIB1 && s.Strict() && s.plan != nil && !s.ue.NeedsSIB1() && s.now-s.LastSIB1 > ProbeSeconds
}
