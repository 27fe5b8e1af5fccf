package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

// A Span is a time in which one radio listened to one cell, at its start, at its end,
// and in between but for some gaps. ListenedS is in seconds of signal, which a
// source that is no real radio may give faster or slower than the clock runs.
type Span struct {
	Radio       string    `json:"radio,omitempty"`
	Start       time.Time `json:"start"`
	End         time.Time `json:"end"`
	ListenedS   float64   `json:"listened_s"`
	LongestGapS float64   `json:"longest_gap_s"`
}

// A Best is where a cell was heard best, and how well. Its Position is nil if none is known.
type Best struct {
	Position *[2]float64 `json:"position,omitempty"`
	SNRdB    float64     `json:"snr_db"`
}

// SpanNote notes that a cell was listened to. A span takes the place of a shorter
// one of the same start, so it can be noted again as it grows.
func SpanNote(at Stamp, cell cellid.ID, best Best, spans ...Span) Note {
	return func(ctx context.Context, tx *transaction) error {
		rows, err := candidates(ctx, tx, at, cell)
		row := ownerOf(rows, cell)
		if row.id == 0 {
			row = findRow(rows, cell.Same)
		}
		if row.id == 0 {
			return err
		}
		for _, span := range spans {
			if err := putSpan(ctx, tx, row.id, tx.runOf(at), span); err != nil {
				return err
			}
		}
		return placeCell(ctx, tx, row.id, best)
	}
}

func putSpan(ctx context.Context, tx *transaction, cell, run int64, span Span) error {
	const same = "cell = ?1 AND radio = ?2 AND start BETWEEN ?3 - ?5 AND ?3 + ?5 AND start < ?4 AND end > ?3"
	for _, statement := range []string{
		"DELETE FROM listening_spans WHERE " + same + " AND end <= ?4 AND end - start <= ?4 - ?3",
		`INSERT INTO listening_spans (cell, radio, start, end, listened_ms, longest_gap_ms, run, reported)
			SELECT ?1, ?2, ?3, ?4, round(1000 * ?6), round(1000 * ?7), ?8, ?9 WHERE ?3 < ?4 AND NOT EXISTS (SELECT 1 FROM listening_spans WHERE ` + same + ")",
		`UPDATE cells SET first_heard = min(first_heard, ?3), last_heard = max(last_heard, ?4), sure_heard = max(sure_heard, ?4) WHERE id = ?1`,
	} {
		if _, err := tx.ExecContext(ctx, statement, cell, span.Radio, span.Start.UnixMilli(), span.End.UnixMilli(), datingSlack.Milliseconds(),
			span.ListenedS, span.LongestGapS, run, time.Now().UnixMilli()); err != nil {
			return err
		}
	}
	return nil
}

// placeCell notes where a cell was heard, unless it has been heard better elsewhere.
func placeCell(ctx context.Context, tx *transaction, id int64, best Best) error {
	if best.Position == nil {
		return nil
	}
	_, err := tx.ExecContext(ctx, "UPDATE cells SET lat = ?2, lon = ?3, snr_db = ?4 WHERE id = ?1 AND (snr_db IS NULL OR snr_db < ?4)",
		id, best.Position[0], best.Position[1], best.SNRdB)
	return err
}

// CellSpans is what a station tells a hub of one cell: what it is, and when it was listened to.
type CellSpans struct {
	MIB, SIB1 event.Event
	Best      Best
	Spans     []Span
	Sent      time.Time // by the station's clock
}

type cellSpansJSON struct {
	Type  string          `json:"type"`
	Sent  time.Time       `json:"sent"`
	MIB   json.RawMessage `json:"cell"`
	SIB1  json.RawMessage `json:"sib1"`
	Best  Best            `json:"best,omitzero"`
	Spans []Span          `json:"spans"`
}

// MarshalJSON gives the two events their types.
func (l CellSpans) MarshalJSON() (_ []byte, err error) {
	object := cellSpansJSON{Type: "listening", Sent: l.Sent, Best: l.Best, Spans: l.Spans}
	if object.MIB, err = event.Marshal(l.MIB); err != nil {
		return nil, err
	}
	if object.SIB1, err = event.Marshal(l.SIB1); err != nil {
		return nil, err
	}
	return json.Marshal(object)
}

// UnmarshalJSON is the inverse of MarshalJSON. It takes events of any type.
func (l *CellSpans) UnmarshalJSON(text []byte) (err error) {
	var object cellSpansJSON
	if err := json.Unmarshal(text, &object); err != nil {
		return err
	}
	l.Sent, l.Best, l.Spans = object.Sent, object.Best, object.Spans
	if l.MIB, err = event.Unmarshal(object.MIB); err == nil {
		l.SIB1, err = event.Unmarshal(object.SIB1)
	}
	return err
}

// Listened returns the spans that a station has written since a time of the wall clock, with their cells.
func (s *Store) Listened(ctx context.Context, station string, since time.Time) (all []CellSpans, _ error) {
	type row struct {
		cell int64
		rat  cellid.RAT
		Span
	}
	spans, err := collect(ctx, s.readers, func(rows *sql.Rows) (r row, err error) {
		var start, end int64
		err = rows.Scan(&r.cell, &r.rat, &r.Radio, &start, &end, &r.ListenedS, &r.LongestGapS)
		r.Start, r.End = fromMillis(start), fromMillis(end)
		return r, err
	}, `SELECT cell, rat, radio, start, end, listened_ms / 1e3, longest_gap_ms / 1e3 FROM listening_spans INDEXED BY listening_spans_by_reported
		CROSS JOIN cells ON id = cell WHERE reported >= ? AND NOT near_alert AND origin = ? AND station = ? AND sib1 IS NOT NULL ORDER BY cell, start`,
		since.UnixMilli(), s.origin, station)
	if err != nil {
		return nil, err
	}
	var last int64 // the cell of the last of all
	for _, span := range spans {
		if span.cell != last {
			cells, err := s.cells(ctx, span.rat, "id = ?", span.cell)
			if err != nil {
				return nil, err
			}
			if len(cells) == 0 { // it has just been trimmed
				continue
			}
			all, last = append(all, CellSpans{MIB: cells[0].MIB, SIB1: cells[0].SIB1, Best: cells[0].Best}), span.cell
		}
		all[len(all)-1].Spans = append(all[len(all)-1].Spans, span.Span)
	}
	return all, nil
}

// CellSpansNote notes on a hub what a station has listened to, and the cell too if its events were lost on the way.
func CellSpansNote(at Stamp, l CellSpans) Note {
	cell := cellid.Of(l.SIB1)
	return func(ctx context.Context, tx *transaction) error {
		rows, err := candidates(ctx, tx, at, cell)
		if err != nil || len(l.Spans) == 0 {
			return err
		}
		// As with a recording, the times are not this computer's, and come in any order.
		past := Stamp{Origin: at.Origin, Station: at.Station, Time: l.Spans[0].Start, Recorded: true}
		notes := []Note{MIBNote(past, l.MIB), SIB1Note(past, l.SIB1), SpanNote(past, cell, l.Best, l.Spans...)}
		if ownerOf(rows, cell).id != 0 {
			notes = notes[2:]
		}
		return apply(ctx, tx, notes)
	}
}
