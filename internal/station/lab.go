package station

import (
	"cmp"
	"context"
	"encoding/json"
	"math"
	"net/http"
	"strconv"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/web"
)

// longestSpanS bounds the work of one request for a live timeline.
const longestSpanS = 60

// showLab gives the Lab view a station's own event, and returns the findings that follow from it.
func (s *Station) showLab(m Message) []event.Finding {
	if s.config.Hub || m.Event == nil {
		return nil
	}
	return s.lab.Add(m.Event)
}

type standingFinding struct {
	Type string `json:"type"`
	lab.Standing
}

func (s *Station) standingFindings(context.Context, web.Query) (findings []standingFinding, _ error) {
	for _, f := range s.lab.Findings() {
		findings = append(findings, standingFinding{f.Type(), f})
	}
	return findings, nil
}

func (s *Station) keptPlots(context.Context, web.Query) (objects []json.RawMessage, _ error) {
	for _, e := range s.plots.Events() {
		if object, err := event.Marshal(e); err == nil {
			objects = append(objects, object)
		}
	}
	return objects, nil
}

func (s *Station) serveTimeline(w http.ResponseWriter, r *http.Request) {
	spanS, spanErr := strconv.ParseFloat(cmp.Or(r.FormValue("span"), "10"), 64)
	toS, toErr := strconv.ParseFloat(cmp.Or(r.FormValue("to"), "inf"), 64)
	if valid := spanErr == nil && toErr == nil && spanS > 0 && (spanS <= longestSpanS || s.config.Study && !math.IsInf(spanS, 0)) && toS >= 0; !valid {
		http.Error(w, "span must be over 0 and at most 60, and to a time of the signal, both in seconds", http.StatusBadRequest)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(s.lab.Timeline(toS, spanS)) // a client that has gone needs no answer
}
