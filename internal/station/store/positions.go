package store

import (
	"cmp"
	"context"
	"database/sql"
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
	const wanted = "FROM positions WHERE origin = ?1 AND time >= ?2 AND time < ?3"
	return collect(ctx, s.readers, func(rows *sql.Rows) (p Position, err error) {
		var ms int64
		err = rows.Scan(&p.Station, &ms, &p.Position[0], &p.Position[1])
		p.Time = fromMillis(ms)
		return p, err
	}, `SELECT station, time, lat, lon FROM positions WHERE rowid IN (SELECT id
		FROM (SELECT rowid AS id, row_number() OVER (ORDER BY time DESC) - 1 AS n `+wanted+`)
		WHERE n % (SELECT (count(*) + ?4 - 1) / ?4 `+wanted+`) = 0) ORDER BY time`, cmp.Or(q.Origin, s.origin), since, until, pageSize(q.Limit))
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
