package warning

import (
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
)

// endFlag is a proposal: the last CMAS segment of each cycle is flagged, so everything
// was sent between two flags.
type endFlag struct {
	standard
	signalled support
	flags     int // since the page
}

// cycleFlag is what a segment says of its cycle.
type cycleFlag struct{ signalled, last bool }

func flagOf(segment *Segment) (f cycleFlag) {
	f.last, f.signalled = proposal.ParseEndFlag(segment.LateExtension)
	return f
}

func (p *endFlag) support(*channel) support { return p.signalled }
func (p *endFlag) paged()                   { p.flags = 0 }

func (p *endFlag) afterSegment(c *channel, h heard) step {
	if c.kind != CMAS {
		return p.standard.afterSegment(c, h)
	}
	if !h.endFlag.signalled {
		p.signalled = lacking
		return goOn
	}
	p.signalled = supported
	if h.endFlag.last {
		p.flags++
	}
	if p.flags >= 2 && !c.incomplete() {
		return stop
	}
	return goOn
}
