package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"time"
)

// table returns every route by its pattern. docs/openapi.yaml describes them.
func (s *Server) table() map[string]http.HandlerFunc {
	return map[string]http.HandlerFunc{
		"GET /{$}":              func(w http.ResponseWriter, r *http.Request) { serveAsset(w, r, "index.html") },
		"GET /assets/{name...}": func(w http.ResponseWriter, r *http.Request) { serveAsset(w, r, r.PathValue("name")) },
		"GET /login":            func(w http.ResponseWriter, r *http.Request) { serveAsset(w, r, "login.html") },
		"POST /login":           s.guard.login,
		"GET /ws":               s.streams.ServeHTTP,
		"GET /healthz":          s.serveHealth,
		"GET /api/state":        s.serveState,
		"GET /api/cells":        s.list(s.cells),
		"GET /api/alerts":       s.list(s.alerts),
		"GET /api/findings":     s.list(s.findings),
		"GET /api/deaf":         s.list(s.deafSpans),
		"GET /api/stations":     func(w http.ResponseWriter, _ *http.Request) { s.writeJSON(w, s.live.listStations()) },
		"GET /api/export":       mount(s.config.Export, exportTimeout),
		"GET /feed.atom":        mount(s.config.Feed, writeTimeout),
		"GET /cap/{file}":       mount(s.config.Feed, writeTimeout),
		"GET /metrics":          mount(s.config.Metrics, writeTimeout),
	}
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	for pattern, handler := range s.table() {
		mux.Handle(pattern, handler)
	}
	return mux
}

// mount serves a handler of the daemon's, which may be nil.
func mount(handler http.Handler, timeout time.Duration) http.HandlerFunc {
	if handler == nil {
		return http.NotFound
	}
	return func(w http.ResponseWriter, r *http.Request) {
		// On failure the server's own, shorter, deadline holds.
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(timeout))
		handler.ServeHTTP(w, r)
	}
}

func (s *Server) serveHealth(w http.ResponseWriter, _ *http.Request) {
	if trouble := s.live.trouble(s.config.Hub); trouble != "" {
		http.Error(w, trouble, http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

func (s *Server) serveState(w http.ResponseWriter, _ *http.Request) {
	state := s.live.snapshot()
	s.writeJSON(w, struct {
		Name    string `json:"name"`
		Version string `json:"version"`
		Hub     bool   `json:"hub"`
		Origin  string `json:"origin"`
		Tiles   string `json:"tiles,omitempty"`
		Export  bool   `json:"export"`
		snapshot
	}{s.config.Name, s.config.Version, s.config.Hub, s.origin(state), s.config.Tiles, s.config.Export != nil, state})
}

func (s *Server) writeJSON(w http.ResponseWriter, value any) {
	body, err := json.Marshal(value)
	if err != nil {
		s.config.Log.Warn().Err(err).Msg("cannot answer a browser")
		http.Error(w, "the answer cannot be put as JSON", http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(append(body, '\n')) // a client that has gone needs no answer
}
