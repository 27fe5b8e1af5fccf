package cbs

import (
	"slices"
	"strings"
	"unicode"
)

// A script tells writing systems apart: one of these, or for the small alphabets their block of Unicode.
type script int

const (
	noScript script = -iota // digits, marks and signs, which all share
	latin
	eastAsian // Han and kana, which are written with no spaces
	hangul
	ethiopic
)

// surprise returns how many bits a rough model of writing, in any language,
// needs for text. The model knows only that writing keeps to few scripts, to
// their common characters, and to one case within a word. Prose takes about 5 bits a
// letter, and octets that are read in the wrong alphabet more than they hold.
func surprise(text []rune) (bits float64) {
	var seen []script
	last, previous := noScript, ' '
	for _, r := range text {
		s, own := classify(r)
		inWord := unicode.IsLetter(previous)
		switch {
		case unicode.IsDigit(r) && unicode.IsDigit(previous), r == previous && s == noScript && r < unicode.MaxASCII:
			own = min(own, 4)
		case unicode.IsUpper(r) && unicode.IsLower(previous):
			own += 7
		case unicode.IsUpper(r) && !inWord:
			own += 2
		case unicode.IsLower(r) && unicode.IsUpper(previous), unicode.IsUpper(r):
			own += 0.7
		}
		switch {
		case s == noScript || s == last:
		case !slices.Contains(seen, s):
			if seen = append(seen, s); s != latin {
				own += 5
			}
			own += 5 * float64(min(len(seen)-1, 2))
		case inWord && s != eastAsian && last != eastAsian:
			own += 6
		default:
			own += 2
		}
		if s != noScript {
			last = s
		}
		bits, previous = bits+own, r
	}
	return bits
}

// classify returns a character's script, and its surprise in a text of that script.
func classify(r rune) (script, float64) {
	const impossible = 28
	in := func(set string) bool { return strings.ContainsRune(set, r) }
	between := func(first, last rune) bool { return r >= first && r <= last }
	switch {
	case r == ' ':
		return noScript, 2.5
	case in("eaiontrsEAIONTRS"):
		return latin, 4
	case in("jqxzJQXZ"):
		return latin, 7.5
	case between('a', 'z') || between('A', 'Z'):
		return latin, 5.5
	case between('0', '9') || in(".,:!-\n"):
		return noScript, 6.5
	case in("?'\"()/%;\r") || in("ΔΦΓΛΩΠΨΣΘΞ"): // the 7-bit alphabet writes Greek with these among Latin capitals
		return noScript, 8.5
	case between('!', '~') || in("\t¡¿«»°·€\u00A0"):
		return noScript, 11
	case between(0x200B, 0x2027) || r == 0xFE0F: // joiners, dashes, quotes; the selector of emoji
		return noScript, 11
	case !unicode.IsGraphic(r) || r == unicode.ReplacementChar:
		return noScript, impossible
	case between(0xC0, 0xFF):
		return latin, 10
	case between(0x100, 0x36F) || between(0x1E00, 0x1EFF):
		return latin, 11
	case between(0x1200, 0x137F):
		return ethiopic, 8
	case between(0x370, 0x6FF):
		return script(r >> 8 << 1), 6
	case between(0x700, 0x1FFF):
		return script(r >> 7), 6.5
	case between(0x3000, 0x301F) || between(0xFF01, 0xFF5E):
		return noScript, 9
	case between(0x3041, 0x30FF):
		return eastAsian, 7.5
	case between(0x4E00, 0x9FFF):
		return eastAsian, 14.3
	case between(0xAC00, 0xD7A3):
		const finals, commonFinals = 28, 1<<0 | 1<<1 | 1<<4 | 1<<8 | 1<<16 | 1<<17 | 1<<19 | 1<<20 | 1<<21 // none, ㄱㄴㄹㅁㅂㅅㅆㅇ
		if commonFinals>>((r-0xAC00)%finals)&1 != 0 {
			return hangul, 12
		}
		return hangul, 17
	case between(0xA1, 0xBF) || between(0x2000, 0x27BF) || between(0xFF61, 0xFF9F):
		return noScript, 15
	}
	return noScript, 21
}
