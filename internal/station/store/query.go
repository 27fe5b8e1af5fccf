package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// ErrNotFound is returned for an alert that is not in the history.
var ErrNotFound = errors.New("no such alert")

// Alerts returns one page of the alerts that q selects, the last stored first.
func (s *Store) Alerts(ctx context.Context, q Query) ([]Record, error) {
	selectSeqs, args := s.selection(q, pageSize(q.Limit))
	return records(ctx, s.readers, selectSeqs, args...)
}

// Count returns how many alerts q selects, on all its pages.
func (s *Store) Count(ctx context.Context, q Query) (count int, err error) {
	q.Before = 0
	selectSeqs, args := s.selection(q, math.MaxInt32)
	err = s.readers.QueryRowContext(ctx, "SELECT count(*) FROM ("+selectSeqs+")", args...).Scan(&count)
	return count, err
}

// millisOfSpan returns q's Since and Until, with no limit for one that is zero.
func millisOfSpan(q Query) (since, until int64) {
	since, until = math.MinInt64, math.MaxInt64
	if !q.Since.IsZero() {
		since = q.Since.UnixMilli()
	}
	if !q.Until.IsZero() {
		until = q.Until.UnixMilli()
	}
	return since, until
}

// selection returns the SQL that selects the seq of q's alerts, up to a limit.
func (s *Store) selection(q Query, limit int) (selectSeqs string, args []any) {
	since, until := millisOfSpan(q)
	origin := cmp.Or(q.Origin, s.origin)
	crowd := math.MaxInt32
	if q.SkipFlood {
		crowd = floodRank
	}
	args = []any{origin, cmp.Or(q.Before, math.MaxInt64), since, until, crowd, limit}
	wanted := "alerts.origin = ?1 AND first_heard >= ?3 AND first_heard < ?4 AND crowd <= ?5"
	if !q.HeardSince.IsZero() {
		wanted += fmt.Sprintf(" AND +seq IN (SELECT seq FROM alerts INDEXED BY alerts_by_reported WHERE origin = ?1 AND reported >= %d)", q.HeardSince.UnixMilli())
	}
	inOrder := "SELECT seq FROM alerts INDEXED BY alerts_in_order WHERE seq < ?2 AND " + wanted + " ORDER BY seq"
	if strings.TrimSpace(q.Text) == "" {
		return inOrder + " DESC LIMIT ?6", args
	}
	match := matchExpression(origin, q.Text)
	if match == "" {
		return "SELECT seq FROM alerts LIMIT 0", nil
	}
	// The bounds on rowid spare the search those alerts that are not wanted anyway.
	return `SELECT seq FROM alert_words CROSS JOIN alerts INDEXED BY alerts_in_order
		WHERE alert_words MATCH ?7 AND seq = alert_words.rowid AND ` + wanted + `
			AND alert_words.rowid <= coalesce((` + inOrder + ` DESC LIMIT 1), 0)
			AND alert_words.rowid >= coalesce((` + inOrder + ` LIMIT 1), 1)
		ORDER BY alert_words.rowid DESC LIMIT ?6`, append(args, match)
}

// Alert returns the latest announcement of the alert with this ID, or
// ErrNotFound. An empty origin is the store's own.
func (s *Store) Alert(ctx context.Context, origin, id string) (Record, error) {
	return record(ctx, s.readers, "SELECT max(seq) FROM alerts WHERE origin = ? AND id = ?", cmp.Or(origin, s.origin), id)
}

// AlertByKey returns the announcement with this Record.Key, or ErrNotFound.
func (s *Store) AlertByKey(ctx context.Context, key string) (Record, error) {
	origin, rest, _ := strings.Cut(key, "-")
	cut := strings.LastIndexByte(rest, '-')
	if cut < 0 {
		return Record{}, ErrNotFound
	}
	return record(ctx, s.readers, "SELECT seq FROM alerts WHERE origin = ? AND id = ? AND occurrence = ?", origin, rest[:cut], rest[cut+1:])
}

// Counts returns the number of alerts of each origin that has any.
func (s *Store) Counts(ctx context.Context) (map[string]int, error) {
	counts := map[string]int{}
	_, err := collect(ctx, s.readers, func(rows *sql.Rows) (origin string, err error) {
		var n int
		err = rows.Scan(&origin, &n)
		counts[origin] = n
		return origin, err
	}, "SELECT origin, count(*) FROM alerts GROUP BY origin")
	return counts, err
}

func record(ctx context.Context, db querier, selectSeq string, args ...any) (Record, error) {
	found, err := records(ctx, db, selectSeq, args...)
	if err != nil {
		return Record{}, err
	}
	if len(found) == 0 {
		return Record{}, ErrNotFound
	}
	return found[0], nil
}

// records loads the alerts whose seq the given query selects.
func records(ctx context.Context, db querier, selectSeqs string, args ...any) ([]Record, error) {
	return collect(ctx, db, scanRecord, `SELECT seq, occurrence, first_heard, last_heard, signs, others, object, `+selectReplacedBy+`,
		(SELECT group_concat(`+sightingFields+`, char(30)) FROM sightings WHERE alert = seq)
		FROM alerts WHERE seq IN (`+selectSeqs+") ORDER BY seq DESC", args...)
}

func scanRecord(rows *sql.Rows) (Record, error) {
	var (
		r                       = Record{}
		occurrence, first, last int64
		stored                  signs
		others                  bool
		object                  []byte
		sightings               sql.NullString
	)
	if err := rows.Scan(&r.Seq, &occurrence, &first, &last, &stored, &others, &object, &r.ReplacedBy, &sightings); err != nil {
		return r, err
	}
	if err := json.Unmarshal(object, &r.Alert); err != nil {
		return r, fmt.Errorf("alert %d: %w", r.Seq, err)
	}
	r.Key = fmt.Sprintf("%s-%s-%d", r.Origin, r.ID, occurrence)
	r.FirstHeard, r.LastHeard = fromMillis(first), fromMillis(last)
	r.Sightings = splitSightings(sightings.String)
	slices.SortStableFunc(r.Sightings, func(a, b Sighting) int { return a.Time.Compare(b.Time) })
	r.Evidence = weigh(&r, stored, others)
	return r, nil
}
