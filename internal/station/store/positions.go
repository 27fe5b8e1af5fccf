package store

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"
)

// A Position is one point of the way that a station has travelled.
type Position struct {
	Station  string     `json:"station"`
	Time     time.Time  `json:"time"`
	Position [2]float64 `json:"position"`
}

// PositionNote notes where a station was.
func PositionNote(at Stamp, position [2]float64) Note {
	return func(ctx context.Context, tx *transaction) error {
		_, err := tx.ExecContext(ctx, "INSERT OR IGNORE INTO positions (origin, station, time, lat, lon, run) VALUES (?, ?, ?, ?, ?, ?)",
			at.Origin, at.Station, at.Time.UnixMilli(), position[0], position[1], tx.runOf(at))
		return err
	}
}

// Positions returns those of q's origin and span of time, the oldest first. If there
// are more than its limit, it returns every second, third or nth, ending with the latest.
func (s *Store) Positions(ctx context.Context, q Query) ([]Position, error) {
	since, until := millisOfSpan(q)
	var listed []byte // as one row, which is several times faster than many
	if err := s.readers.QueryRowContext(context.WithoutCancel(ctx), `SELECT json_group_array(id) FROM
		(SELECT rowid AS id FROM positions WHERE origin = ? AND time >= ? AND time < ? ORDER BY time DESC)`, cmp.Or(q.Origin, s.origin), since, until).Scan(&listed); err != nil {
		return nil, err
	}
	var all, kept []int64
	if err := json.Unmarshal(listed, &all); err != nil {
		return nil, err
	}
	for some := range slices.Chunk(all, 1+max(len(all)-1, 0)/pageSize(q.Limit)) {
		kept = append(kept, some[0])
	}
	listed, _ = json.Marshal(kept) // numbers cannot fail
	return collect(ctx, s.readers, scanPosition, "SELECT station, time, lat, lon FROM positions WHERE rowid IN (SELECT value FROM json_each(?)) ORDER BY time", string(listed))
}

// columnsOf returns a position as the columns lat and lon have it.
func columnsOf(position *[2]float64) (lat, lon *float64) {
	if position == nil {
		return nil, nil
	}
	return &position[0], &position[1]
}

// positionOf is the inverse of columnsOf.
func positionOf(lat, lon *float64) *[2]float64 {
	if lat == nil || lon == nil {
		return nil
	}
	return &[2]float64{*lat, *lon}
}
