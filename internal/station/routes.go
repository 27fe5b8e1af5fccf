package station

import (
	"context"
	"log"
	"net/http"
	"slices"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/station/export"
	"github.com/pwsrx/pwsrx/internal/station/live"
	"github.com/pwsrx/pwsrx/internal/station/report"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/web"
)

// pageSource is the web.Source of a station.
type pageSource struct {
	station *Station
	*history
}

func (p pageSource) State() web.State {
	state := p.station.live.State()
	state.BrokerProblem = p.station.outputs.BrokerProblem()
	return state
}

// Count makes it a web.Counter.
func (p pageSource) Count(ctx context.Context, q web.Query) (int, error) { return p.main.Count(ctx, q) }

func (s *Station) newPage() (*web.Server, error) {
	c := s.config.Web
	c.Name, c.Version, c.Routes, c.ErrorLog = s.config.Name, s.config.Version, s.routes(), log.New(s.config.Log, "", 0)
	return web.New(c, pageSource{s, s.history})
}

// routes returns what a station serves beyond package web's own routes.
// docs/openapi.yaml describes them.
func (s *Station) routes() map[string]http.Handler {
	feed := export.Feed(s.history)
	return map[string]http.Handler{
		"GET /api/cells":              web.List(s.history.cells(cellid.NR)),
		"GET /api/lte_cells":          web.List(s.history.cells(cellid.LTE)),
		"GET /api/findings":           web.List(s.history.findings),
		"GET /api/lab/findings":       web.List(s.standingFindings),
		"GET /api/lab/timeline":       http.HandlerFunc(s.serveTimeline),
		"GET /api/lab/plots":          web.List(s.keptPlots),
		"GET /api/positions":          web.List(s.history.main.Positions),
		"GET /api/deaf":               web.List(s.history.main.DeafSpans),
		"GET /api/stations":           web.List(func(context.Context, web.Query) ([]live.Station, error) { return s.live.Stations(), nil }),
		"DELETE /api/stations/{name}": http.HandlerFunc(s.retireStation),
		"GET /api/export":             export.Download(s.history),
		"GET /api/report":             report.Download(s.history.main),
		"GET /feed.atom":              feed,
		"GET /cap/{file}":             feed,
		"GET /metrics":                s.metrics.handler(),
	}
}

// Alerts gives a page of the history. The first page also has every alert that is
// only in memory, with no Seq. If the history cannot be read, those are all.
func (h *history) Alerts(ctx context.Context, q web.Query) ([]store.Record, error) {
	page, err := h.main.Alerts(ctx, q)
	if err != nil {
		page = nil
	}
	if q.Before != 0 || err == nil && !h.hasFailed.Load() {
		return page, err
	}
	stored := len(page)
	for _, r := range h.remembered(ctx, q) {
		if err != nil || !h.isSaved(ctx, r, page[:stored]) {
			r.Seq = 0
			page = append(page, r)
		}
	}
	if len(page) > stored {
		slices.SortStableFunc(page, func(a, b store.Record) int { return b.FirstHeard.Compare(a.FirstHeard) })
	}
	return page, err
}

// Origin returns the origin that reads get if they name none.
func (h *history) Origin() string { return h.main.Origin() }

// Alert returns an alert's latest announcement.
func (h *history) Alert(ctx context.Context, origin, id string) (store.Record, error) {
	return h.find(func(s *store.Store) (store.Record, error) { return s.Alert(ctx, origin, id) })
}

// AlertByKey returns one announcement.
func (h *history) AlertByKey(ctx context.Context, key string) (store.Record, error) {
	return h.find(func(s *store.Store) (store.Record, error) { return s.AlertByKey(ctx, key) })
}

// find prefers the disk's record, unless memory has a later one.
func (h *history) find(read func(*store.Store) (store.Record, error)) (store.Record, error) {
	stored, err := read(h.main)
	if held, lacking := read(h.memory); lacking == nil && (err != nil || held.FirstHeard.After(stored.FirstHeard)) {
		return held, nil
	}
	return stored, err
}

// remembered returns the newest alerts in memory, and those that a flood would hide.
func (h *history) remembered(ctx context.Context, q web.Query) []store.Record {
	q.Limit = store.MaxLimit
	records, _ := h.memory.Alerts(ctx, q) // there is nothing further to fall back on
	if len(records) < q.Limit {
		return records
	}
	q.Before, q.SkipFlood = records[len(records)-1].Seq, true
	older, _ := h.memory.Alerts(ctx, q)
	return append(records, older...)
}

// isSaved reports whether the disk has an alert that is in memory. One that reached
// it only after page was read counts as not saved, or it would be missing from both.
func (h *history) isSaved(ctx context.Context, r store.Record, page []store.Record) bool {
	stored, err := h.main.Alert(ctx, r.Origin, r.ID)
	return err == nil && !stored.FirstHeard.Before(r.FirstHeard) && len(page) > 0 && stored.Seq <= page[0].Seq
}

func (h *history) cells(rat cellid.RAT) func(context.Context, web.Query) ([]store.Cell, error) {
	return func(ctx context.Context, q web.Query) ([]store.Cell, error) {
		cells, err := withMemory(h, func(s *store.Store) ([]store.Cell, error) { return s.Cells(ctx, rat, q) },
			func(a, b store.Cell) bool { return a.Station == b.Station && a.ID.Same(b.ID) })
		slices.SortStableFunc(cells, func(a, b store.Cell) int { return b.LastHeard.Compare(a.LastHeard) })
		return cells[:min(len(cells), q.Limit)], err
	}
}

func (h *history) findings(ctx context.Context, q web.Query) ([]store.Finding, error) {
	findings, err := withMemory(h, func(s *store.Store) ([]store.Finding, error) { return s.Findings(ctx, q) },
		func(a, b store.Finding) bool {
			return a.Station == b.Station && a.Code == b.Code && a.Message == b.Message && cellid.Of(a.Finding).Same(cellid.Of(b.Finding))
		})
	slices.SortStableFunc(findings, func(a, b store.Finding) int { return b.Last.Compare(a.Last) })
	return findings[:min(len(findings), q.Limit)], err
}

// withMemory reads a list from the disk and, if that has failed, adds what only memory has.
func withMemory[T any](h *history, read func(*store.Store) ([]T, error), same func(a, b T) bool) ([]T, error) {
	stored, err := read(h.main)
	if err == nil && !h.hasFailed.Load() {
		return stored, nil
	}
	held, _ := read(h.memory) // there is nothing further to fall back on
	held = slices.DeleteFunc(held, func(a T) bool { return slices.ContainsFunc(stored, func(b T) bool { return same(a, b) }) })
	return append(held, stored...), err
}
