package lab

import (
	"sort"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/stamp"
)

// stamps holds a signal's date and place at each status, for the events that are made after its end.
type stamps []timedStamp

type timedStamp struct {
	t float64
	event.Stamp
}

func (s *stamps) note(t float64, at event.Stamp) {
	if at != (event.Stamp{}) && len(*s) < maxEntries {
		*s = append(*s, timedStamp{t, at})
	}
}

// at counts on from the last status before a time, or back from the first.
func (s stamps) at(t float64) event.Stamp {
	if len(s) == 0 {
		return event.Stamp{}
	}
	near := s[max(sort.Search(len(s), func(i int) bool { return s[i].t > t })-1, 0)]
	return stamp.Moved(near.Stamp, t-near.t)
}
