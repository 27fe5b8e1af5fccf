package span

import (
	"errors"
	"strconv"
	"strings"
	"time"
)

// A Point is a moment of a signal: so long after its start, or a date. It is a pflag.Value.
type Point struct {
	After time.Duration
	Date  time.Time // zero unless the Point is a date
}

// Type names the value in a help text.
func (*Point) Type() string { return "TIME" }

func (p *Point) String() string {
	switch {
	case !p.Date.IsZero():
		return p.Date.UTC().Format(time.RFC3339Nano)
	case p.After > 0:
		return p.After.String()
	}
	return ""
}

// Set reads seconds, a duration, or a date and time. A date with no zone is in this computer's, as for export --since.
func (p *Point) Set(text string) error {
	length := strings.ReplaceAll(text, " ", "")
	if _, err := strconv.ParseFloat(length, 64); err == nil {
		length += "s"
	}
	if after, err := time.ParseDuration(length); err == nil && after >= 0 {
		*p = Point{After: after}
		return nil
	}
	iso := strings.Replace(strings.ToUpper(strings.TrimSpace(text)), " ", "T", 1)
	iso = strings.NewReplacer(" ", "", "UTC", "Z").Replace(iso)
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if date, err := time.ParseInLocation(layout, iso, time.Local); err == nil && !date.IsZero() {
			*p = Point{Date: date}
			return nil
		}
	}
	return errors.New("give a time into the signal, such as 12.5 or 1m30s, or a date and time, such as 2026-12-01T10:15:00Z")
}
