package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"hash/fnv"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

const (
	// repeatAfter is the age at which an alert that is heard again is news again.
	// The receiver times the same window by the radio's crystal and then gives the
	// alert only once, so ours must have run out by then. 120 ppm make 10 s a day.
	repeatAfter = cbs.DuplicateWindow - 5*time.Minute
)

// A Report is one station's word that it heard an alert.
type Report struct {
	Stamp
	// Alert is what was heard. Of a Heard event it holds the ID, the cell and the stamp.
	// It has a Time if the Report is Recorded.
	Alert event.Alert
	// Again marks a Heard event, which adds to a stored alert and makes none.
	Again bool
	// Late marks a copy of what may have been reported long ago, which is news
	// only if the alert was never stored, or is stated to be of another day.
	Late bool
	// Stated is set on a hub, where Time is when the report arrived.
	Stated Dates
	// Broadcast is, on a hub, the station's own sighting, if that has a state.
	Broadcast *Sighting
	// Others says whether another cell or station was being listened to.
	Others bool
	// Endpoints get a delivery of a new alert; Followers of each further sighting.
	Endpoints, Followers []string
	// Occurrence is set for an alert that another history has judged to be new. It is
	// the number in its key, and Waited is how long ago that was.
	Occurrence int64
	Waited     time.Duration
}

// An Outcome says what became of a Report.
type Outcome struct {
	New     bool    // the alert was not known, and is now to be announced
	Sighted bool    // this station had not heard it in this cell before
	ThisRun bool    // it was not new, and this process is the one that announced it
	Record  Record  // set if New
	Warning Warning // set if the alert is in the history, also for a Heard event
	Dropped int     // flooded alerts that made way for it

	Occurrence int64 // the number in its key, if New
}

// A Warning is a SIB, an identifier and a serial number, which an alert shares
// with the segments that it was made of.
type Warning int64

// WarningOf packs the three. The history stores the result, so it must not change.
func WarningOf(sib, messageID, serialNumber int) Warning {
	return Warning(sib)<<32 | Warning(messageID)<<16 | Warning(serialNumber)
}

// HeardReport returns the Report of a Heard event.
func HeardReport(stamp Stamp, h event.Heard) Report {
	return Report{Stamp: stamp, Again: true, Alert: event.Alert{
		T: h.T, ID: h.ID, RAT: h.RAT, PCI: h.PCI, SSBHz: h.SSBHz, PLMNs: h.PLMNs, TAC: h.TAC, NCI: h.NCI, Origin: h.Origin, Stamp: h.Stamp,
	}}
}

// Heard returns the event that says only where r's alert was heard.
func (r Report) Heard() event.Heard {
	a := r.Alert
	return event.Heard{T: a.T, ID: a.ID, RAT: a.RAT, PCI: a.PCI, SSBHz: a.SSBHz, PLMNs: a.PLMNs, TAC: a.TAC, NCI: a.NCI, Origin: a.Origin, Stamp: a.Stamp}
}

