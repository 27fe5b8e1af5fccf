package cbs

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Text is the readable part of a warning.
type Text struct {
	Body     string // with no language prefix and no padding
	Language string // ISO 639-1, or ""
	Defects  []Defect
}

// DecodeText reads CB data under a data coding scheme. Where the octets are
// plainly in another alphabet than the scheme names, it reads them in that one.
func DecodeText(dcs byte, data []byte) Text {
	pages, defects := splitPages(data)
	declared := schemeOf(dcs)
	if declared.orUCS2 && looksLikeUCS2(pages) {
		declared.alphabet = ucs2
	}
	actual := likeliestAlphabet(pages, declared)
	switch {
	case declared.unsupported:
		defects = append(defects, defectf(CodingUnsupported, "coding scheme 0x%02X means compressed text or a data header", dcs))
	case actual != declared.alphabet:
		defects = append(defects, defectf(CodingMismatch, "coding scheme 0x%02X means %v, but the octets are %v", dcs, declared.alphabet, actual))
	case actual == eightBit:
		defects = append(defects, defectf(CodingEightBit, "coding scheme 0x%02X means 8-bit data, which has no alphabet", dcs))
	}
	text := read(pages, actual, declared.prefixed && actual == declared.alphabet)
	if text.Language == "" {
		text.Language = declared.language
	}
	if strings.TrimSpace(text.Body) == "" {
		defects = append(defects, defectf(TextEmpty, "it has no text"))
	}
	text.Defects = defects
	return text
}

// GuessText reads CB data that came with no data coding scheme.
func GuessText(data []byte) Text {
	pages, defects := splitPages(data)
	actual := likeliestAlphabet(pages, scheme{})
	text := read(pages, actual, false)
	text.Defects = append(defects, defectf(CodingMissing, "segment 0 has no dataCodingScheme; it was read as %v", actual))
	return text
}

func read(pages [][]byte, in alphabet, prefixed bool) Text {
	switch in {
	case ucs2:
		return readUCS2(pages, prefixed)
	case eightBit:
		return Text{Body: readEightBit(pages)}
	default:
		return readGSM7(pages, prefixed)
	}
}

// readGSM7 drops a language prefix from each page that repeats the first one's.
func readGSM7(pages [][]byte, prefixed bool) Text {
	var language string
	var prefix, all []byte
	for i, page := range pages {
		septets := unpackSeptets(page)
		if i == 0 && prefixed && len(septets) > 2 && septets[2] == '\r' {
			prefix, language = septets[:3], languageOf(septets[0], septets[1])
		}
		all = append(all, bytes.TrimPrefix(septets, prefix)...)
	}
	return Text{Body: septetsToString(all), Language: language}
}

func readUCS2(pages [][]byte, prefixed bool) Text {
	var language string
	var prefix []byte
	var units []uint16
	for i, page := range pages {
		if i == 0 && prefixed && len(page) >= 2 {
			prefix, language = page[:2], languageOf(page[0]&0x7F, (page[0]>>7|page[1]<<1)&0x7F)
		}
		units = append(units, unitsOf(bytes.TrimPrefix(page, prefix))...)
	}
	// Senders use UTF-16 in truth, and phones show its surrogate pairs.
	return Text{Body: string(utf16.Decode(units)), Language: language}
}

// unitsOf returns the 16-bit units of one page, without its padding.
func unitsOf(page []byte) []uint16 {
	units := make([]uint16, len(page)/2)
	for i := range units {
		units[i] = binary.BigEndian.Uint16(page[2*i:])
	}
	for len(units) > 0 {
		// 0x0D0D is padding by the octet; as a character it is unassigned.
		if last := units[len(units)-1]; last != 0 && last != '\r' && last != 0x0D0D {
			break
		}
		units = units[:len(units)-1]
	}
	return units
}

// readEightBit reads UTF-8, or else Latin-1.
func readEightBit(pages [][]byte) string {
	octets := joinUnpadded(pages)
	if utf8.Valid(octets) {
		return string(octets)
	}
	runes := make([]rune, len(octets))
	for i, octet := range octets {
		runes[i] = rune(octet)
	}
	return string(runes)
}

func joinUnpadded(pages [][]byte) []byte {
	var octets []byte
	for _, page := range pages {
		octets = append(octets, bytes.TrimRight(page, "\x00\r")...)
	}
	return octets
}

func languageOf(first, second byte) string {
	first, second = first|0x20, second|0x20
	if first < 'a' || first > 'z' || second < 'a' || second > 'z' {
		return ""
	}
	return string([]byte{first, second})
}
