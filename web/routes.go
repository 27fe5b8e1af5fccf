package web

import (
	"encoding/json"
	"maps"
	"net/http"
)

// table returns every route by its pattern. docs/openapi.yaml describes them.
func (s *Server) table() map[string]http.Handler {
	asset := func(name string) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) { serveAsset(w, r, name+r.PathValue("name")) }
	}
	routes := map[string]http.Handler{
		"GET /{$}":              asset("index.html"),
		"GET /assets/{name...}": asset(""),
		"GET /login":            http.HandlerFunc(serveLoginForm),
		"POST /login":           http.HandlerFunc(s.guard.login),
		"POST /logout":          http.HandlerFunc(logout),
		"GET /ws":               s.streams,
		"GET /healthz":          http.HandlerFunc(s.serveHealth),
		"GET /api/state":        http.HandlerFunc(s.serveState),
		"GET /api/alerts":       http.HandlerFunc(s.serveAlerts),
	}
	maps.Copy(routes, s.config.Routes)
	return routes
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	for pattern, handler := range s.table() {
		mux.Handle(pattern, handler)
	}
	return mux
}

func writeJSON(w http.ResponseWriter, value any) {
	body, err := json.Marshal(value)
	if err != nil {
		http.Error(w, "the answer cannot be put as JSON: "+err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(append(body, '\n')) // a client that has gone needs no answer
}
