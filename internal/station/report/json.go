package report

import (
	"encoding/json"
	"strings"

	"github.com/pwsrx/pwsrx/internal/cli/console"
)

// writeJSON writes an array, one row a line.
func writeJSON(j *job) error {
	_ = j.out.WriteByte('[')
	opening := "\n{"
	err := j.eachLine(jsonEncoder{}, func(fields []byte) error {
		_, _ = j.out.WriteString(opening)
		_, _ = j.out.Write(fields)
		opening = ",\n{"
		return j.out.WriteByte('}')
	})
	if err == nil {
		_, err = j.out.WriteString("\n]\n")
	}
	return err
}

type jsonEncoder struct{}

func (jsonEncoder) field(line []byte, name string) []byte {
	return append(append(append(line, ',', '"'), name...), '"', ':')
}

func (jsonEncoder) absent(line []byte, _ string) []byte { return line }

func (jsonEncoder) quote() string { return `"` }

func (jsonEncoder) text(line []byte, value string) []byte {
	if !strings.ContainsFunc(value, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return append(append(append(line, '"'), value...), '"')
	}
	quoted, _ := json.Marshal(value) // any string will do
	return append(line, console.SafeJSON(quoted)...)
}

func (e jsonEncoder) list(line []byte, values []string) []byte {
	line = append(line, '[')
	for i, value := range values {
		if i > 0 {
			line = append(line, ',')
		}
		line = e.text(line, value)
	}
	return append(line, ']')
}
