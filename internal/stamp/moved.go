package stamp

import (
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// Moved returns the stamp of an event that comes so many seconds later. One with no date stays so.
func Moved(s event.Stamp, seconds float64) event.Stamp {
	if !s.Time.IsZero() {
		s.Time = s.Time.Add(Duration(seconds)).Round(time.Millisecond)
	}
	return s
}
