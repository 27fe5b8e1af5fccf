package cbs

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// likeliestAlphabet returns the declared alphabet, unless the octets read well
// in another and badly in that one. It errs towards the declared.
func likeliestAlphabet(pages [][]byte, declared scheme) alphabet {
	const longEnough = 12 // to tell prose from chance
	octets := joinUnpadded(pages)
	plain, packed := string(octets), readGSM7(pages, false).Body
	switch declared.alphabet {
	case gsm7:
		if proseShare(packed) > 0.9 || isGreek(packed) {
			break
		}
		if len(octets) >= 6 && isPrintable(plain) && (len(octets) >= longEnough || proseShare(plain) == 1) {
			return eightBit
		}
		if len(octets) >= 8 && looksLikeUCS2(pages) {
			return ucs2
		}
	case ucs2:
		if len(octets) >= longEnough && isPrintable(plain) && isSentence(plain) {
			return eightBit
		}
		if len(octets) >= longEnough && isSentence(packed) {
			return gsm7
		}
	case eightBit:
		if len(octets) < longEnough || isPrintable(plain) {
			break
		}
		if isSentence(packed) {
			return gsm7
		}
		if looksLikeUCS2(pages) {
			return ucs2
		}
	}
	return declared.alphabet
}

// proseShare is the share of text in ASCII letters, digits and common marks.
// Random septets score about 0.6.
func proseShare(text string) float64 {
	return shareOf(text, func(r rune) bool {
		return isASCIILetter(r) || r >= '0' && r <= '9' || strings.ContainsRune(" \r\n.,:;!?'\"()-/", r)
	})
}

// isGreek reports whether text is all in capitals, which is how the 7-bit alphabet writes Greek.
func isGreek(text string) bool {
	return shareOf(text, func(r rune) bool { return unicode.Is(unicode.Greek, r) || r >= ' ' && r <= 'Z' }) == 1
}

func isSentence(text string) bool {
	words := shareOf(text, func(r rune) bool { return isASCIILetter(r) || r == ' ' })
	return strings.Count(text, " ") >= 2 && words >= 0.75 && proseShare(text) >= 0.97
}

func isASCIILetter(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' }

func isPrintable(text string) bool {
	return utf8.ValidString(text) && shareOf(text, func(r rune) bool {
		return unicode.IsGraphic(r) || r == '\r' || r == '\n' || r == '\t'
	}) == 1
}

func shareOf(text string, counts func(rune) bool) float64 {
	var all, counted float64
	for _, r := range text {
		all++
		if counts(r) {
			counted++
		}
	}
	return counted / max(all, 1)
}

// looksLikeUCS2 reports whether nearly all units are in the alphabetic scripts
// from Latin to Arabic or, in a longer text, in Japanese or in Korean.
func looksLikeUCS2(pages [][]byte) bool {
	text := readUCS2(pages, false).Body
	alphabetic := func(r rune) bool { return r >= '\n' && r < 0x0700 || r>>8 == 0x20 }
	if shareOf(text, alphabetic) >= 0.9 {
		return true
	}
	syllabic := func(r rune) bool { return r>>8 == 0x30 || r >= 0xAC00 && r <= 0xD7A3 }
	return utf8.RuneCountInString(text) >= 16 && shareOf(text, syllabic) >= 0.3 && shareOf(text, func(r rune) bool {
		return alphabetic(r) || syllabic(r) || r >= 0x4E00 && r <= 0x9FFF || r>>8 == 0xFF
	}) == 1
}