// Add stores reports and their deliveries in one transaction, which is on disk
// when Add returns. The origin is the alert's own.
func (s *Store) Add(ctx context.Context, reports ...Report) ([]Outcome, error) {
	ctx = context.WithoutCancel(ctx) // an alert heard while stopping is still kept
	outcomes := make([]Outcome, len(reports))
	err := s.write(ctx, func(tx *transaction) (err error) {
		for i, r := range reports {
			if outcomes[i], err = s.add(ctx, tx, r); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return outcomes, nil
}

// Knows says whether the alert has been announced, and is not yet news again.
// It works on a full disk. A history that cannot be read, or is another
// process's, knows nothing.
func (s *Store) Knows(ctx context.Context, a event.Alert) (Warning, bool) {
	last, err := s.latest(context.WithoutCancel(ctx), s.readers, a)
	return last.warning, err == nil && last.current && !s.borrowed.Load()
}

// announcement is the latest row of an alert; seq is 0 if it has none.
type announcement struct {
	seq, occurrence  int64
	warning          Warning
	current, thisRun bool
}

// latest is the one place that decides whether an alert is new: it is, unless its
// latest announcement is current. That holds across restarts, cells and stations.
func (s *Store) latest(ctx context.Context, db querier, a event.Alert) (announcement, error) {
	if !a.Time.IsZero() {
		return s.recordedAnnouncement(ctx, db, a)
	}
	var (
		last               announcement
		first, run, uptime int64
		recorded           bool
	)
	err := db.QueryRowContext(ctx, `SELECT seq, occurrence, serial, first_heard, run, uptime, recorded FROM alerts
		WHERE origin = ? AND id = ? ORDER BY occurrence DESC LIMIT 1`, a.Origin, a.ID).Scan(&last.seq, &last.occurrence, &last.warning, &first, &run, &uptime, &recorded)
	if errors.Is(err, sql.ErrNoRows) {
		return last, nil
	}
	if err != nil {
		return last, err
	}
	last.thisRun = run == s.run
	last.current = !recorded && s.isCurrent(run, time.Duration(uptime)*time.Millisecond, fromMillis(first))
	return last, nil
}

func (s *Store) add(ctx context.Context, tx *transaction, r Report) (out Outcome, err error) {
	last, err := s.latest(ctx, tx, r.Alert)
	if r.Occurrence != 0 {
		r.Late, last.current, last.occurrence = false, r.Occurrence <= last.occurrence, r.Occurrence-1
	}
	dates := r.dates()
	if err == nil && r.Occurrence == 0 && last.seq != 0 && !last.current {
		var seq int64
		if seq, err = statedAnnouncement(ctx, tx, r); seq != 0 {
			last.seq, last.current = seq, true
			dates = Dates{r.Stated.First, earlier(r.Stated.Last, r.Time)}
		}
	}
	switch {
	case err != nil || r.Again && last.seq == 0 || r.Late && last.seq != 0 && !last.current && !r.Stated.Plausible(r.Time):
		return out, err
	case r.Again || last.current:
		out.Warning, out.ThisRun = last.warning, last.thisRun
		if out.Sighted, err = s.addSighting(ctx, tx, last.seq, r, dates); err == nil {
			err = addStatedBroadcast(ctx, tx, last.seq, r)
		}
		if err == nil && out.Sighted {
			out.Dropped, err = s.makeRoom(ctx, tx)
		}
		return out, err
	}
	seq, err := s.insert(ctx, tx, r, last.occurrence+1)
	if err != nil {
		return out, err
	}
	out = Outcome{New: true, Sighted: true, Warning: serialOf(r.Alert), Occurrence: last.occurrence + 1}
	if out.Record, err = record(ctx, tx, "?", seq); err != nil {
		return out, err
	}
	out.Dropped, err = s.makeRoom(ctx, tx)
	return out, err
}

func (s *Store) insert(ctx context.Context, tx *transaction, r Report, occurrence int64) (seq int64, err error) {
	a, dates := r.Alert, r.dates()
	inView := dates
	if !r.Late {
		inView.Last = r.Time // for a day, however slow its station's clock
	}
	if r.Broadcast == nil {
		dates = inView
	}
	if a.Replaces, err = predecessor(ctx, tx, r); err != nil {
		return 0, err
	}
	object, err := json.Marshal(a)
	if err != nil {
		return 0, err
	}
	found, err := findSigns(ctx, tx, r)
	if err != nil {
		return 0, err
	}
	crowd := s.rank(r)
	if crowd > floodRank {
		found |= signFlood
	}
	uptime := s.uptime() - r.Waited - r.Time.Sub(dates.First)
	if err := tx.QueryRowContext(ctx, `INSERT INTO alerts
		(origin, id, occurrence, first_heard, last_heard, run, uptime, serial, text_hash, signs, others, crowd, object, family, replaces, recorded, reported)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) RETURNING seq`,
		a.Origin, a.ID, occurrence, dates.First.UnixMilli(), dates.Last.UnixMilli(), s.run, uptime.Milliseconds(), serialOf(a), hash(a.Text),
		found, r.Others, crowd, string(object), a.Group, a.Replaces, r.Recorded, s.reportedAt(r, inView)).Scan(&seq); err != nil {
		return 0, err
	}
	if err := cmp.Or(index(ctx, tx, seq, a), closeEarlier(ctx, tx, r, occurrence)); err != nil {
		return 0, err
	}
	if _, err := insertSighting(ctx, tx, seq, r.sighting(dates.First), r.Recorded); err != nil {
		return 0, err
	}
	if err := addStatedBroadcast(ctx, tx, seq, r); err != nil {
		return 0, err
	}
	return seq, enqueue(ctx, tx, seq, r.Endpoints, nil)
}

// findSigns compares a new alert with the history, and marks the last alert
// whose serial it reuses.
func findSigns(ctx context.Context, tx *transaction, r Report) (found signs, err error) {
	a := r.Alert
	result, err := tx.ExecContext(ctx, `UPDATE alerts SET signs = signs | ? WHERE seq = (SELECT seq FROM alerts INDEXED BY alerts_by_serial
		WHERE origin = ? AND serial = ? AND first_heard > ? AND first_heard < ? AND text_hash != ? ORDER BY first_heard DESC LIMIT 1)`,
		signSerialReused, a.Origin, serialOf(a), r.Time.Add(-repeatAfter).UnixMilli(), r.Time.Add(repeatAfter).UnixMilli(), hash(a.Text))
	if err != nil {
		return 0, err
	}
	if changedAny(result) {
		found |= signSerialReused
	}
	newCell, err := isNewCell(ctx, tx, r)
	if newCell {
		found |= signNewCell
	}
	return found, err
}

func changedAny(result sql.Result) bool {
	n, err := result.RowsAffected()
	return err == nil && n > 0
}

func serialOf(a event.Alert) Warning { return WarningOf(a.SIB, a.MessageID, a.SerialNumber) }

func hash(text string) int64 {
	h := fnv.New64a()
	h.Write([]byte(text))
	return int64(h.Sum64())
}
