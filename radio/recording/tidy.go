package recording

import (
	"bytes"
	"fmt"
	"strings"
)

// This file turns metadata as editors, scripts and people save it into strict JSON.

// tidyJSON blanks the comments and last commas that hand-written JSON has (as
// do SigMF's own examples), and limits nesting.
func tidyJSON(text []byte) error {
	depth, comma := 0, -1
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case ' ', '\t', '\r', '\n':
			continue
		case '/':
			if n := blankComment(text[i:]); n > 0 {
				i += n - 1
				continue
			}
		case ',':
			comma = i
			continue
		case '"':
			i += skipString(text[i:])
		case 'N', 'I', '-':
			i += max(blankNonNumber(text[i:])-1, 0)
		case '{', '[':
			if depth++; depth > maxNesting {
				return fmt.Errorf("the metadata is nested over %d deep, which is the limit; flatten it", maxNesting)
			}
		case '}', ']':
			if depth--; comma >= 0 {
				text[comma] = ' '
			}
		}
		comma = -1
	}
	return nil
}

// blankComment overwrites the comment that text opens with, and returns its length.
func blankComment(text []byte) int {
	var end string
	switch {
	case bytes.HasPrefix(text, []byte("//")):
		end = "\n"
	case bytes.HasPrefix(text, []byte("/*")):
		end = "*/"
	default:
		return 0
	}
	_, rest, _ := bytes.Cut(text[2:], []byte(end))
	comment := text[:len(text)-len(rest)]
	for i := range comment {
		if comment[i] != '\n' {
			comment[i] = ' '
		}
	}
	return len(comment)
}

// skipString returns the index of the quote that ends the string text opens with.
// It disarms a backslash that is no escape: that of a Windows path, or the second
// byte of a Shift JIS character.
func skipString(text []byte) int {
	i := 1
	for ; i < len(text)-1 && text[i] != '"'; i++ {
		if text[i] != '\\' {
			continue
		}
		isUnicode := text[i+1] == 'u' && len(text) >= i+6 && len(bytes.Trim(text[i+2:i+6], "0123456789abcdefABCDEF")) == 0
		if isUnicode || strings.IndexByte(`"\/bfnrt`, text[i+1]) >= 0 {
			i++
		} else {
			text[i] = '/'
		}
	}
	return i
}

// blankNonNumber turns the NaN or Infinity that Python writes into an empty
// string, which reads as absent. It returns the length of the word.
func blankNonNumber(text []byte) int {
	for _, word := range []string{"NaN", "Infinity", "-Infinity"} {
		if bytes.HasPrefix(text, []byte(word)) {
			return copy(text[:len(word)], `""       `)
		}
	}
	return 0
}
