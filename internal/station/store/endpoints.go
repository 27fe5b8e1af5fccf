package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"
)

// strayLife is how long an alert waits for an endpoint that is no longer configured.
const strayLife = 7 * 24 * time.Hour

// Endpoints are one run's webhooks, or its phones. The name of each begins with Prefix.
type Endpoints struct {
	Prefix string
	Names  []string
	Others []string // neither give deliveries nor get them
	Tell   func(Strays)
}

// Strays counts the alerts that waited for an endpoint which is no longer configured.
type Strays struct{ Moved, Waiting, Dropped int }

// EndpointsNote notes a run's endpoints, and gives the stray deliveries to those
// of their kind that the last run did not have: a corrected URL is a new endpoint.
func EndpointsNote(now time.Time, kinds ...Endpoints) Note {
	return func(ctx context.Context, tx *transaction) error {
		for _, e := range kinds {
			if err := e.note(ctx, tx, now); err != nil {
				return err
			}
		}
		return nil
	}
}

func (e Endpoints) note(ctx context.Context, tx *transaction, now time.Time) error {
	const (
		own   = "endpoint GLOB ?1 || '*'"
		stray = own + " AND endpoint NOT IN (SELECT value FROM json_each(?2))"
	)
	all, _ := json.Marshal(append(append([]string{}, e.Names...), e.Others...)) // strings cannot fail
	var (
		strays Strays
		heirs  bool
	)
	old := now.Add(-strayLife).UnixMilli()
	if err := tx.QueryRowContext(ctx, `SELECT count(DISTINCT alert), count(DISTINCT iif(first_heard < ?3, alert, NULL))
			FROM deliveries JOIN alerts ON alerts.seq = alert WHERE `+stray, e.Prefix, string(all), old).Scan(&strays.Waiting, &strays.Dropped); err != nil {
		return err
	}
	var err error
	exec := func(query string, args ...any) (result sql.Result) {
		if err == nil {
			result, err = tx.ExecContext(ctx, query, append([]any{e.Prefix, string(all)}, args...)...)
		}
		return result
	}
	exec("DELETE FROM endpoints WHERE " + stray)
	for _, name := range e.Names {
		if result := exec("INSERT OR IGNORE INTO endpoints VALUES (?3)", name); err == nil && changedAny(result) {
			heirs = true
			exec(`INSERT INTO deliveries (alert, endpoint, crowd) SELECT alert, ?3, min(crowd) FROM deliveries WHERE `+stray+`
					AND alert NOT IN (SELECT alert FROM deliveries WHERE endpoint = ?3) GROUP BY alert ORDER BY alert`, name)
			exec("INSERT INTO bulletins (endpoint, object) SELECT ?3, object FROM bulletins WHERE "+stray+" GROUP BY object ORDER BY min(seq)", name)
		}
	}
	if strays.Waiting -= strays.Dropped; heirs {
		strays = Strays{Moved: strays.Waiting + strays.Dropped}
	}
	exec("DELETE FROM deliveries WHERE "+stray+" AND (?3 OR (SELECT first_heard FROM alerts WHERE alerts.seq = alert) < ?4)", heirs, old)
	exec("DELETE FROM bulletins WHERE " + stray)
	if err == nil {
		e.Tell(strays)
	}
	return err
}
