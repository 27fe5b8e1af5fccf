package web

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"
)

const (
	defaultLimit   = 50
	maxLimit       = 1000
	maxSearchBytes = 256
	// historyHeader marks an answer that holds only what this run remembers.
	historyHeader = "Pwsrx-History"
	totalHeader   = "Pwsrx-Total"
)

// A Query selects alerts, always of a single origin.
type Query struct {
	Origin       string    // "" is State.Origin
	Text         string    // words that must all be in the alert's text, name or identifier
	Since, Until time.Time // FirstHeard is in [Since, Until); zero is no limit
	HeardSince   time.Time // LastHeard is at or after it
	Before       int64     // the Seq of the previous page's last alert; 0 starts at the newest
	Limit        int       // from a request, 1 to 1000
	SkipFlood    bool      // leave out those with the odd sign "flood", unless they are corroborated
}

// parseQuery reads the parameters that the history's routes share.
func parseQuery(values url.Values) (q Query, err error) {
	refuse := func(name, want string) { err = cmp.Or(err, fmt.Errorf("%s must be %s", name, want)) }
	instant := func(name string) time.Time {
		t, wrong := time.Parse(time.RFC3339, values.Get(name))
		if wrong != nil && values.Get(name) != "" {
			refuse(name, "a time such as 2030-01-31T18:00:00Z")
		}
		return t
	}
	number := func(name string, most int64) int64 {
		n, wrong := strconv.ParseInt(values.Get(name), 10, 64)
		if (wrong != nil || n < 1 || n > most) && values.Get(name) != "" {
			refuse(name, fmt.Sprint("a whole number from 1 to ", most))
		}
		return n
	}
	q = Query{
		Origin: values.Get("origin"), Text: values.Get("q"), SkipFlood: values.Get("flood") == "skip",
		Since: instant("since"), Until: instant("until"), HeardSince: instant("heard_since"),
		Before: number("before", 1<<53), Limit: cmp.Or(int(number("limit", maxLimit)), defaultLimit),
	}
	if !slices.Contains([]string{"", "air", "replay", "sim"}, q.Origin) {
		refuse("origin", "air, replay or sim")
	}
	if !q.SkipFlood && values.Get("flood") != "" {
		refuse("flood", "skip")
	}
	if len(q.Text) > maxSearchBytes {
		refuse("q", fmt.Sprint("at most ", maxSearchBytes, " bytes"))
	}
	return q, err
}

// List returns a route like /api/alerts, for Config.Routes. It reads a Query from
// the request, and answers with what find gives as a JSON array. An error with a
// list marks the list as partial; an error with a nil list is status 503.
func List[T any](find func(context.Context, Query) ([]T, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		q, err := parseQuery(r.URL.Query())
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		ctx, cancel := context.WithTimeout(r.Context(), queryTimeout)
		defer cancel()
		found, err := find(ctx, q)
		if err != nil {
			w.Header().Set(historyHeader, "unavailable")
		}
		if err != nil && found == nil {
			http.Error(w, "the history cannot be read", http.StatusServiceUnavailable)
			return
		}
		writeJSON(w, notNil(found))
	})
}

// serveAlerts links a page of stored alerts to the next one, if there is one.
func (s *Server) serveAlerts(w http.ResponseWriter, r *http.Request) {
	List(func(ctx context.Context, q Query) ([]Alert, error) {
		alerts, err := s.source.Alerts(ctx, q)
		var stored []int64
		for _, a := range alerts {
			if a.Seq != 0 {
				stored = append(stored, a.Seq)
			}
		}
		if counter, counts := s.source.(Counter); counts && r.URL.Query().Has("total") {
			if total, err := counter.Count(ctx, q); err == nil {
				w.Header().Set(totalHeader, fmt.Sprint(total))
			}
		}
		if len(stored) >= q.Limit && s.hasOlder(ctx, q, slices.Min(stored)) {
			values := r.URL.Query()
			values.Set("before", fmt.Sprint(slices.Min(stored)))
			w.Header().Set("Link", fmt.Sprintf(`<?%s>; rel="next"`, values.Encode()))
		}
		return notNil(alerts), err
	}).ServeHTTP(w, r)
}

// hasOlder errs on the side of a further page.
func (s *Server) hasOlder(ctx context.Context, q Query, seq int64) bool {
	q.Before, q.Limit = seq, 1
	older, err := s.source.Alerts(ctx, q)
	return len(older) > 0 || err != nil
}
