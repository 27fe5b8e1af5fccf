package cbs

import (
	"bytes"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Another reading replaces the declared one only if it is far more like writing,
// and if it is like writing at all: shorter in surprise than in octets.
// TestRightTextIsNeverMended and TestWrongCodingIsMendedInEveryScript hold these values.
const (
	surpriseRatio = 0.9 // of the declared reading's surprise, which the other must stay under
	marginBits    = 15  // and by so much more
	savingBits    = 6   // by which its surprise must stay under the bits that hold it
	leastBits     = 48  // that hold it: less is no evidence
)

// likeliestReading returns the text that the sender meant.
func likeliestReading(pages [][]byte, declared scheme) reading {
	asDeclared := read(pages, declared.alphabet, declared)
	best, bestGain := asDeclared, 0.0
	for _, other := range [...]alphabet{gsm7, eightBit, ucs2, ucs2LittleEndian, gsm7RunOn} {
		if other == declared.alphabet || other == gsm7RunOn && len(pages) < 2 {
			continue
		}
		r := read(pages, other, declared)
		// What both readings agree on, such as a first page, is no evidence.
		ours, theirs := []rune(asDeclared.body), []rune(r.body)
		shared := sharedRunes(ours, theirs)
		after, held := surprise(theirs[shared:]), other.bitsOf(theirs[shared:])
		if after > held+savingBits {
			continue // as for most readings: it is no writing
		}
		before := surprise(ours[shared:])
		convincing := after < surpriseRatio*before-marginBits && after+savingBits <= held && held >= leastBits
		if (convincing || hinted(pages, declared, other)) && before-after > bestGain && r.body != "" {
			best, bestGain = r, before-after
		}
	}
	return best
}

// hinted reports whether something beside the text speaks for an alphabet, so that it needs no margin.
func hinted(pages [][]byte, declared scheme, other alphabet) bool {
	if len(pages) == 0 {
		return false
	}
	switch first := pages[0]; other {
	case gsm7:
		return declared.wasGSM7
	case ucs2:
		return bytes.HasPrefix(first, []byte(markBigEndian))
	case ucs2LittleEndian:
		return bytes.HasPrefix(first, []byte(markLittleEndian))
	case gsm7RunOn:
		// A full page ends with five spare bits, which a sender leaves zero or fills from a CR.
		return declared.alphabet == gsm7 && len(first) == pageOctets && !isPadding(first[pageOctets-1]>>3)
	default:
		return false
	}
}

// bitsOf returns about how many bits hold text in this alphabet.
func (a alphabet) bitsOf(text []rune) float64 {
	bits := 0
	for _, r := range text {
		switch a {
		case ucs2, ucs2LittleEndian:
			bits += 16 * utf16.RuneLen(r)
		case eightBit:
			if bits += 8; r > 0xFF {
				bits += 8 * (utf8.RuneLen(r) - 1)
			}
		default:
			if bits += 7; strings.ContainsRune("^{}\\[~]|€\f", r) {
				bits += 7 // the escape
			}
		}
	}
	return float64(bits)
}

// isNonsense reports whether a text is as surprising as random octets are in its alphabet.
func (r reading) isNonsense() bool {
	const ratio, slackBits = 1.12, 36
	text := []rune(r.body)
	return surprise(text) > ratio*r.alphabet.bitsOf(text)+slackBits
}
