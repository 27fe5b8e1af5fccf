package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"

	"github.com/pwsrx/pwsrx/radio"
)

const (
	// A span takes about 110 bytes with its indexes, so at one for so many bytes of
	// the quota, those that no report needs take 4 % of it.
	quotaPerSpan = 2500
	// neededFactor is how many times the usual number of spans, or of cells, may be kept for reports.
	neededFactor = 5
	// positionsFactor is how many more positions are kept than cells: 2,000 km of a drive for 10,000.
	positionsFactor = 2
)

// markNearAlert marks the spans within an hour of any alert, among those that
// meet a condition. Few alerts last over an hour, which keeps both searches short.
const markNearAlert = `WITH hour (ms) AS (VALUES (3600000)) UPDATE listening_spans SET near_alert = 1 WHERE %s AND EXISTS (
	SELECT 1 FROM cells, hour WHERE id = cell AND (
		EXISTS (SELECT 1 FROM alerts INDEXED BY alerts_by_last_heard WHERE alerts.origin = cells.origin AND alerts.last_heard BETWEEN start - ms AND end + 2 * ms)
		OR EXISTS (SELECT 1 FROM alerts INDEXED BY alerts_lasting WHERE alerts.origin = cells.origin AND alerts.last_heard > end
			AND alerts.last_heard - alerts.first_heard > 3600000 AND alerts.first_heard <= end + ms)))`

// TrimNote drops the oldest cells, findings, deaf spans and positions beyond a number for each
// origin, and listening spans beyond a share of the quota. It keeps the cells and spans by which
// a report says who was silent. If even those are too many, a cell goes with all its spans:
// then it is missing from a report, but not called "not listened to".
func TrimNote(keptRows int) Note {
	return func(ctx context.Context, tx *transaction) error {
		for _, origin := range []radio.Origin{radio.Air, radio.Replay, radio.Sim} {
			trim := func(table, column string, keep int) error {
				_, err := tx.ExecContext(ctx, "DELETE FROM "+table+" WHERE rowid IN (SELECT rowid FROM "+table+
					" WHERE origin = ? ORDER BY "+column+" DESC LIMIT -1 OFFSET ?)", string(origin), keep)
				return err
			}
			if err := cmp.Or(
				trimCells(ctx, tx, string(origin), keptRows),
				trim("cells", "last_heard", neededFactor*keptRows),
				trim("findings", "last", keptRows),
				trim("deaf_spans", "start", keptRows),
				trim("positions", "time", positionsFactor*keptRows)); err != nil {
				return err
			}
		}
		return trimSpans(ctx, tx, tx.quota/quotaPerSpan)
	}
}

func trimCells(ctx context.Context, tx *transaction, origin string, keep int) error {
	const doomed = `(SELECT id FROM (SELECT id FROM cells WHERE origin = ?1 ORDER BY last_heard DESC LIMIT -1 OFFSET ?2)
		WHERE NOT EXISTS (SELECT 1 FROM listening_spans AS needed WHERE needed.cell = id AND needed.near_alert))`
	_, err := tx.ExecContext(ctx, fmt.Sprintf(markNearAlert, "cell IN "+doomed)+"; DELETE FROM cells WHERE id IN "+doomed, origin, keep)
	return err
}

func trimSpans(ctx context.Context, tx *transaction, keep int64) error {
	const doomed = "NOT near_alert AND reported <= ?1"
	var newestDoomed int64
	err := tx.QueryRowContext(ctx, "SELECT reported FROM listening_spans WHERE NOT near_alert ORDER BY reported DESC LIMIT 1 OFFSET ?", keep).Scan(&newestDoomed)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	if err == nil {
		_, err = tx.ExecContext(ctx, fmt.Sprintf(markNearAlert, doomed)+"; DELETE FROM listening_spans WHERE "+doomed, newestDoomed)
	}
	var excess int64
	if err == nil {
		err = tx.QueryRowContext(ctx, "SELECT count(*) - ? FROM listening_spans", neededFactor*keep).Scan(&excess)
	}
	if err == nil && excess > 0 { // the cells with the most go first, since a flood's are among them
		_, err = tx.ExecContext(ctx, `DELETE FROM cells WHERE id IN (SELECT cell FROM (
			SELECT cell, sum(count(*)) OVER (ORDER BY count(*) DESC, cell DESC) - count(*) AS before FROM listening_spans GROUP BY cell) WHERE before < ?)`, excess)
	}
	return err
}
