package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/stamp"
)

const (
	// A cell is new for newCellAge, if the station knew others settledAge before.
	newCellAge = 10 * time.Minute
	settledAge = time.Hour
	// maxCellsOfAPCI bounds the cells of one PCI that are told apart, and with it
	// the work that a transmitter can cause by claiming ever new identities.
	maxCellsOfAPCI = 256
)

// A Cell is the latest that one station knows of a cell.
type Cell struct {
	ID                    cellid.ID
	Origin, Station       string
	FirstHeard, LastHeard time.Time
	MIB                   event.Event // a Cell or an LTECell
	SIB1                  event.Event // a SIB1 or an LTESIB1; nil until one is read
	Best                  Best
}

// MarshalJSON gives the MIB's event, "type" included, with the other fields added. Its position is where the cell was heard best.
func (c Cell) MarshalJSON() ([]byte, error) {
	mib, err := event.Marshal(stamp.With(c.MIB, event.Stamp{Position: c.Best.Position}))
	if err != nil {
		return nil, err
	}
	more, err := json.Marshal(struct {
		Origin     string      `json:"origin"`
		Station    string      `json:"station"`
		FirstHeard time.Time   `json:"first_heard"`
		LastHeard  time.Time   `json:"last_heard"`
		SIB1       event.Event `json:"sib1,omitempty"`
	}{c.Origin, c.Station, c.FirstHeard, c.LastHeard, c.SIB1})
	if err != nil {
		return nil, err
	}
	return slices.Concat(mib[:len(mib)-1], []byte(","), more[1:]), nil
}

// A cellRow names one row, and the cell that it is about. Its id is 0 for "none".
type cellRow struct {
	id         int64
	cell       cellid.ID
	firstHeard int64
}

func scanCellRow(rows *sql.Rows) (r cellRow, err error) {
	err = rows.Scan(&r.id, &r.cell.RAT, &r.cell.PCI, &r.cell.Hz, &r.cell.PLMN, &r.cell.Cell, &r.firstHeard)
	return r, err
}

// candidates returns the rows that could be a cell, the last heard first.
func candidates(ctx context.Context, tx *transaction, at Stamp, cell cellid.ID) ([]cellRow, error) {
	return collect(ctx, tx, scanCellRow, `SELECT id, rat, pci, hz, plmn, nci, first_heard FROM cells INDEXED BY cells_by_pci
		WHERE origin = ? AND station = ? AND pci = ? AND rat = ? ORDER BY last_heard DESC, id DESC LIMIT ?`,
		at.Origin, at.Station, cell.PCI, cell.RAT, maxCellsOfAPCI)
}

func findRow(rows []cellRow, wanted func(cellid.ID) bool) cellRow {
	if i := slices.IndexFunc(rows, func(r cellRow) bool { return wanted(r.cell) }); i >= 0 {
		return rows[i]
	}
	return cellRow{}
}

// ownerOf returns the row that SIB1's identity has confirmed to be a cell's.
func ownerOf(rows []cellRow, cell cellid.ID) cellRow {
	return findRow(rows, func(other cellid.ID) bool { return other.Known() && other.Same(cell) })
}

// cellNote runs change on the JSON of e and the candidates for its cell.
func cellNote(at Stamp, e event.Event, change func(context.Context, *transaction, string, []cellRow) error) Note {
	return func(ctx context.Context, tx *transaction) error {
		object, err := json.Marshal(e)
		if err != nil {
			return err
		}
		rows, err := candidates(ctx, tx, at, cellid.Of(e))
		if err != nil {
			return err
		}
		return change(ctx, tx, string(object), rows)
	}
}

// MIBNote notes a Cell or an LTECell. A MIB does not say whose it is, so it goes
// to the cell last heard with that PCI and frequency, until SIB1Note knows better.
func MIBNote(at Stamp, mib event.Event) Note {
	cell := cellid.Of(mib)
	return cellNote(at, mib, func(ctx context.Context, tx *transaction, object string, rows []cellRow) error {
		lat, lon := columnsOf(stamp.Of(mib).Position) // it stands until a listening span gives a better one
		_, err := tx.ExecContext(ctx, `INSERT INTO cells (id, origin, station, rat, pci, hz, first_heard, last_heard, object, lat, lon)
			VALUES (nullif(?1, 0), ?2, ?3, ?4, ?5, ?6, ?7, ?7, ?8, ?10, ?11) ON CONFLICT DO UPDATE SET hz = ?6, object = ?8,
				first_heard = iif(?9 AND plmn = '', min(first_heard, ?7), first_heard), last_heard = iif(?9, max(last_heard, ?7), ?7),
				lat = ifnull(lat, ?10), lon = ifnull(lon, ?11)`,
			findRow(rows, cell.Same).id, at.Origin, at.Station, cell.RAT, cell.PCI, cell.Hz, at.Time.UnixMilli(), object, at.Recorded, lat, lon)
		return err
	})
}

