package cbs

import (
	"cmp"
	"encoding/binary"
	"strconv"
	"strings"
)

// Text is the readable part of a warning.
type Text struct {
	Body     string // with no language prefix and no padding
	Language string // ISO 639-1, or ""
	Defects  []Defect
}

// DecodeText reads CB data under a data coding scheme. Where the octets are
// plainly in another alphabet than the scheme names, it reads them in that one,
// and a defect says what a phone would show.
func DecodeText(dcs byte, data []byte) Text {
	pages, defects := splitPages(data)
	declared := schemeOf(dcs)
	meant := likeliestReading(pages, declared)
	add := func(code, format string, args ...any) {
		defect := defectf(code, format, args...)
		if shown := phoneShows(pages, declared); shown != meant.body && !declared.unsupported {
			defect.Detail += "; a phone shows " + quoteDifference(shown, meant.body)
		}
		defects = append(defects, defect)
	}
	switch {
	case declared.unsupported:
		add(CodingUnsupported, "coding scheme 0x%02X means compressed text or a data header", dcs)
	case declared.wasGSM7 && meant.alphabet == gsm7:
		add(CodingMismatch, "coding scheme 0x%02X means UCS-2 since Release 18, but the octets are %v", dcs, gsm7)
	case meant.alphabet != declared.alphabet:
		add(CodingMismatch, "coding scheme 0x%02X means %v, but the octets are %v", dcs, declared.alphabet, meant.alphabet)
	case meant.isNonsense():
		add(CodingMismatch, "coding scheme 0x%02X means %v, in which the octets are no text", dcs, declared.alphabet)
	case meant.alphabet == eightBit:
		add(CodingEightBit, "coding scheme 0x%02X means 8-bit data, which has no alphabet", dcs)
		if !isASCII(joinUnpadded(pages)) {
			add(CodingMismatch, "phones read 8-bit data as GSM characters, but the octets are UTF-8 or Latin-1")
		}
	case meant.barePage > 0:
		add(PrefixMissing, "coding scheme 0x%02X means that the text opens with its language, and page %d does not", dcs, meant.barePage)
	}
	if strings.TrimSpace(meant.body) == "" {
		defects = append(defects, defectf(TextEmpty, "it has no text"))
	}
	return Text{meant.body, cmp.Or(meant.language, declared.language), defects}
}

// GuessText reads CB data that came with no data coding scheme.
func GuessText(data []byte) Text {
	pages, defects := splitPages(data)
	meant := likeliestReading(pages, scheme{})
	defects = append(defects, defectf(CodingMissing, "segment 0 has no dataCodingScheme; it was read as %v", meant.alphabet))
	return Text{Body: meant.body, Defects: defects}
}

// phoneShows returns what Android makes of the pages. It reads each alone, and
// takes a language prefix off each, whether or not there is one.
func phoneShows(pages [][]byte, declared scheme) string {
	var shown strings.Builder
	for _, page := range pages {
		switch declared.alphabet {
		case ucs2:
			if declared.prefixed {
				page = page[min(2, len(page)):]
			}
			shown.WriteString(readUCS2([][]byte{page}, binary.BigEndian))
		case eightBit:
			shown.WriteString(readUnpacked(joinUnpadded([][]byte{page})))
		default:
			septets := unpackSeptets(page)
			if declared.prefixed && len(septets) > 2 {
				septets = septets[3:]
			}
			shown.WriteString(septetsToString(septets))
		}
	}
	return shown.String()
}

// quoteDifference quotes a little of shown, from just before where it departs from meant.
func quoteDifference(shown, meant string) string {
	const before, most = 16, 60
	runes := []rune(shown)
	from := max(sharedRunes(runes, []rune(meant))-before, 0)
	excerpt := string(runes[from:min(from+most, len(runes))])
	if from > 0 {
		excerpt = "…" + excerpt
	}
	if from+most < len(runes) {
		excerpt += "…"
	}
	return strconv.Quote(excerpt)
}

func sharedRunes(a, b []rune) (n int) {
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}
