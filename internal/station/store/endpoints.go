package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"
)

// strayLife is how long an alert waits for an endpoint that is no longer configured.
const strayLife = 7 * 24 * time.Hour

// Endpoints are those of one run. The name of each begins with Prefix.
type Endpoints struct {
	Prefix   string
	Webhooks []string
	Others   []string // neither give deliveries nor get them
}

// Strays counts the alerts that waited for a webhook which is no longer configured.
type Strays struct{ Moved, Waiting, Dropped int }

// EndpointsNote notes a run's endpoints, and gives the stray deliveries to those
// webhooks that the last run did not have: a corrected URL is a new webhook.
func EndpointsNote(e Endpoints, now time.Time, tell func(Strays)) Note {
	const (
		own   = "endpoint GLOB ?1 || '*'"
		stray = own + " AND endpoint NOT IN (SELECT value FROM json_each(?2))"
	)
	return func(ctx context.Context, tx *transaction) error {
		all, _ := json.Marshal(append(append([]string{}, e.Webhooks...), e.Others...)) // strings cannot fail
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
		for _, webhook := range e.Webhooks {
			if result := exec("INSERT OR IGNORE INTO endpoints VALUES (?3)", webhook); err == nil && changedAny(result) {
				heirs = true
				exec(`INSERT INTO deliveries (alert, endpoint, crowd) SELECT alert, ?3, min(crowd) FROM deliveries WHERE `+stray+`
					AND alert NOT IN (SELECT alert FROM deliveries WHERE endpoint = ?3) GROUP BY alert ORDER BY alert`, webhook)
			}
		}
		if strays.Waiting -= strays.Dropped; heirs {
			strays = Strays{Moved: strays.Waiting + strays.Dropped}
		}
		exec("DELETE FROM deliveries WHERE "+stray+" AND (?3 OR (SELECT first_heard FROM alerts WHERE alerts.seq = alert) < ?4)", heirs, old)
		if err == nil {
			tell(strays)
		}
		return err
	}
}