// SIB1Note notes the SIB1 or LTESIB1 of a cell that MIBNote has noted.
func SIB1Note(at Stamp, sib1 event.Event) Note {
	cell := cellid.Of(sib1)
	return cellNote(at, sib1, func(ctx context.Context, tx *transaction, object string, rows []cellRow) (err error) {
		holder := findRow(rows, cell.BeforeSIB1().Same) // of the MIB
		owner := ownerOf(rows, cell)
		switch {
		case holder.id == 0 || holder.id == owner.id:
		case owner.id == 0 && holder.cell.Same(cell): // it had no identity yet
			owner = holder
		default:
			if owner.id, err = moveMIB(ctx, tx, at, holder, owner); err != nil {
				return err
			}
		}
		_, err = tx.ExecContext(ctx, `UPDATE cells SET plmn = ?2, nci = ?3, sib1 = ?4, sure_object = object, first_heard = iif(?6, min(first_heard, ?5), first_heard),
				last_heard = iif(?6, max(last_heard, ?5), ?5), sure_heard = iif(?6, max(last_heard, ?5), ?5)
			WHERE id = ?1`, owner.id, cell.PLMN, cell.Cell, object, at.Time.UnixMilli(), at.Recorded)
		return err
	})
}

// moveMIB gives a MIB to the cell whose it turned out to be, which may have no
// row yet, and returns that row. The row that held it becomes what it was before.
func moveMIB(ctx context.Context, tx *transaction, at Stamp, from, to cellRow) (id int64, err error) {
	if err := tx.QueryRowContext(ctx, `INSERT INTO cells (id, origin, station, rat, pci, hz, first_heard, last_heard, object, lat, lon)
		SELECT nullif(?2, 0), origin, station, rat, pci, hz, ?3, ?3, object, object ->> '$.position[0]', object ->> '$.position[1]' FROM cells WHERE id = ?1
		ON CONFLICT DO UPDATE SET hz = excluded.hz, object = excluded.object RETURNING id`, from.id, to.id, at.Time.UnixMilli()).Scan(&id); err != nil {
		return 0, err
	}
	undo := "DELETE FROM cells WHERE id = ?"
	if from.cell.Known() {
		undo = "UPDATE cells SET last_heard = sure_heard, object = sure_object WHERE id = ?"
	}
	_, err = tx.ExecContext(ctx, undo, from.id)
	return id, err
}

// stillHeard notes that a cell whose SIB1 has been read is being listened to.
func stillHeard(ctx context.Context, tx *transaction, at Stamp, cell cellid.ID) error {
	rows, err := candidates(ctx, tx, at, cell)
	if err == nil {
		_, err = tx.ExecContext(ctx, "UPDATE cells SET last_heard = ?2, sure_heard = ?2, sure_object = object WHERE id = ?1",
			findRow(rows, cell.Same).id, at.Time.UnixMilli())
	}
	return err
}

// isNewCell says whether a report is from a cell that has only just appeared.
func isNewCell(ctx context.Context, tx *transaction, r Report) (settled bool, err error) {
	cell := cellid.Of(r.Alert)
	rows, err := candidates(ctx, tx, Stamp{Origin: r.Alert.Origin, Station: r.Station}, cell)
	if err != nil || slices.ContainsFunc(rows, func(row cellRow) bool {
		return row.cell.Same(cell) && row.firstHeard < r.Time.Add(-newCellAge).UnixMilli()
	}) {
		return false, err
	}
	err = tx.QueryRowContext(ctx, "SELECT EXISTS (SELECT 1 FROM cells WHERE origin = ? AND station = ? AND first_heard < ?)",
		r.Alert.Origin, r.Station, r.Time.Add(-settledAge).UnixMilli()).Scan(&settled)
	return settled, err
}

// Cells returns the cells of one technology and q's origin, up to its limit, the last heard first.
func (s *Store) Cells(ctx context.Context, rat cellid.RAT, q Query) ([]Cell, error) {
	return s.cells(ctx, rat, "origin = ? AND rat = ? ORDER BY last_heard DESC LIMIT ?", cmp.Or(q.Origin, s.origin), rat, pageSize(q.Limit))
}

// cells returns those that meet a condition, which must all be of one technology.
func (s *Store) cells(ctx context.Context, rat cellid.RAT, where string, args ...any) ([]Cell, error) {
	scan := scanCell[event.Cell, event.SIB1]
	if rat == cellid.LTE {
		scan = scanCell[event.LTECell, event.LTESIB1]
	}
	return collect(ctx, s.readers, scan, `SELECT origin, station, first_heard, last_heard, object, coalesce(sib1, 'null'), lat, lon, ifnull(snr_db, 0)
		FROM cells WHERE `+where, args...)
}

func scanCell[MIB, SIB1 event.Event](rows *sql.Rows) (c Cell, err error) {
	var (
		first, last       int64
		mibJSON, sib1JSON []byte
		mib               MIB
		sib1              *SIB1
		lat, lon          *float64
	)
	if err := rows.Scan(&c.Origin, &c.Station, &first, &last, &mibJSON, &sib1JSON, &lat, &lon, &c.Best.SNRdB); err != nil {
		return c, err
	}
	err = cmp.Or(json.Unmarshal(mibJSON, &mib), json.Unmarshal(sib1JSON, &sib1))
	c.ID, c.MIB, c.FirstHeard, c.LastHeard = cellid.Of(mib), mib, fromMillis(first), fromMillis(last)
	if c.Best.Position = positionOf(lat, lon); sib1 != nil {
		c.SIB1, c.ID.Global = *sib1, cellid.Of(*sib1).Global
	}
	return c, err
}
