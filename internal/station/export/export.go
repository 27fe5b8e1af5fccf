// Package export writes the history as JSON, CSV, CAP 1.2 and GeoJSON, for the
// command line and over HTTP. An alert's text stays text in each of them.
package export

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/radio"
)

// A History is where alerts are read, as from a store.Store. The first page of
// Alerts may have further ones with no Seq, which are not yet stored.
type History interface {
	Origin() string
	Alerts(context.Context, store.Query) ([]store.Record, error)
	Alert(ctx context.Context, origin, id string) (store.Record, error)
	AlertByKey(ctx context.Context, key string) (store.Record, error)
	Survey(context.Context, store.Query) (store.Survey, error)
}

// A Format is a way to write alerts.
type Format struct {
	mediaType, extension string
	write                func(*job) error
}

// FormatNamed returns the format that a user asked for.
func FormatNamed(name string) (Format, error) {
	switch strings.ToLower(name) {
	case "json":
		return Format{"application/json", "json", writeJSON}, nil
	case "csv":
		return Format{"text/csv; charset=utf-8", "csv", writeCSV}, nil
	case "cap":
		return atomFeed(), nil
	case "geojson":
		return Format{"application/geo+json", "geojson", writeGeoJSON}, nil
	}
	return Format{}, fmt.Errorf("there is no format %.40q: choose json, csv, cap or geojson", name)
}

// A job is one export under way. Its writer keeps its first error for Flush.
type job struct {
	ctx     context.Context
	out     *bufio.Writer
	history History
	query   store.Query
	served  bool // over HTTP, where each CAP alert has an address
}

// Write writes the alerts that q selects, newest first. A q.Limit of 0 is all
// of them; only one page is in memory at a time.
func (f Format) Write(ctx context.Context, out io.Writer, history History, q store.Query) error {
	return f.run(&job{ctx: ctx, out: bufio.NewWriter(out), history: history, query: q})
}

func (f Format) run(j *job) error {
	if err := f.write(j); err != nil {
		return err
	}
	return j.out.Flush()
}

func (j *job) records() iter.Seq2[store.Record, error] {
	const pageSize = 200
	return func(yield func(store.Record, error) bool) {
		q := j.query
		if q.Limit == 0 {
			q.Limit = pageSize
		}
		for {
			page, err := j.history.Alerts(j.ctx, q)
			if err != nil {
				yield(store.Record{}, err)
				return
			}
			for _, r := range page {
				if !yield(r, nil) {
					return
				}
				if r.Seq != 0 {
					q.Before = min(cmp.Or(q.Before, r.Seq), r.Seq)
				}
			}
			if len(page) < pageSize || j.query.Limit != 0 || q.Before == 0 {
				return
			}
		}
	}
}

func writeJSON(j *job) error {
	array := openArray(j.out, "[")
	for r, err := range j.records() {
		if err != nil {
			return err
		}
		if err := array.add(r); err != nil {
			return err
		}
	}
	return array.close("]")
}

// An array writes one JSON element a line.
type array struct {
	out       io.Writer
	separator string
}

func openArray(out io.Writer, opening string) *array {
	fmt.Fprint(out, opening)
	return &array{out, "\n"}
}

func (a *array) add(element any) error {
	object, err := json.Marshal(element)
	if err == nil {
		_, err = fmt.Fprintf(a.out, "%s%s", a.separator, console.SafeJSON(object))
	}
	a.separator = ",\n"
	return err
}

func (a *array) close(closing string) error {
	_, err := fmt.Fprintf(a.out, "\n%s\n", closing)
	return err
}

// parseTime reads one end of a span: a date or a time in ISO 8601, local unless
// it has a zone, or an age such as 36h or 7d. Empty text is the zero time.
func parseTime(text string, now time.Time) (time.Time, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return time.Time{}, nil
	}
	iso := strings.Replace(strings.ToUpper(text), " ", "T", 1)
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.ParseInLocation(layout, iso, now.Location()); err == nil {
			return t, nil
		}
	}
	if days, ok := strings.CutSuffix(text, "d"); ok {
		if n, err := strconv.ParseUint(days, 10, 16); err == nil {
			return now.AddDate(0, 0, -int(n)), nil
		}
	}
	if age, err := time.ParseDuration(text); err == nil && age >= 0 {
		return now.Add(-age), nil
	}
	return time.Time{}, fmt.Errorf("%.40q is not a time: write 2026-12-01, 2026-12-01T10:15:00Z, or an age such as 36h or 7d", text)
}

// A Filter is a choice of alerts as a user writes it.
type Filter struct{ Origin, Text, Since, Until string }

// Query returns the choice as the store takes it.
func (f Filter) Query(now time.Time) (store.Query, error) {
	q := store.Query{Origin: f.Origin, Text: f.Text}
	switch radio.Origin(f.Origin) {
	case "", radio.Air, radio.Replay, radio.Sim:
	default:
		return q, fmt.Errorf("there is no origin %.40q: choose air, replay or sim", f.Origin)
	}
	var err error
	if q.Since, err = parseTime(f.Since, now); err != nil {
		return q, err
	}
	if q.Until, err = parseTime(f.Until, now); err != nil {
		return q, err
	}
	if !q.Until.IsZero() && !q.Since.Before(q.Until) {
		return q, errors.New("since is not before until, so no alert can match; a date alone is that day's first moment")
	}
	return q, nil
}

// plain keeps a text's line breaks, and escapes its other control characters.
func plain(text string) string { return strings.Join(console.Lines(text), "\n") }
