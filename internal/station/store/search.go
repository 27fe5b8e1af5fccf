package store

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/pwsrx/pwsrx/event"
)

const maxSearchWords = 8

// searchable returns the words under which an alert is found.
func searchable(a event.Alert) string {
	return separate(fmt.Sprint(a.Text, " ", a.Name, " ", a.WarningType, " ", a.MessageID))
}

// separate makes a word of each character of the scripts that put no spaces
// around their words, so that any run of them can be found as a phrase.
func separate(text string) string {
	var spaced strings.Builder
	for _, r := range text {
		switch {
		case unicode.IsControl(r):
			spaced.WriteByte(' ')
		case r >= 0xE00 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul,
			unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar):
			spaced.WriteString(" " + string(r) + " ")
		default:
			spaced.WriteRune(r)
		}
	}
	return spaced.String()
}

// matchExpression quotes what a user typed, so that none of it is FTS5 syntax.
// Only the last word may be a beginning: each such costs a pass over its matches.
func matchExpression(origin, text string) string {
	quote := func(s string) string { return `"` + strings.ReplaceAll(separate(s), `"`, `""`) + `"` }
	words := strings.Fields(text)
	words = words[:min(len(words), maxSearchWords)]
	for i, word := range words {
		words[i] = quote(word)
	}
	return "origin:" + quote(origin) + " AND words:(" + strings.Join(words, " ") + "*)"
}
