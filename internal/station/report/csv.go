package report

import (
	"strings"

	"github.com/pwsrx/pwsrx/internal/station/export"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

func writeCSV(j *job) error {
	write := func(fields []byte) error {
		_, _ = j.out.Write(fields)
		return j.out.WriteByte('\n')
	}
	if j.File {
		_, _ = j.out.WriteString("\uFEFF") // a spreadsheet needs it to see UTF-8
	}
	heading, blank := new(csvHeading), &table{Aired: new(store.Aired), rows: []row{{}}}
	l := &line{encoder: heading}
	l.warningFields(blank, "")
	l.rowFields(&blank.rows[0], j.Positions)
	if err := write([]byte(strings.Join(heading.names, ","))); err != nil {
		return err
	}
	return j.eachLine(csvEncoder{}, write)
}

// csvEncoder follows RFC 4180, with the export's care for spreadsheets.
type csvEncoder struct{}

func (csvEncoder) field(line []byte, _ string) []byte { return append(line, ',') }

func (csvEncoder) absent(line []byte, _ string) []byte { return append(line, ',') }

func (csvEncoder) quote() string { return "" }

func (csvEncoder) text(line []byte, value string) []byte {
	value = export.SpreadsheetText(value)
	if strings.IndexByte(value, ',') < 0 && strings.IndexByte(value, '"') < 0 && strings.IndexByte(value, '\n') < 0 {
		return append(line, value...)
	}
	return append(append(append(line, '"'), strings.ReplaceAll(value, `"`, `""`)...), '"')
}

func (e csvEncoder) list(line []byte, values []string) []byte {
	return e.text(line, strings.Join(values, " "))
}

// csvHeading notes the names of the fields.
type csvHeading struct {
	csvEncoder
	names []string
}

func (h *csvHeading) field(line []byte, name string) []byte {
	h.names = append(h.names, name)
	return line
}

func (h *csvHeading) absent(line []byte, name string) []byte { return h.field(line, name) }
