// Package event holds what the receiver reports. The command line, the
// WebSocket and the outputs all carry these objects as JSON. Later releases may
// add types and fields; they keep the ones here.
package event

import (
	"encoding/json"
	"errors"
	"fmt"
)

// An Event is a value of one of this package's struct types. Each has a field
// T: the seconds of signal up to the event.
type Event interface {
	// Type returns the event's name, which is its "type" in JSON.
	Type() string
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
	"finding":       decodeAs[Finding],
	"policy":        decodeAs[Policy],
	"verdict":       decodeAs[Verdict],
	"status":        decodeAs[Status],
	"summary":       decodeAs[Summary],
	"spectrum":      decodeAs[Spectrum],
	"constellation": decodeAs[Constellation],
}

func decodeAs[E Event](object []byte) (Event, error) {
	var e E
	if err := json.Unmarshal(object, &e); err != nil {
		return nil, err
	}
	return e, nil
}
