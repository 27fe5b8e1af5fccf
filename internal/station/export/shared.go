package export

import (
	"cmp"
	"net/http"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// This file holds what the report shares with the export.

const (
	maxDownloads    = 2 // at once
	downloadTimeout = 10 * time.Minute
)

// Downloads serves files that are made from the history, a few at a time. prepare gets a request
// and its choice of alerts, and returns the file's name and its sender, or what is wrong with the request.
func Downloads(prepare func(*http.Request, store.Query) (name string, send http.HandlerFunc, err error)) http.Handler {
	running := make(chan struct{}, maxDownloads)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		q, queryErr := queryOf(r)
		name, send, err := prepare(r, q)
		if err := cmp.Or(err, queryErr); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		select {
		case running <- struct{}{}:
			defer func() { <-running }()
		default:
			w.Header().Set("Retry-After", "5")
			http.Error(w, "other exports are running; try again soon", http.StatusServiceUnavailable)
			return
		}
		// On failure the server's own, shorter, deadline holds.
		_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(downloadTimeout))
		w.Header().Set("Content-Disposition", `attachment; filename="`+name+`"`)
		send(w, r)
	})
}

// SpreadsheetText returns untrusted text as a cell of a CSV file that a spreadsheet shows, and does not run.
func SpreadsheetText(text string) string {
	// Both steps are slow, and most texts need neither.
	if console.Safe(text) != text {
		text = plain(text)
	}
	first, _ := utf8.DecodeRuneInString(text)
	if (unicode.IsLetter(first) || unicode.IsDigit(first)) && strings.IndexByte(text, ';') < 0 && strings.IndexByte(text, '\n') < 0 {
		return text
	}
	return formulaStart().ReplaceAllString(text, "$1'$2")
}
