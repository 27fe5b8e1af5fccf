package console

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Safe returns untrusted text as one line that a terminal shows and does not
// obey: control characters, and those that reorder a line, become escapes.
func Safe(text string) string {
	text = strings.ToValidUTF8(text, string(utf8.RuneError))
	return escape(text)
}

// SafeJSON returns the same JSON value, with those characters as escapes that
// JSON allows bare and a terminal would obey.
func SafeJSON(object []byte) []byte { return []byte(escape(string(object))) }

func escape(text string) string {
	if !strings.ContainsFunc(text, steersTerminal) {
		return text
	}
	var escaped strings.Builder
	for _, r := range text {
		if steersTerminal(r) {
			fmt.Fprintf(&escaped, `\u%04x`, r)
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

// steersTerminal leaves out the marks U+200E, U+200F and U+061C, which ordinary
// Arabic and Hebrew need, and which affect only their neighbours.
func steersTerminal(r rune) bool {
	return unicode.IsControl(r) || r >= 0x2028 && r <= 0x202E || r >= 0x2066 && r <= 0x2069
}

// Lines splits untrusted text at its line breaks, and makes each line safe.
func Lines(text string) []string {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\t", " ").Replace(text)
	split := strings.Split(text, "\n")
	for i, line := range split {
		split[i] = Safe(line)
	}
	return split
}
