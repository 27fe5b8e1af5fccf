package report

import (
	"bytes"
	"cmp"
	"database/sql"
	"strconv"
	"time"
)

// An encoder appends values to a line of JSON or CSV. It takes the place of
// encoding/json and encoding/csv, which would be most of a long report's time.
type encoder interface {
	// field starts a value.
	field(line []byte, name string) []byte
	// absent stands in place of a field and its value.
	absent(line []byte, name string) []byte
	text(line []byte, value string) []byte
	list(line []byte, values []string) []byte
	// quote encloses a value that needs no escapes.
	quote() string
}

// A line is a row as it is being encoded. Its methods leave a value out unless it is present.
type line struct {
	encoder
	bytes []byte
}

func (l *line) start(name string, present bool) bool {
	if present {
		l.bytes = l.field(l.bytes, name)
	} else {
		l.bytes = l.absent(l.bytes, name)
	}
	return present
}

// untrusted is for what came off the air or from another station.
func (l *line) untrusted(name, value string) {
	if l.start(name, value != "") {
		l.bytes = l.text(l.bytes, value)
	}
}

func (l *line) word(name, value string) {
	if l.start(name, value != "") {
		l.bytes = append(append(append(l.bytes, l.quote()...), value...), l.quote()...)
	}
}

func (l *line) integer(name string, value int64, present bool) {
	if l.start(name, present) {
		l.bytes = strconv.AppendInt(l.bytes, value, 10)
	}
}

func (l *line) number(name string, value sql.NullFloat64) {
	if l.start(name, value.Valid) {
		l.bytes = strconv.AppendFloat(l.bytes, value.Float64, 'f', -1, 64)
	}
}

// seconds takes no negative time.
func (l *line) seconds(name string, ms int64, present bool) {
	if l.integer(name, ms/1000, present); present && ms%1000 != 0 {
		l.bytes = bytes.TrimRight(appendMillis(l.bytes, ms%1000), "0")
	}
}

func appendMillis(text []byte, ms int64) []byte {
	return append(text, '.', byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10))
}

// time gives RFC 3339 in UTC, always to the millisecond, so that times sort as text.
func (l *line) time(name string, ms int64, present bool) {
	if l.start(name, present) {
		t := time.UnixMilli(ms).UTC()
		l.bytes = t.AppendFormat(append(l.bytes, l.quote()...), time.RFC3339) // the one layout with a fast path
		l.bytes = append(append(appendMillis(l.bytes[:len(l.bytes)-1], int64(t.Nanosecond()/1e6)), 'Z'), l.quote()...)
	}
}

// warningFields come first in each row of a table.
func (l *line) warningFields(t *table, origin string) {
	sib, messageID, serialNumber := t.Warning.Parts()
	l.untrusted("id", t.ID)
	l.word("origin", origin)
	l.start("test", true)
	l.bytes = strconv.AppendBool(l.bytes, t.Test)
	l.integer("sib", int64(sib), true)
	l.integer("message_id", int64(messageID), true)
	l.integer("serial_number", int64(serialNumber), true)
	l.untrusted("name", t.Name)
	l.untrusted("text", t.Text)
	l.time("warning_first_heard", t.rows[0].First, true)
}

func (l *line) cellFields(r *row) {
	l.untrusted("operator", r.operator)
	l.start("plmns", true)
	l.bytes = l.list(l.bytes, r.PLMNs)
	l.word("rat", cmp.Or(string(r.Cell.RAT), nrName))
	l.integer("pci", int64(r.Cell.PCI), true)
	l.integer("ssb_hz", r.Cell.Hz, true)
	l.integer("nci", r.Cell.Cell, r.Cell.Known())
	l.untrusted("station", r.Station)
	l.word("state", r.state)
	l.word("reason", r.reason)
	l.seconds("listened_s", r.listened, r.listened > 0 || r.state != sent && r.reason != notRecorded)
}

// nrName is NR's "rat", as --rat and the export have it.
const nrName = "nr"

func (l *line) broadcastFields(r *row) {
	isSent, isTimed := r.state == sent, r.State != ""
	l.word("broadcast_state", r.State)
	l.time("first_page", r.FirstPage, r.FirstPage != 0)
	l.time("first_heard", r.First, isSent)
	l.time("last_heard", r.Last, isTimed)
	l.number("first_page_t", r.FirstPageT)
	l.number("first_t", r.FirstT)
	l.number("last_t", r.LastT)
	l.integer("repeats", r.Repeats, isTimed)
	l.seconds("period_s", r.PeriodMs, r.PeriodMs > 0)
	l.seconds("delay_s", r.delay.ms, isSent && !r.delay.guessed)
	l.seconds("delay_min_s", r.delay.atLeast, isSent)
	l.seconds("delay_max_s", r.delay.atMost, isSent && r.delay.atMost != unbounded)
	twin := ""
	if r.sentAs != nil {
		twin = r.sentAs.ID
	}
	l.untrusted("sent_as", twin)
}

// rowFields follow the warningFields.
func (l *line) rowFields(r *row, positions bool) {
	l.cellFields(r)
	l.broadcastFields(r)
	if positions {
		at := *cmp.Or(r.Position, &[2]float64{})
		l.number("lat", sql.NullFloat64{Float64: at[0], Valid: r.Position != nil})
		l.number("lon", sql.NullFloat64{Float64: at[1], Valid: r.Position != nil})
	}
}

// eachLine gives write the fields of each row, without the comma that an encoder puts before the first.
func (j *job) eachLine(e encoder, write func(fields []byte) error) error {
	l := &line{encoder: e}
	for t, err := range j.tables(j.seqs) {
		if err != nil {
			return err
		}
		l.bytes = l.bytes[:0]
		l.warningFields(t, j.Query.Origin)
		shared := len(l.bytes)
		for i := range t.rows {
			l.bytes = l.bytes[:shared]
			l.rowFields(&t.rows[i], j.Positions)
			if err := write(l.bytes[1:]); err != nil {
				return err
			}
		}
	}
	return nil
}
