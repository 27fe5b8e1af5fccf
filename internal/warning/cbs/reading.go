package cbs

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"
)

// A reading is the text that pages hold if they are in one alphabet.
type reading struct {
	alphabet       alphabet
	body, language string
	barePage       int // the first that lacks the language prefix of its scheme, from 1; or 0
}

func read(pages [][]byte, in alphabet, declared scheme) reading {
	r := reading{alphabet: in}
	if in == gsm7RunOn {
		pages = [][]byte{slices.Concat(pages...)}
	}
	if in == gsm7 || in == gsm7RunOn {
		septets := make([][]byte, len(pages))
		for i, page := range pages {
			septets[i] = unpackSeptets(page)
		}
		if declared.prefixed {
			septets = r.cutPlainPrefix(septets)
		}
		r.body = septetsToString(slices.Concat(septets...))
		return r
	}
	if declared.prefixed && declared.alphabet == ucs2 {
		pages = r.cutPackedPrefix(pages, in == ucs2)
	} else if declared.prefixed && in == eightBit {
		pages = r.cutPlainPrefix(pages)
	}
	switch in {
	case ucs2:
		r.body = readUCS2(pages, binary.BigEndian)
	case ucs2LittleEndian:
		r.body = readUCS2(pages, binary.LittleEndian)
	default:
		r.body = readEightBit(joinUnpadded(pages))
	}
	return r
}

// cutPlainPrefix takes off the prefix of scheme 0x10: two letters and a CR.
func (r *reading) cutPlainPrefix(pages [][]byte) [][]byte {
	if len(pages) == 0 || len(pages[0]) < 3 || pages[0][2] != '\r' {
		r.barePage = min(len(pages), 1)
		return pages
	}
	r.language = languageOf(pages[0][0], pages[0][1])
	return r.cut(pages, pages[0][:3])
}

// cutPackedPrefix takes off the prefix of scheme 0x11: two letters as septets.
// Some Japanese networks put other octets there, which only evenIfNoLetters drops.
func (r *reading) cutPackedPrefix(pages [][]byte, evenIfNoLetters bool) [][]byte {
	if len(pages) == 0 || len(pages[0]) < 2 {
		return pages
	}
	prefix := pages[0][:2]
	if r.language = languageOf(prefix[0]&0x7F, (prefix[0]>>7|prefix[1]<<1)&0x7F); r.language == "" && !evenIfNoLetters {
		return pages
	}
	return r.cut(pages, prefix)
}

func (r *reading) cut(pages [][]byte, prefix []byte) [][]byte {
	bare := make([][]byte, len(pages))
	for i, page := range pages {
		var found bool
		if bare[i], found = bytes.CutPrefix(page, prefix); !found && r.barePage == 0 && len(bytes.Trim(page, "\x00\r")) > 0 {
			r.barePage = i + 1
		}
	}
	return bare
}

func languageOf(first, second byte) string {
	first, second = first|0x20, second|0x20
	if first < 'a' || first > 'z' || second < 'a' || second > 'z' {
		return ""
	}
	return string([]byte{first, second})
}

const markBigEndian, markLittleEndian = "\xFE\xFF", "\xFF\xFE"

// readUCS2 reads UTF-16, as phones do. A byte-order mark holds for the page that it opens.
func readUCS2(pages [][]byte, unmarked binary.ByteOrder) string {
	var units []uint16
	for _, page := range pages {
		order := unmarked
		if rest, found := bytes.CutPrefix(page, []byte(markBigEndian)); found {
			page, order = rest, binary.BigEndian
		} else if rest, found := bytes.CutPrefix(page, []byte(markLittleEndian)); found {
			page, order = rest, binary.LittleEndian
		}
		end := len(page) &^ 1
		for end > 0 && isPadding(page[end-2]) && isPadding(page[end-1]) {
			end -= 2
		}
		for at := 0; at < end; at += 2 {
			units = append(units, order.Uint16(page[at:]))
		}
	}
	return string(utf16.Decode(units))
}

func isPadding(octet byte) bool { return octet == 0 || octet == '\r' }

// signsOfASCII finds the characters that ASCII has where the GSM alphabet has
// letters, in places where no such letter would stand.
var signsOfASCII = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\[[^\]]*\]|\{[^}]*\}|[A-Za-z0-9]@\w|[A-Za-z0-9]_|_[A-Za-z]|\$|[^A-Za-z][|~][^A-Za-z]`)
})

// readEightBit reads GSM characters of an octet each, as phones do, unless the
// octets are plainly ASCII, UTF-8 or Latin-1.
func readEightBit(octets []byte) string {
	switch {
	case isASCII(octets):
		hasGSMLetters := slices.ContainsFunc(octets, func(o byte) bool { return o < ' ' && o != '\n' && o != '\r' && o != '\t' })
		if hasGSMLetters || !signsOfASCII().Match(octets) {
			return readUnpacked(octets)
		}
		return string(octets)
	case utf8.Valid(octets):
		return strings.TrimPrefix(string(octets), "\uFEFF")
	}
	runes := make([]rune, len(octets))
	for i, octet := range octets {
		runes[i] = rune(octet)
	}
	return string(runes)
}

// readUnpacked shows a space for each octet that is no GSM character.
func readUnpacked(octets []byte) string {
	septets := slices.Clone(octets)
	for i, octet := range septets {
		if octet >= utf8.RuneSelf {
			septets[i] = ' '
		}
	}
	return septetsToString(septets)
}

func isASCII(octets []byte) bool {
	return !slices.ContainsFunc(octets, func(o byte) bool { return o >= utf8.RuneSelf })
}

func joinUnpadded(pages [][]byte) []byte {
	var octets []byte
	for _, page := range pages {
		for len(page) > 0 && (isPadding(page[len(page)-1]) || page[len(page)-1] == 0xFF) {
			page = page[:len(page)-1]
		}
		octets = append(octets, page...)
	}
	return octets
}
