package hub

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/radio"
)

// Limits on what a station may send, each well above what a real one does.
const (
	maxAlertBytes = 128 << 10
	maxEventBytes = 64 << 10
	maxRecent     = 256
	maxSightings  = 32
)

// sender is who a topic says that a message is from.
type sender struct{ origin, name string }

// decode returns the messages in one publication. With an error it may still
// return those that were sound.
func decode(topics broker.Topics, topic string, payload []byte) ([]station.Message, error) {
	origin, name, kind, ok := topics.Split(topic)
	if !ok || !slices.Contains([]radio.Origin{radio.Air, radio.Replay, radio.Sim}, radio.Origin(origin)) {
		return nil, errors.New("the topic is not PREFIX/ORIGIN/STATION/KIND")
	}
	from := sender{origin, name}
	switch {
	case len(payload) > broker.MaxPayloadBytes:
		return nil, fmt.Errorf("it has over %d bytes", broker.MaxPayloadBytes)
	case len(payload) == 0: // someone has cleared a retained message
		return nil, nil
	}
	switch kind {
	case broker.Availability:
		if string(payload) == broker.Offline {
			return []station.Message{{Origin: origin, Station: name, Left: true}}, nil
		}
	case broker.Recent:
		return from.recent(payload)
	case "alert":
		return from.alert(payload, false)
	case "heard", "status", "finding", "cell", "sib1", "lte_cell", "lte_sib1":
		return from.event(kind, payload)
	}
	return nil, nil // of no use here, or from a later release
}

func (s sender) message(e event.Event) station.Message {
	return station.Message{Origin: s.origin, Station: s.name, Event: e}
}

func (s sender) event(kind string, payload []byte) ([]station.Message, error) {
	if len(payload) > maxEventBytes {
		return nil, fmt.Errorf("it has %d bytes", len(payload))
	}
	e, err := event.Unmarshal(payload)
	if err != nil {
		return nil, err
	}
	if e.Type() != kind {
		return nil, fmt.Errorf("it is a %s event", e.Type())
	}
	if e, err = s.check(e); err != nil {
		return nil, err
	}
	return []station.Message{s.message(e)}, nil
}

func (s sender) recent(payload []byte) (messages []station.Message, err error) {
	var objects [maxRecent]json.RawMessage // an array, so that JSON's further elements are skipped
	if err := json.Unmarshal(payload, &objects); err != nil {
		return nil, err
	}
	for _, object := range slices.Backward(objects[:]) {
		if object == nil {
			continue
		}
		more, failure := s.alert(object, true)
		if messages = append(messages, more...); failure != nil {
			err = failure
		}
	}
	return messages, err
}

// alert takes from a station's record the alert and the cells, and none of its
// evidence. A station speaks only for itself.
func (s sender) alert(payload []byte, late bool) ([]station.Message, error) {
	if len(payload) > maxAlertBytes {
		return nil, fmt.Errorf("an alert has %d bytes", len(payload))
	}
	var r struct {
		event.Alert
		FirstHeard time.Time        `json:"first_heard"`
		LastHeard  time.Time        `json:"last_heard"`
		Sightings  []store.Sighting `json:"sightings"`
	}
	if err := json.Unmarshal(payload, &r); err != nil {
		return nil, err
	}
	r.Inside = nil // it is about the station's place, not the hub's
	sightings := []store.Sighting{{RAT: r.RAT, PCI: r.PCI, SSBHz: r.SSBHz, PLMNs: r.PLMNs, NCI: r.NCI, Time: r.FirstHeard}}
	for _, further := range r.Sightings[:min(len(r.Sightings), maxSightings)] {
		if !store.CellOf(further).Same(cellid.Of(r.Alert)) {
			sightings = append(sightings, further)
		}
	}
	var messages []station.Message
	for _, at := range sightings {
		a := r.Alert
		a.RAT, a.PCI, a.SSBHz, a.PLMNs, a.NCI = at.RAT, at.PCI, at.SSBHz, at.PLMNs, at.NCI
		e, err := s.check(a)
		if err != nil {
			return messages, err
		}
		m := s.message(e)
		if m.Late, m.Stated = late, (store.Dates{First: at.Time, Last: at.Time}); r.LastHeard.After(at.Time) {
			m.Stated.Last = r.LastHeard
		}
		messages = append(messages, m)
	}
	return messages, nil
}
