package report

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"

	"github.com/pwsrx/pwsrx/internal/station/export"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// Download serves a report: ?format=&origin=&q=&since=&until=&positions=.
func Download(history *store.Store) http.Handler {
	return export.Downloads(func(r *http.Request, q store.Query) (string, http.HandlerFunc, error) {
		format, err := FormatNamed(cmp.Or(r.FormValue("format"), "json"))
		positions := cmp.Or(r.FormValue("positions"), "false")
		if positions != "true" && positions != "false" {
			err = errors.New("positions must be true or false")
		}
		q.Origin = cmp.Or(q.Origin, history.Origin())
		return fmt.Sprintf("pwsrx-report-%s.%s", q.Origin, format.extension), func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", format.mediaType)
			if _, err := format.Write(r.Context(), w, history, Options{Query: q, Positions: positions == "true", File: true}); err != nil {
				panic(http.ErrAbortHandler) // breaks the connection, so that a part does not pass for the whole
			}
		}, err
	})
}
