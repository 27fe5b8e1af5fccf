package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	maxSearchBytes = 256
	// historyHeader marks an answer that holds only what this run remembers.
	historyHeader = "Pwsrx-History"
)

var errNoHistory = errors.New("there is no history")

// parseQuery reads the parameters that the history's routes share.
func parseQuery(values url.Values) (q store.Query, err error) {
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
	q = store.Query{
		Origin: values.Get("origin"), Text: values.Get("q"), SkipFlood: values.Get("flood") == "skip",
		Since: instant("since"), Until: instant("until"),
		Before: number("before", 1<<53), Limit: cmp.Or(int(number("limit", store.MaxLimit)), store.DefaultLimit),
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

// A listing answers a query from the history and from memory.
type listing func(ctx context.Context, header http.Header, values url.Values, q store.Query) (any, error)

// list serves a listing. A nil list with an error means that memory has no substitute.
func (s *Server) list(answer listing) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		values := r.URL.Query()
		q, err := parseQuery(values)
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		if q.Origin == "" && s.config.History != nil {
			q.Origin = s.config.History.Origin()
		}
		ctx, cancel := context.WithTimeout(r.Context(), queryTimeout)
		defer cancel()
		found, err := answer(ctx, w.Header(), values, q)
		if err != nil {
			s.config.Log.Debug().Err(err).Msg("cannot read the history")
			w.Header().Set(historyHeader, "unavailable")
		}
		if found == nil {
			http.Error(w, "the history cannot be read", http.StatusServiceUnavailable)
			return
		}
		s.writeJSON(w, found)
	}
}

// alerts gives a page of the history. The first page also has every alert that
// the history failed to store.
func (s *Server) alerts(ctx context.Context, header http.Header, values url.Values, q store.Query) (any, error) {
	// Memory is read first: an alert that is stored in between is then in the page.
	held := s.live.recent(false)
	var page []store.Record
	err := errNoHistory
	if s.config.History != nil {
		page, err = s.config.History.Alerts(ctx, q)
	}
	if err != nil {
		page, held = nil, s.live.recent(true)
	}
	if len(page) == q.Limit {
		values.Set("before", fmt.Sprint(page[len(page)-1].Seq))
		header.Set("Link", fmt.Sprintf(`<?%s>; rel="next"`, values.Encode()))
	}
	unsaved := []store.Record{}
	for _, r := range held {
		if q.Before == 0 && selects(q, r) && (err != nil || !s.isSaved(ctx, r, page)) {
			r.Weigh()
			unsaved = append(unsaved, r)
		}
	}
	all := append(unsaved, page...)
	if len(unsaved) > 0 {
		slices.SortStableFunc(all, func(a, b store.Record) int { return b.FirstHeard.Compare(a.FirstHeard) })
	}
	return all, err
}

// isSaved reports whether the history has an alert that is held in memory.
func (s *Server) isSaved(ctx context.Context, r store.Record, page []store.Record) bool {
	same := func(stored store.Record) bool {
		return stored.ID == r.ID && r.FirstHeard.Sub(stored.FirstHeard) <= repeatAfter
	}
	if !slices.ContainsFunc(page, same) {
		if stored, err := s.config.History.Alert(ctx, r.Origin, r.ID); err != nil || !same(stored) {
			return false
		}
	}
	s.live.markSaved(r)
	return true
}

// selects does for an alert in memory what the history does for a stored one.
func selects(q store.Query, r store.Record) bool {
	words := strings.ToLower(fmt.Sprint(r.Text, " ", r.Name, " ", r.WarningType, " ", r.MessageID))
	for word := range strings.FieldsSeq(strings.ToLower(q.Text)) {
		if !strings.Contains(words, word) {
			return false
		}
	}
	return (q.Origin == "" || q.Origin == r.Origin) && !r.FirstHeard.Before(q.Since) && (q.Until.IsZero() || r.FirstHeard.Before(q.Until))
}

// cells gives the history's cells, and those of this run that it lacks.
func (s *Server) cells(ctx context.Context, _ http.Header, _ url.Values, q store.Query) (any, error) {
	var stored []store.Cell
	err := errNoHistory
	if s.config.History != nil {
		stored, err = s.config.History.Cells(ctx, q.Origin, q.Limit)
	}
	cells := copyOf(stored)
	state := s.live.snapshot()
	for _, held := range state.Cells {
		c := store.Cell{Cell: held.Event, Kind: "cell", Origin: s.origin(state), Station: s.config.Name, FirstHeard: held.Time.UTC(), LastHeard: held.Time.UTC()}
		if cmp.Or(q.Origin, c.Origin) != c.Origin || slices.ContainsFunc(stored, func(o store.Cell) bool { return o.PCI == c.PCI && o.SSBHz == c.SSBHz }) {
			continue
		}
		if i := slices.IndexFunc(state.SIB1s, func(d dated[event.SIB1]) bool { return d.Event.PCI == c.PCI && d.Event.SSBHz == c.SSBHz }); i >= 0 {
			c.SIB1 = &state.SIB1s[i].Event
		}
		cells = append(cells, c)
	}
	slices.SortStableFunc(cells, func(a, b store.Cell) int { return b.LastHeard.Compare(a.LastHeard) })
	return cells[:min(len(cells), q.Limit)], err
}

// findings gives the history's findings, and those of this run that it lacks.
func (s *Server) findings(ctx context.Context, _ http.Header, _ url.Values, q store.Query) (any, error) {
	var stored []store.Finding
	err := errNoHistory
	if s.config.History != nil {
		stored, err = s.config.History.Findings(ctx, q.Origin, q.Limit)
	}
	findings, origin := copyOf(stored), s.origin(s.live.snapshot())
	for _, f := range s.live.listFindings() {
		f.Origin = origin
		if cmp.Or(q.Origin, origin) == origin && !slices.ContainsFunc(stored, func(o store.Finding) bool { return o.Code == f.Code && o.Message == f.Message }) {
			findings = append(findings, f)
		}
	}
	slices.SortStableFunc(findings, func(a, b store.Finding) int { return b.Last.Compare(a.Last) })
	return findings[:min(len(findings), q.Limit)], err
}

func (s *Server) deafSpans(ctx context.Context, _ http.Header, _ url.Values, q store.Query) (any, error) {
	if s.config.History == nil {
		return nil, errNoHistory
	}
	spans, err := s.config.History.DeafSpans(ctx, q.Origin, q.Limit)
	if err != nil {
		return nil, err
	}
	return copyOf(spans), nil
}

// origin returns the origin of this server's own alerts.
func (s *Server) origin(state snapshot) string {
	switch {
	case s.config.History != nil:
		return s.config.History.Origin()
	case state.Status != nil:
		return state.Status.Event.Origin
	}
	return "air"
}
