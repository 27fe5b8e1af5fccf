package store

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/pwsrx/pwsrx/event"
)

// The index holds each run of three characters of the folded text, so any part of
// a word is found. Two spaces stand before each word, which makes its first one
// or two characters such a run too. Changing the folding needs a migration that
// calls indexAll.

const (
	maxSearchWords = 8
	wordStart      = "  "
)

// index makes an alert searchable.
func index(ctx context.Context, tx *transaction, seq int64, a event.Alert) error {
	words := fold(fmt.Sprint(a.Text, " ", a.Name, " ", a.WarningType, " ", a.MessageID))
	_, err := tx.ExecContext(ctx, "INSERT INTO alert_words (rowid, origin, words) VALUES (?, ?, ?)", seq, a.Origin, wordStart+words)
	return err
}

// indexAll fills an empty index.
func indexAll(ctx context.Context, tx *transaction) error {
	rows, err := tx.QueryContext(ctx, "SELECT seq, object FROM alerts ORDER BY seq")
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var (
			seq    int64
			object []byte
			a      event.Alert
		)
		if err := rows.Scan(&seq, &object); err != nil {
			return err
		}
		if err := json.Unmarshal(object, &a); err != nil {
			return fmt.Errorf("alert %d: %w", seq, err)
		}
		if err := index(ctx, tx, seq, a); err != nil {
			return err
		}
	}
	return rows.Err()
}

// fold returns a text's words, joined by wordStart, without what people leave out
// when they type: case, accents, width and punctuation.
func fold(text string) string {
	var bare strings.Builder
	for _, r := range norm.NFKD.String(cases.Fold().String(norm.NFKD.String(text))) {
		if !isAccent(r) {
			bare.WriteString(spelling(r))
		}
	}
	var spaced strings.Builder
	for _, r := range norm.NFC.String(bare.String()) {
		switch {
		case !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark):
			spaced.WriteByte(' ')
		case isUnspaced(r):
			spaced.WriteString(" " + string(r) + " ")
		default:
			spaced.WriteRune(r)
		}
	}
	return strings.Join(strings.Fields(spaced.String()), wordStart)
}

// isAccent knows the marks of Latin, Greek and Cyrillic, and the vowel points of
// Hebrew and Arabic. Those of later scripts, from Devanagari on, are part of the spelling.
func isAccent(r rune) bool { return r < 0x900 && unicode.Is(unicode.Mn, r) }

// spelling replaces the Latin letters that Unicode does not take apart.
func spelling(r rune) string {
	switch r {
	case 'ł':
		return "l"
	case 'ø':
		return "o"
	case 'đ', 'ð':
		return "d"
	case 'ħ':
		return "h"
	case 'ı':
		return "i"
	case 'æ':
		return "ae"
	case 'œ':
		return "oe"
	case 'þ':
		return "th"
	}
	return string(r)
}

// isUnspaced knows the scripts whose words are short and have no spaces around
// them. Each of their characters counts as a word, so any run of them is found.
func isUnspaced(r rune) bool {
	return r >= 0xE00 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul,
		unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}

// matchExpression returns FTS5's query for what a user typed, or "" if that holds
// no word. Folding leaves no quote, so none of it can be syntax.
func matchExpression(origin, text string) string {
	var phrases []string
	for word := range strings.FieldsSeq(text) {
		if word = fold(word); word == "" || len(phrases) == maxSearchWords {
			continue
		}
		padding := wordStart[:max(0, 3-utf8.RuneCountInString(word))]
		phrases = append(phrases, `"`+padding+word+`"`)
	}
	if phrases == nil {
		return ""
	}
	return `origin:"` + fold(origin) + `" AND words:(` + strings.Join(phrases, " ") + ")"
}
