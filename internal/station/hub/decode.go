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
	maxSpans      = 256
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
	case broker.Spans:
		return from.spans(payload, time.Now())
	case "radio":
		return from.event("status", payload, true)
	case "heard", "status", "finding", "cell", "sib1", "lte_cell", "lte_sib1":
		return from.event(kind, payload, false)
	}
	return nil, nil // of no use here, or from a later release
}

func (s sender) message(e event.Event) station.Message {
	return station.Message{Origin: s.origin, Station: s.name, Event: e}
}

// event decodes one. Only a status of the topic for radios is one radio's, and not the whole station's.
func (s sender) event(kind string, payload []byte, ofRadio bool) ([]station.Message, error) {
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
	if status, is := e.(event.Status); is && ofRadio != (status.Radio != "") {
		return nil, errors.New("a radio's status and its station's have different topics")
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
	own := store.Sighting{RAT: r.RAT, PCI: r.PCI, SSBHz: r.SSBHz, PLMNs: r.PLMNs, NCI: r.NCI, Time: r.FirstHeard, Radio: r.Radio, Position: r.Position}
	sightings := []store.Sighting{own}
	for _, at := range r.Sightings[:min(len(r.Sightings), store.MaxStationSightings)] {
		if !store.CellOf(at).Same(cellid.Of(r.Alert)) {
			sightings = append(sightings, at)
		} else if at.State != "" {
			sightings[0] = at
		}
	}
	var messages []station.Message
	for _, at := range sightings {
		m, err := s.sighting(r.Alert, at, r.LastHeard)
		if err != nil {
			return messages, err
		}
		m.Late = late
		messages = append(messages, m)
	}
	return messages, nil
}

// sighting returns the message that an alert was heard in one cell. A station
// of the first release says only when the alert was last heard in any.
func (s sender) sighting(a event.Alert, at store.Sighting, lastHeard time.Time) (station.Message, error) {
	a.RAT, a.PCI, a.SSBHz, a.PLMNs, a.NCI, a.Radio, a.Position = at.RAT, at.PCI, at.SSBHz, at.PLMNs, at.NCI, at.Radio, at.Position
	if !a.Time.IsZero() {
		a.Time = at.Time
	}
	e, err := s.check(a)
	if err != nil {
		return station.Message{}, err
	}
	m := s.message(e)
	if soundBroadcast(at) {
		at.RAT = technology(at.RAT)
		m.Broadcast, lastHeard = &at, at.LastHeard
	}
	if m.Stated = (store.Dates{First: at.Time, Last: at.Time}); lastHeard.After(at.Time) {
		m.Stated.Last = lastHeard
	}
	return m, nil
}
