package recording

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// This file works out when and where each capture was received.

// parseDatetime reads ISO 8601 as SigMF asks for it, and as scripts write it. A time with no zone is UTC.
func parseDatetime(text string) (time.Time, bool) {
	text = strings.TrimSpace(strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "Z"), "UTC"))
	for _, layout := range []string{"2006-01-02T15:04:05", "2006-01-02 15:04:05", "20060102T150405"} {
		for _, zone := range []string{"", "Z07:00", "Z0700", "Z07"} {
			if t, err := time.Parse(layout+zone, text); err == nil {
				return t, true
			}
		}
	}
	return time.Time{}, false
}

func (d *dataset) readDatetime(text number) time.Time {
	t, ok := parseDatetime(string(text))
	if !ok && text != "" {
		d.notice("file-time", "core:datetime is %.40q, and is taken as unknown; write it like 2026-12-01T10:15:00Z", text)
	}
	return t
}

// A geolocation is a GeoJSON point: longitude first (RFC 7946, 3.1.1).
type geolocation struct {
	stated      bool
	Coordinates []number `json:"coordinates"`
}

// UnmarshalJSON never fails, since a recording is of use without its position.
func (g *geolocation) UnmarshalJSON(value []byte) error {
	type fields geolocation
	*g = geolocation{stated: string(value) != "null"}
	if len(value) > maxNoteBytes || json.Unmarshal(value, (*fields)(g)) != nil {
		g.Coordinates = nil
	}
	g.Coordinates = slices.Clone(g.Coordinates[:min(len(g.Coordinates), 2)])
	return nil
}

func (d *dataset) readPosition(g geolocation) *[2]float64 {
	if len(g.Coordinates) == 2 {
		longitude, err1 := strconv.ParseFloat(string(g.Coordinates[0]), 64)
		latitude, err2 := strconv.ParseFloat(string(g.Coordinates[1]), 64)
		// A GPS receiver without a fix gives 0, 0.
		if cmp.Or(err1, err2) == nil && math.Abs(latitude) <= 90 && math.Abs(longitude) <= 180 && (latitude != 0 || longitude != 0) {
			return &[2]float64{latitude, longitude}
		}
	}
	if g.stated {
		d.notice("file-position", `core:geolocation is no real place, and is taken as unknown; write it like {"type": "Point", "coordinates": [LONGITUDE, LATITUDE]}`)
	}
	return nil
}

// settleTimes gives every capture a time, if any has one.
func (d *dataset) settleTimes() {
	var lastStated time.Time
	for i := range d.captures {
		c := &d.captures[i]
		if !c.time.IsZero() && !possibleTime(c.time) {
			d.notice("file-time", "the date %s cannot be right, and is taken as unknown; the recorder's clock may not have been set", c.time.Format(time.DateOnly))
			c.time = time.Time{}
		}
		stated := c.time
		if !lastStated.IsZero() {
			counted := d.captures[i-1].time.Add(d.between(i))
			// Some writers repeat the first time in every capture, and some round to the second.
			coarse := !c.broken && stated.Nanosecond() == 0 && stated.Sub(counted).Abs() < time.Second
			if stated.IsZero() || stated.Equal(lastStated) || coarse {
				c.time = counted
			}
		}
		lastStated = cmp.Or(stated, lastStated)
	}
	for i := len(d.captures) - 1; i > 0; i-- {
		if c := d.captures[i]; d.captures[i-1].time.IsZero() && !c.time.IsZero() && !c.broken {
			d.captures[i-1].time = c.time.Add(-d.between(i))
		}
	}
}

func possibleTime(t time.Time) bool { return t.Year() >= minYear && t.Year() <= maxYear }

// between returns the time from the start of the capture before to that of capture i, by the count of samples.
func (d *dataset) between(i int) time.Duration {
	c := d.captures[i]
	return duration(float64(c.start-d.captures[i-1].start)+float64(c.lost), d.rateHz)
}

func duration(samples, rateHz float64) time.Duration {
	return time.Duration(math.Round(min(samples/rateHz*1e9, 1<<62)))
}

// timeAt returns the time of a sample of the capture, or zero.
func (c capture) timeAt(sample int64) time.Time {
	if c.time.IsZero() {
		return time.Time{}
	}
	return c.time.Add(duration(float64(sample-c.start), c.rateHz)).UTC()
}

// A note is free text in the metadata; "" if it is anything else.
type note string

func (n *note) UnmarshalJSON(value []byte) error {
	var text string
	if json.Unmarshal(value, &text) == nil {
		*n = note(strings.ToValidUTF8(strings.Clone(text[:min(len(text), maxNoteBytes)]), ""))
	}
	return nil
}
