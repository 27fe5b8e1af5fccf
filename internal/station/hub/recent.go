package hub

import (
	"cmp"
	"hash/maphash"
	"slices"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// maxLists are remembered, each with up to maxListed sightings.
const maxLists, maxListed = 10000, 512

var seed = sync.OnceValue(maphash.MakeSeed)

// recentLists holds hashes of what each station's last list of recent alerts
// had. A station sends its whole list after each alert, and the history should
// not have to look through a thousand such lists. Only exact repeats are dropped:
// what is new among the rest is for the history to say.
type recentLists map[sender][]uint64

// news returns one publication's messages, less those of the sender's last list.
func (lists recentLists) news(messages []station.Message) []station.Message {
	if len(messages) == 0 || !messages[0].Late {
		return messages
	}
	type sighting struct {
		id        string
		cell      cellid.ID
		lastHeard int64
		state     string
	}
	from := sender{messages[0].Origin, messages[0].Station}
	before, known := lists[from]
	var list []uint64
	messages = slices.DeleteFunc(messages, func(m station.Message) bool {
		a, _ := m.Event.(event.Alert)
		sum := maphash.Comparable(seed(), sighting{a.ID, cellid.Of(a), m.Stated.Last.UnixMilli(), cmp.Or(m.Broadcast, &store.Sighting{}).State})
		if len(list) < maxListed {
			list = append(list, sum)
		}
		return slices.Contains(before, sum)
	})
	if known || len(lists) < maxLists {
		lists[from] = list
	}
	return messages
}

// withoutStale drops the old alerts of a list that the broker has retained, perhaps for a
// station long gone. In a list that is fresh, an old date shows only a slow clock.
func withoutStale(messages []station.Message, now time.Time) []station.Message {
	return slices.DeleteFunc(messages, func(m station.Message) bool { return m.Late && now.Sub(m.Stated.Last) > broker.RecentAge })
}
