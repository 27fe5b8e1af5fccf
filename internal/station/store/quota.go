package store

import (
	"context"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/internal/cellid"
)

const (
	// floodRank is twice the warnings that a cell can have open at once.
	floodRank = 128
	// keptNewest alerts are never dropped, so that each stays in view for a time.
	keptNewest = 256
	// maxCrowdCells bounds the cells that are counted apart in one hour.
	maxCrowdCells = 8192
)

// crowds counts each cell's new alerts in this hour. Only the writer's
// transaction uses it.
type crowds struct {
	hour     time.Duration
	byPCI    map[source][]*crowd
	cells    int
	overflow crowd // of all cells beyond the limits
}

type source struct {
	origin, station string
	pci             int
}

type crowd struct {
	cell   cellid.ID
	alerts int
}

// rank returns the place of r's alert among its cell's of that hour, which for a recording is its own.
func (s *Store) rank(r Report) int {
	if r.Recorded {
		return s.recordedCrowds.next(r, r.Time.Sub(time.Unix(0, 0)))
	}
	return s.crowds.next(r, s.uptime())
}

// next returns the rank of r's alert among its cell's, from 1. SIB1's identity
// is left out, or a flood could start afresh with each new one that it claims.
func (c *crowds) next(r Report, clock time.Duration) int {
	if hour := clock.Truncate(time.Hour); c.byPCI == nil || hour != c.hour {
		*c = crowds{hour: hour, byPCI: map[source][]*crowd{}}
	}
	cell, from := cellid.Of(r.Alert).BeforeSIB1(), source{r.Alert.Origin, r.Station, r.Alert.PCI}
	found := &c.overflow
	if i := slices.IndexFunc(c.byPCI[from], func(other *crowd) bool { return other.cell.Same(cell) }); i >= 0 {
		found = c.byPCI[from][i]
	} else if c.cells < maxCrowdCells {
		found = &crowd{cell: cell}
		c.byPCI[from] = append(c.byPCI[from], found)
		c.cells++
	}
	found.alerts++
	return found.alerts
}

// makeRoom keeps the history within its quota. Dropping the oldest would let a
// flood erase everything before it, so it drops those of the highest rank in
// their cell and hour: the flood itself.
func (s *Store) makeRoom(ctx context.Context, tx *transaction) (int, error) {
	const step = 16
	var used int64
	err := tx.QueryRowContext(ctx, `SELECT (page_count - freelist_count) * page_size
		FROM pragma_page_count, pragma_freelist_count, pragma_page_size`).Scan(&used)
	if err != nil || used <= s.quota {
		return 0, err
	}
	result, err := tx.ExecContext(ctx, `DELETE FROM alerts WHERE seq IN (SELECT seq FROM alerts INDEXED BY alerts_by_crowd
		WHERE seq <= (SELECT max(seq) FROM alerts) - ? ORDER BY crowd DESC, seq DESC LIMIT ?)`, keptNewest, step)
	if err != nil {
		return 0, err
	}
	dropped, err := result.RowsAffected()
	return int(dropped), err
}
