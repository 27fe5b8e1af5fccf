package station

import (
	"context"
	"time"
)

// leastClockStep is the smallest setting of the wall clock that moves stamps.
const leastClockStep = time.Minute

// followWallClock dates this run's alerts anew once the wall clock has been set. A
// small computer may hear a warning before it has the time, and by the right time
// that would be too old to show, or to pass on to a hub.
func (s *Station) followWallClock() {
	if s.config.Study {
		return
	}
	booted := s.config.Clock().Round(0).Add(-s.config.bootClock())
	step := booted.Sub(s.booted)
	isFirst := s.booted.IsZero()
	if s.booted = booted; isFirst || step.Abs() < leastClockStep {
		return
	}
	s.config.Log.Warn().Stringer("by", step.Round(time.Second)).Msg("the clock has been set; alerts heard since pwsrx started are dated by the new time")
	for _, history := range s.history.stores() {
		if s.history.problem == "" || history != s.history.main {
			_ = history.Redate(context.Background(), step) // else they keep their stamps
		}
	}
	s.logbook.redate(step)
	s.outputs.Wake()
}
