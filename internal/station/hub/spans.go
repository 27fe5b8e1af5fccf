package hub

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// spans decodes a station's word of when it listened to a cell.
func (s sender) spans(payload []byte, now time.Time) (_ []station.Message, err error) {
	if len(payload) > maxEventBytes {
		return nil, fmt.Errorf("it has %d bytes", len(payload))
	}
	var c store.CellSpans
	if err := json.Unmarshal(payload, &c); err != nil {
		return nil, err
	}
	types, cell := c.MIB.Type()+" "+c.SIB1.Type(), cellid.Of(c.SIB1)
	if types != "cell sib1" && types != "lte_cell lte_sib1" || cell.PCI != cellid.Of(c.MIB).PCI || !cell.Known() {
		return nil, errors.New("it does not name one cell")
	}
	if c.MIB, err = s.check(c.MIB); err == nil {
		c.SIB1, err = s.check(c.SIB1)
	}
	if err != nil {
		return nil, err
	}
	// A clock that is fast shows itself. A slow one cannot be told from a long wait.
	var ahead time.Duration
	isLive := stamp.Of(c.MIB).Time.IsZero()
	if isLive {
		ahead = max(c.Sent.Sub(now), 0)
	}
	given := len(c.Spans)
	if c.Spans = slices.DeleteFunc(c.Spans[:min(given, maxSpans)], func(span store.Span) bool {
		return !soundSpan(span) || isLive && (!soundTime(c.Sent) || span.End.After(c.Sent.Add(time.Second)))
	}); len(c.Spans) < given {
		err = errors.New("it holds spans that no station can have listened to")
	}
	for i, span := range c.Spans {
		c.Spans[i].Start, c.Spans[i].End, c.Spans[i].Radio = span.Start.Add(-ahead), span.End.Add(-ahead), broker.CleanName(span.Radio)
		c.Spans[i].ListenedS = min(span.ListenedS, span.End.Sub(span.Start).Seconds()-span.LongestGapS) // a crystal may be fast
	}
	c.Best.Position = onEarth(c.Best.Position)
	return []station.Message{{Origin: s.origin, Station: s.name, Spans: &c}}, err
}

func soundSpan(s store.Span) bool {
	return soundTime(s.Start) && soundTime(s.End) && s.ListenedS > 0 && s.LongestGapS >= 0 && s.LongestGapS < s.End.Sub(s.Start).Seconds()
}
