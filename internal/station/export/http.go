package export

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/store"
)

const feedLength = 200

// Download serves an export: ?format=&origin=&q=&since=&until=.
func Download(history History) http.Handler {
	return Downloads(func(r *http.Request, q store.Query) (string, http.HandlerFunc, error) {
		format, err := FormatNamed(cmp.Or(r.URL.Query().Get("format"), "json"))
		name := fmt.Sprintf("pwsrx-%s.%s", cmp.Or(q.Origin, history.Origin()), format.extension)
		return name, func(w http.ResponseWriter, r *http.Request) { serve(w, r, format, history, q) }, err
	})
}

// Feed serves the latest alerts at /feed.atom, and each one at /cap/KEY.xml.
func Feed(history History) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if name, ok := strings.CutPrefix(r.URL.Path, "/cap/"); ok {
			serveCAP(w, r, history, strings.TrimSuffix(name, ".xml"))
			return
		}
		q, err := queryOf(r)
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		q.Limit, q.SkipFlood = feedLength, true
		serve(w, r, atomFeed(), history, q)
	})
}

func queryOf(r *http.Request) (store.Query, error) {
	v := r.URL.Query()
	return Filter{Origin: v.Get("origin"), Text: v.Get("q"), Since: v.Get("since"), Until: v.Get("until")}.Query(time.Now())
}

func serve(w http.ResponseWriter, r *http.Request, format Format, history History, q store.Query) {
	w.Header().Set("Content-Type", format.mediaType)
	if format.run(&job{ctx: r.Context(), out: bufio.NewWriter(w), history: history, query: q, served: true}) != nil {
		panic(http.ErrAbortHandler) // breaks the connection, so that a part does not pass for the whole
	}
}

func serveCAP(w http.ResponseWriter, r *http.Request, history History, key string) {
	record, err := history.AlertByKey(r.Context(), key)
	switch {
	case errors.Is(err, store.ErrNotFound):
		http.NotFound(w, r)
	case err != nil:
		http.Error(w, "the history cannot be read", http.StatusServiceUnavailable)
	default:
		w.Header().Set("Content-Type", capMediaType)
		_ = capOf(r.Context(), history, record).writeTo(w) // a client that has gone needs no answer
	}
}
