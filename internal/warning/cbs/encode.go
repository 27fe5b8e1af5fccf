package cbs

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
)

// EncodeText returns CB data for text, in the most compact data coding scheme
// that holds it and its language: two letters, or "".
func EncodeText(text, language string) (dcs byte, data []byte, err error) {
	fits := !strings.ContainsFunc(text, func(r rune) bool { return septetsOf(r) == nil })
	switch listed := slices.Index(group0Languages[:], language); {
	case fits && listed >= 0:
		dcs = byte(listed)
	case fits:
		dcs = 0x10
	case language == "":
		dcs = 0x48
	default:
		dcs = 0x11
	}
	data, err = EncodeTextAs(dcs, text, language)
	return dcs, data, err
}

// EncodeTextAs returns CB data for text in the given scheme. Only 0x10 and 0x11
// use language, and put it on every page, as Android expects.
func EncodeTextAs(dcs byte, text, language string) ([]byte, error) {
	coding := schemeOf(dcs)
	var prefix []byte
	if coding.prefixed {
		if len(language) != 2 || languageOf(language[0], language[1]) != language {
			return nil, fmt.Errorf("language %.20q is not two lower-case letters, such as \"en\"", language)
		}
		prefix = []byte(language + "\r")
		if coding.alphabet == ucs2 {
			prefix = packSeptets([]byte(language))
		}
	}
	room := pageOctets
	if coding.alphabet == gsm7 {
		room = pageOctets * 8 / 7
	}
	var data []byte
	page := slices.Clone(prefix)
	for _, r := range text {
		character := coding.alphabet.encode(r)
		if character == nil {
			return nil, fmt.Errorf("coding scheme 0x%02X has no %q: use UCS-2 (0x48)", dcs, r)
		}
		if len(page)+len(character) > room {
			data, page = coding.alphabet.finishPage(data, page), slices.Clone(prefix)
			if data[0] == maxPages {
				return nil, fmt.Errorf("the text takes more than %d pages: shorten it", maxPages)
			}
		}
		page = append(page, character...)
	}
	return coding.alphabet.finishPage(data, page), nil
}

func (a alphabet) encode(r rune) []byte {
	switch a {
	case gsm7:
		return septetsOf(r)
	case ucs2:
		var octets []byte
		for _, unit := range utf16.AppendRune(nil, r) {
			octets = binary.BigEndian.AppendUint16(octets, unit)
		}
		return octets
	default:
		return []byte(string(r))
	}
}

// finishPage pads a page with CRs, and appends it to data.
func (a alphabet) finishPage(data, page []byte) []byte {
	length := len(page)
	padded := append(page, bytes.Repeat(a.encode('\r'), 2*pageOctets)...)
	if a == gsm7 {
		length, padded = (length*7+7)/8, packSeptets(padded[:pageOctets*8/7])
	}
	return appendPage(data, padded[:pageOctets], max(length, 1))
}
