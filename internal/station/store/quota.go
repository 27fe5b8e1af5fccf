package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/pwsrx/pwsrx/radio"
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
	hour   time.Duration
	counts map[source]int
}

type source struct {
	origin, station string
	pci             int
	ssbHz           int64
}

// next returns the rank of r's alert among its cell's, from 1.
func (c *crowds) next(r Report, uptime time.Duration) int {
	if hour := uptime.Truncate(time.Hour); c.counts == nil || hour != c.hour {
		c.hour, c.counts = hour, map[source]int{}
	}
	from := source{r.Alert.Origin, r.Station, r.Alert.PCI, r.Alert.SSBHz}
	if c.counts[from] == 0 && len(c.counts) >= maxCrowdCells {
		from = source{}
	}
	c.counts[from]++
	return c.counts[from]
}

// makeRoom keeps the history within its quota. Dropping the oldest would let a
// flood erase everything before it, so it drops those of the highest rank in
// their cell and hour: the flood itself.
func (s *Store) makeRoom(ctx context.Context, tx *sql.Tx) (int, error) {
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

// trim keeps, of each origin, the rows that come last by a column.
func trim(ctx context.Context, tx *sql.Tx, table, column string, keep int) error {
	for _, origin := range []radio.Origin{radio.Air, radio.Replay, radio.Sim} {
		if _, err := tx.ExecContext(ctx, "DELETE FROM "+table+" WHERE rowid IN (SELECT rowid FROM "+table+
			" WHERE origin = ? ORDER BY "+column+" DESC LIMIT -1 OFFSET ?)", string(origin), keep); err != nil {
			return err
		}
	}
	return nil
}
