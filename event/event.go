// Package event holds what the receiver reports. The command line, the
// WebSocket and the outputs all carry these objects as JSON. Later releases may
// add types and fields; they keep the ones here.
//
// An event with a field RAT serves NR and LTE. For LTE, its SSBHz is the centre
// of the carrier, and its NCI is the ECI.
package event

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"
)

// An Event is a value of one of this package's struct types. Each has a field
// T, the seconds of signal up to the event, and a Stamp.
type Event interface {
	// Type returns the event's name, which is its "type" in JSON.
	Type() string
}

// A Stamp says when, where and by which radio an event was heard, as far as its source knows.
type Stamp struct {
	// Time is given by a recording that has a date. Any other event happens as it is reported.
	Time time.Time `json:"time,omitzero"`
	// Position is the receiver's latitude and longitude.
	Position *[2]float64 `json:"position,omitempty"`
	// Radio names the device, in a daemon that has several.
	Radio string `json:"radio,omitempty"`
}

// ErrUnknownType is returned by Unmarshal for an event that this release does not know.
var ErrUnknownType = errors.New("unknown event type")

// Marshal returns e as one JSON object that opens with its "type".
func Marshal(e Event) ([]byte, error) {
	fields, err := json.Marshal(e)
	if err != nil {
		return nil, err
	}
	return append([]byte(`{"type":"`+e.Type()+`",`), fields[1:]...), nil
}

// Unmarshal is the inverse of Marshal.
func Unmarshal(object []byte) (Event, error) {
	var head struct {
		Type string `json:"type"`
	}
	if err := json.Unmarshal(object, &head); err != nil {
		return nil, err
	}
	decode, known := decoders[head.Type]
	if !known {
		return nil, fmt.Errorf("%w %.40q", ErrUnknownType, head.Type)
	}
	return decode(object)
}

var decoders = map[string]func([]byte) (Event, error){
	"cell":          decodeAs[Cell],
	"cell_lost":     decodeAs[CellLost],
	"sib1":          decodeAs[SIB1],
	"short_message": decodeAs[ShortMessage],
	"block":         decodeAs[Block],
	"segment":       decodeAs[Segment],
	"alert":         decodeAs[Alert],
	"heard":         decodeAs[Heard],
	"broadcast":     decodeAs[Broadcast],
	"finding":       decodeAs[Finding],
	"policy":        decodeAs[Policy],
	"verdict":       decodeAs[Verdict],
	"status":        decodeAs[Status],
	"summary":       decodeAs[Summary],
	"spectrum":      decodeAs[Spectrum],
	"constellation": decodeAs[Constellation],
	"lte_cell":      decodeAs[LTECell],
	"lte_sib1":      decodeAs[LTESIB1],
	"lte_paging":    decodeAs[LTEPaging],
	"lte_block":     decodeAs[LTEBlock],
	"gap":           decodeAs[Gap],
}

func decodeAs[E Event](object []byte) (Event, error) {
	var e E
	if err := json.Unmarshal(object, &e); err != nil {
		return nil, err
	}
	return e, nil
}
