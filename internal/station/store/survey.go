package store

import (
	"cmp"
	"context"
	"database/sql"
	"slices"

	"github.com/pwsrx/pwsrx/internal/cellid"
)

// A Survey is what a map shows besides the alerts.
type Survey struct {
	Cells []Cell     // those that have a position
	Way   []Position // by station, and then the oldest first
}

// Survey returns all of q's origin and span of time. Trimming bounds its size.
func (s *Store) Survey(ctx context.Context, q Query) (Survey, error) {
	origin := cmp.Or(q.Origin, s.origin)
	since, until := millisOfSpan(q)
	const placed = "origin = ? AND rat = ? AND lat NOT NULL AND last_heard >= ? AND first_heard < ? ORDER BY first_heard"
	nr, nrErr := s.cells(ctx, cellid.NR, placed, origin, cellid.NR, since, until)
	lte, lteErr := s.cells(ctx, cellid.LTE, placed, origin, cellid.LTE, since, until)
	way, err := collect(ctx, s.readers, scanPosition, "SELECT station, time, lat, lon FROM positions WHERE origin = ? AND time >= ? AND time < ? ORDER BY station, time", origin, since, until)
	return Survey{slices.Concat(nr, lte), way}, cmp.Or(nrErr, lteErr, err)
}

func scanPosition(rows *sql.Rows) (p Position, err error) {
	var ms int64
	err = rows.Scan(&p.Station, &ms, &p.Position[0], &p.Position[1])
	p.Time = fromMillis(ms)
	return p, err
}
