package cbs

import (
	"bytes"
	"slices"
	"strings"
)

const escape = 0x1B

// unpackSeptets returns the septets of one page, without its padding.
func unpackSeptets(page []byte) []byte {
	septets := make([]byte, len(page)*8/7)
	for i := range septets {
		at, shift := i*7/8, i*7%8
		value := page[at] >> shift
		if shift > 1 {
			value |= page[at+1] << (8 - shift)
		}
		septets[i] = value & 0x7F
	}
	// Padding should be CRs, but some senders use zeros, which read as '@'. One
	// zero is a real '@', unless it only fills the last octet.
	bare := bytes.TrimRight(septets, "\x00")
	if len(septets)-len(bare) > 1 || len(page)%7 == 0 {
		septets = bare
	}
	return bytes.TrimRight(septets, "\r")
}

// packSeptets packs low bit first.
func packSeptets(septets []byte) []byte {
	packed := make([]byte, (len(septets)*7+7)/8)
	for i, septet := range septets {
		at, shift := i*7/8, i*7%8
		packed[at] |= septet << shift
		if shift > 1 {
			packed[at+1] |= septet >> (8 - shift)
		}
	}
	return packed
}

func septetsToString(septets []byte) string {
	var text strings.Builder
	escaped := false
	for _, septet := range septets {
		switch {
		case septet == escape && !escaped:
			escaped = true
			continue
		case escaped && gsm7Extension[septet] != 0:
			text.WriteRune(gsm7Extension[septet])
		default:
			text.WriteRune(gsm7Default[septet])
		}
		escaped = false
	}
	return text.String()
}

// septetsOf returns the one or two septets of r, or nil if the alphabet lacks it.
func septetsOf(r rune) []byte {
	if r == ' ' {
		return []byte{' '}
	}
	if i := slices.Index(gsm7Default[:], r); i >= 0 {
		return []byte{byte(i)}
	}
	if i := slices.Index(gsm7Extension[:], r); i >= 0 && r != 0 {
		return []byte{escape, byte(i)}
	}
	return nil
}
