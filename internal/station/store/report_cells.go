package store

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/pwsrx/pwsrx/internal/cellid"
)

// A KnownCell is a cell whose SIB1 one station has read. Times are Unix milliseconds.
type KnownCell struct {
	Row                   int64
	Station               string
	Cell                  cellid.ID
	PLMNs                 []string
	FirstHeard, LastHeard int64
	Position              *[2]float64
	// HasSpans is false if the history has never kept when it was listened to.
	HasSpans bool
}

// A Stretch is one row of the table listening_spans, which explains it.
type Stretch struct{ Start, End, ListenedMs, LongestGapMs int64 }

// KnownCells returns every such cell of an origin.
func (s *Store) KnownCells(ctx context.Context, origin string) ([]KnownCell, error) {
	return collect(ctx, s.readers, func(rows *sql.Rows) (c KnownCell, err error) {
		var (
			plmns    []byte
			lat, lon *float64
		)
		if err := rows.Scan(&c.Row, &c.Station, &c.Cell.RAT, &c.Cell.PCI, &c.Cell.Hz, &c.Cell.PLMN, &c.Cell.Cell, &plmns,
			&c.FirstHeard, &c.LastHeard, &lat, &lon, &c.HasSpans); err != nil {
			return c, err
		}
		c.Position = positionOf(lat, lon)
		err = json.Unmarshal(plmns, &c.PLMNs)
		return c, err
	}, `SELECT id, station, rat, pci, hz, plmn, nci, coalesce(sib1 -> 'plmns', json_array(plmn)), first_heard, last_heard, lat, lon,
		EXISTS (SELECT 1 FROM listening_spans WHERE cell = cells.id) FROM cells WHERE origin = ? AND plmn != '' ORDER BY id`, origin)
}

// Stretches returns the spans of an origin that reach into a time, by KnownCell.Row.
func (s *Store) Stretches(ctx context.Context, origin string, from, to int64) (map[int64][]Stretch, error) {
	byCell := map[int64][]Stretch{}
	err := s.eachRow(ctx, func(r values) {
		byCell[r.integer(0)] = append(byCell[r.integer(0)], Stretch{r.integer(1), r.integer(2), r.integer(3), r.integer(4)})
	}, `SELECT cell, start, end, listened_ms, longest_gap_ms FROM cells CROSS JOIN listening_spans INDEXED BY listening_spans_by_cell
		ON cell = cells.id WHERE origin = ? AND end >= ? AND start <= ?`, origin, from, to)
	return byCell, err
}

// TimesBetween returns when the alerts of an origin whose Seq is from low to high were first and last heard.
func (s *Store) TimesBetween(ctx context.Context, origin string, low, high int64) (first, last int64, err error) {
	err = s.readers.QueryRowContext(context.WithoutCancel(ctx), `SELECT coalesce(min(first_heard), 0), coalesce(max(last_heard), 0)
		FROM alerts INDEXED BY alerts_by_last_heard WHERE origin = ? AND seq BETWEEN ? AND ?`, origin, low, high).Scan(&first, &last)
	return first, last, err
}
