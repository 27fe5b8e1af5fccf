package notify

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pwsrx/pwsrx/internal/cli/console"
)

const cutMark = "… [cut short; the page has the whole text]"

// A layout says how a service takes text.
type layout struct {
	limit int
	size  func(rune) int // of a character, in the unit of limit
	// titled says that there is no field for a title, which is then the first line.
	titled bool
	// quote keeps a chat from obeying the text. It may be nil.
	quote func(string) string
}

// fit returns a message's title, which is one line, and its body. Neither holds a control character but newline.
func (l layout) fit(m Message) (title, body string) {
	quote := l.quote
	if quote == nil {
		quote = strings.Clone
	}
	title = quote(cut(console.Safe(m.Title), maxTitleBytes, utf8.RuneLen, "…"))
	head, foot := "", "\n\n"+cut(quote(console.Safe(m.Footer)), maxFooterBytes, utf8.RuneLen, "…")
	if l.titled {
		head = title + "\n"
	}
	text := quote(strings.Join(console.Lines(m.Text), "\n"))
	return title, head + cut(text, l.limit-measure(head+foot, l.size), l.size, cutMark) + foot
}

func measure(text string, size func(rune) int) (total int) {
	for _, r := range text {
		total += size(r)
	}
	return total
}

// cut shortens text to a limit, with a mark at its end if it had to. An accent is not parted from its letter.
func cut(text string, limit int, size func(rune) int, mark string) string {
	if measure(text, size) <= limit {
		return text
	}
	room, end := limit-measure(mark, size), 0
	for i, r := range text {
		if !unicode.IsMark(r) {
			end = i
		}
		if room -= size(r); room < 0 {
			break
		}
	}
	return text[:end] + mark
}

// withoutMentions puts an invisible word joiner behind each @, so that @room or @name calls nobody.
func withoutMentions(text string) string { return strings.ReplaceAll(text, "@", "@\u2060") }
