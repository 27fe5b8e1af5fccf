package console

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/pwsrx/pwsrx/event"
)

// A Message is a parsed RRC message that has no event of its own.
type Message struct {
	T    float64 `json:"t"`
	Kind string  `json:"-"`
	Full any     `json:"full"`
}

// Type returns the message's kind.
func (m Message) Type() string { return m.Kind }

// PrintFull follows a SIB1 or a Message with all its fields. JSON has them already.
func (p *Printer) PrintFull(e event.Event) {
	if p.options.JSON {
		return
	}
	switch e := e.(type) {
	case event.SIB1:
		p.write(e, Outline(e.Full))
	case event.LTESIB1:
		p.write(e, Outline(e.Full))
	case Message:
		object, _ := json.Marshal(e.Full) // it holds only numbers, strings and lists
		p.write(e, strings.ToUpper(strings.TrimPrefix(e.Kind, "lte_"))+"\n"+Outline(object))
	}
}

// Outline returns a line for each field of a JSON object, in its order, and indented by its depth.
func Outline(object json.RawMessage) string {
	var text strings.Builder
	outline(&text, object, "  ")
	return text.String()
}

func outline(text *strings.Builder, container json.RawMessage, indent string) {
	decoder := json.NewDecoder(bytes.NewReader(container))
	opening, _ := decoder.Token()
	for n := 1; decoder.More(); n++ {
		var name json.Token = fmt.Sprint("#", n)
		if opening == json.Delim('{') {
			name, _ = decoder.Token()
		}
		var value json.RawMessage
		if decoder.Decode(&value) != nil {
			return
		}
		if bytes.ContainsRune(value, '{') && value[0] != '"' {
			fmt.Fprintf(text, "%s%s\n", indent, name)
			outline(text, value, indent+"  ")
			continue
		}
		plain := strings.NewReplacer("null", "absent", `"`, "", "[", "", "]", "", ",", " ").Replace(string(value))
		fmt.Fprintf(text, "%s%s: %s\n", indent, name, Safe(plain))
	}
}
