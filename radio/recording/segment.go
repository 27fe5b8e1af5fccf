package recording

import (
	"cmp"
	"fmt"

	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/internal/units"
)

// nextSegment reads the header that follows a capture, and returns the capture that it begins.
func (d *dataset) nextSegment(before capture, options Options) (capture, error) {
	segment, err := d.segments.Next(before.rateHz)
	if err != nil {
		return capture{}, err
	}
	c := capture{start: before.end, rateHz: cmp.Or(options.RateHz, segment.RateHz), centreHz: cmp.Or(options.CentreHz, segment.CentreHz, before.centreHz),
		lost: segment.Lost, broken: segment.Break, time: segment.Time}
	if !(c.rateHz >= minRateHz && c.rateHz <= maxRateHz) {
		return capture{}, iqfile.ContentError(fmt.Sprintf("the sample rate changes to %s, which cannot be used; give the true one with --rate", units.FormatRate(c.rateHz)))
	}
	if segment.Samples > 0 {
		c.end = c.start + segment.Samples
	}
	if !possibleCentre(c.centreHz) {
		c.centreHz = 0
	}
	if !possibleTime(c.time) {
		c.time = before.timeAt(c.start + c.lost)
	}
	c.broken = c.broken || c.rateHz != before.rateHz
	c.settleGap(before, c.rateHz)
	return c, nil
}
