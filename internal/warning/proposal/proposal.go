// Package proposal carries the signalling that the proposed reception policies
// need and the standards have no field for. It travels in lateNonCriticalExtension of
// SIB1 and of SIB8 or LTE's SIB12, which other decoders skip. docs/policies.md gives the layout.
package proposal

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

const magic = "PWSX"

// The octet after the magic says which parts follow, in this order.
const (
	hasList      = 0x80
	hasCurrent   = 0x40
	hasTags      = 0x20
	hasShortTags = 0x10
	endOfCycle   = 0x01 // in SIB8
)

// MaxListed is the longest list.
const MaxListed = 64

// The bits that each proposal would add to SIB1 as ASN.1 fields of its own.
const (
	ListEntryBits = 32
	CurrentBits   = 32 + 38 + 38
	ShortTagBits  = 5 // for each of SIB6, SIB7 and SIB8 that is scheduled
	LongTagBits   = 37 + 43 + 43
)

// A Warning names one warning.
type Warning struct {
	MessageID, SerialNumber uint16
}

// Current names what a SIB carries now.
type Current struct {
	Warning
	Segment uint8 // 0 to 63; 0 for SIB6
	Tag     uint8 // in SIB1.Tags only: 0 to 31, and rises by 1 for each new warning in this SIB
}

// PerSIB has an entry for SIB6, SIB7 and SIB8, in that order: nil for a SIB that carries nothing.
type PerSIB [3]*Current

// SIB1 is the container in SIB1. A cell may signal any of its parts.
type SIB1 struct {
	HasList bool      // for sib1-list; the list may be empty
	List    []Warning // every active warning
	Current *PerSIB   // for sib1-current
	Tags    *PerSIB   // for value-tag-long
	// ShortTags is for value-tag in LTE, whose SIB1 has no value tag for each SIB.
	// Its entries are as in PerSIB, each from 0 to 31.
	ShortTags [3]*int
}

// IsEmpty reports whether nothing is signalled.
func (s SIB1) IsEmpty() bool {
	return !s.HasList && s.Current == nil && s.Tags == nil && s.ShortTags == [3]*int{}
}

// Encode returns the octets for SIB1's lateNonCriticalExtension.
func (s SIB1) Encode() ([]byte, error) {
	octets := []byte(magic + "\x00")
	const flags = len(magic)
	if s.HasList {
		if len(s.List) > MaxListed {
			return nil, fmt.Errorf("SIB1 can list %d warnings, not %d", MaxListed, len(s.List))
		}
		octets[flags] |= hasList
		octets = append(octets, byte(len(s.List)))
		for _, warning := range s.List {
			octets = warning.appendTo(octets)
		}
	}
	if s.Current != nil {
		octets[flags] |= hasCurrent
		octets = s.Current.appendTo(octets, false)
	}
	if s.Tags != nil {
		octets[flags] |= hasTags
		octets = s.Tags.appendTo(octets, true)
	}
	if s.ShortTags != [3]*int{} {
		octets[flags] |= hasShortTags
		present := len(octets)
		octets = append(octets, 0)
		for i, tag := range s.ShortTags {
			if tag != nil {
				octets[present] |= 0x80 >> i
				octets = append(octets, byte(*tag&31))
			}
		}
	}
	return octets, nil
}

func (w Warning) appendTo(octets []byte) []byte {
	return binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(octets, w.MessageID), w.SerialNumber)
}

func (p *PerSIB) appendTo(octets []byte, tagged bool) []byte {
	present := len(octets)
	octets = append(octets, 0)
	for i, current := range p {
		if current == nil {
			continue
		}
		octets[present] |= 0x80 >> i
		octets = append(current.appendTo(octets), current.Segment&63)
		if tagged {
			octets = append(octets, current.Tag&31)
		}
	}
	return octets
}

// ParseSIB1 reads SIB1's lateNonCriticalExtension. Of octets that are not this
// container, or are cut short, it returns the zero value: nothing is signalled.
func ParseSIB1(octets []byte) SIB1 {
	rest, ours := bytes.CutPrefix(octets, []byte(magic))
	if !ours {
		return SIB1{}
	}
	r := reader{rest: rest}
	var s SIB1
	flags := r.octet()
	if s.HasList = flags&hasList != 0; s.HasList {
		for range r.octet() {
			s.List = append(s.List, r.warning())
		}
	}
	if flags&hasCurrent != 0 {
		s.Current = r.perSIB(false)
	}
	if flags&hasTags != 0 {
		s.Tags = r.perSIB(true)
	}
	if flags&hasShortTags != 0 {
		present := r.octet()
		for i := range s.ShortTags {
			if present&(0x80>>i) != 0 {
				s.ShortTags[i] = new(int(r.octet() & 31))
			}
		}
	}
	if r.short || len(s.List) > MaxListed {
		return SIB1{}
	}
	return s
}

type reader struct {
	rest  []byte
	short bool
}

func (r *reader) octet() byte {
	if len(r.rest) == 0 {
		r.short = true
		return 0
	}
	first := r.rest[0]
	r.rest = r.rest[1:]
	return first
}

func (r *reader) warning() Warning {
	word := func() uint16 { return uint16(r.octet())<<8 | uint16(r.octet()) }
	return Warning{word(), word()}
}

func (r *reader) perSIB(tagged bool) *PerSIB {
	var p PerSIB
	present := r.octet()
	for i := range p {
		if present&(0x80>>i) == 0 {
			continue
		}
		p[i] = &Current{Warning: r.warning(), Segment: r.octet() & 63}
		if tagged {
			p[i].Tag = r.octet() & 31
		}
	}
	return &p
}

// EncodeEndFlag returns the octets for SIB8's lateNonCriticalExtension. A cell
// that signals end-flag puts them in every SIB8, with last set in the last of each cycle.
func EncodeEndFlag(last bool) []byte {
	if last {
		return append([]byte(magic), endOfCycle)
	}
	return append([]byte(magic), 0)
}

// ParseEndFlag is the inverse of EncodeEndFlag; signalled is false for any other octets.
func ParseEndFlag(octets []byte) (last, signalled bool) {
	if len(octets) <= len(magic) || string(octets[:len(magic)]) != magic {
		return false, false
	}
	return octets[len(magic)]&endOfCycle != 0, true
}
