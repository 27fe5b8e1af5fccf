package cbs

import (
	"encoding/binary"
	"fmt"
)

// TriggerID is the identifier of the geo-fencing trigger, which is not text to show.
const TriggerID = 4400

// A Reference names a warning.
type Reference struct {
	MessageID, SerialNumber uint16
}

// A Trigger asks phones to check their position again against some warnings' areas.
type Trigger struct {
	SharedArea bool // the warnings share the union of their areas
	Warnings   []Reference
}

const (
	triggerSeparate = 1
	triggerShared   = 2
	triggerHead     = 2 // octets: a 4-bit type, a 7-bit length that counts the head, 5 spare bits
	referenceOctets = 4
)

// DecodeTrigger reads the CB data of a warning with TriggerID.
func DecodeTrigger(data []byte) (Trigger, []Defect) {
	pages, defects := splitPages(data)
	var body []byte
	for _, page := range pages {
		body = append(body, page...)
	}
	if len(body) < triggerHead {
		return Trigger{}, append(defects, defectf(TriggerMalformed, "the trigger has only %d octets", len(body)))
	}
	head := binary.BigEndian.Uint16(body)
	length := int(head >> 5 & 0x7F)
	if length < triggerHead || length > len(body) || (length-triggerHead)%referenceOctets != 0 {
		defects = append(defects, defectf(TriggerMalformed, "the trigger gives its length as %d, and has %d octets", length, len(body)))
	}
	trigger := Trigger{SharedArea: head>>12 == triggerShared}
	for at := triggerHead; at+referenceOctets <= min(length, len(body)); at += referenceOctets {
		trigger.Warnings = append(trigger.Warnings, Reference{binary.BigEndian.Uint16(body[at:]), binary.BigEndian.Uint16(body[at+2:])})
	}
	return trigger, defects
}

// EncodeTrigger returns the CB data of a trigger, on one page.
func EncodeTrigger(trigger Trigger) ([]byte, error) {
	length := triggerHead + referenceOctets*len(trigger.Warnings)
	if length > pageOctets {
		return nil, fmt.Errorf("a trigger names at most %d warnings, not %d", (pageOctets-triggerHead)/referenceOctets, len(trigger.Warnings))
	}
	kind := triggerSeparate
	if trigger.SharedArea {
		kind = triggerShared
	}
	page := binary.BigEndian.AppendUint16(nil, uint16(kind<<12|length<<5))
	for _, warning := range trigger.Warnings {
		page = binary.BigEndian.AppendUint16(page, warning.MessageID)
		page = binary.BigEndian.AppendUint16(page, warning.SerialNumber)
	}
	return appendPage(nil, append(page, make([]byte, pageOctets-length)...), length), nil
}
