package web

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
)

// This file gives a State and an Alert the forms that docs/openapi.yaml describes.

// MarshalJSON gives the alert event's object, "type" included, with the other fields added.
func (a Alert) MarshalJSON() ([]byte, error) {
	type fields Alert // without this method
	a.Sightings, a.Evidence.OddSigns = notNil(a.Sightings), notNil(a.Evidence.OddSigns)
	a.Evidence.Level = cmp.Or(a.Evidence.Level, "unchecked")
	return json.Marshal(struct {
		Type string `json:"type"`
		fields
	}{a.Type(), fields(a)})
}

// health is the part of the state that each heartbeat repeats.
type health struct {
	Time           time.Time      `json:"time"`
	Stations       map[string]int `json:"stations"`
	HistoryProblem string         `json:"history_problem,omitempty"`
	BrokerProblem  string         `json:"broker_problem,omitempty"`
}

func healthOf(state State) health {
	hub := cmp.Or(state.Hub, &Hub{})
	stations := map[string]int{"listening": hub.Listening, "deaf": hub.Deaf, "silent": hub.Silent, "awaited": hub.Awaited, "off_air": hub.OffAir}
	return health{time.Now().UTC(), stations, state.HistoryProblem, cmp.Or(hub.BrokerProblem, state.BrokerProblem)}
}

func (s *Server) heartbeat() ([]byte, error) {
	return json.Marshal(struct {
		Type string `json:"type"`
		health
	}{"heartbeat", healthOf(s.source.State())})
}

// typed gives an event its "type" in JSON.
type typed struct{ event.Event }

func (t typed) MarshalJSON() ([]byte, error) { return event.Marshal(t.Event) }

func typedStatus(status *event.Status) *typed {
	if status == nil {
		return nil
	}
	return &typed{*status}
}

type radioState struct {
	Name    string `json:"name"`
	Healthy bool   `json:"healthy"`
	Ended   bool   `json:"ended,omitempty"`
	Status  *typed `json:"status,omitempty"`
}

func (s *Server) serveState(w http.ResponseWriter, r *http.Request) {
	state := s.source.State()
	byType := map[string][]typed{}
	for _, e := range state.Events {
		byType[e.Type()] = append(byType[e.Type()], typed{e})
	}
	var radios []radioState
	for _, r := range state.Radios {
		radios = append(radios, radioState{r.Name, r.Healthy, r.Ended, typedStatus(r.Status)})
	}
	writeJSON(w, struct {
		health
		Name        string       `json:"name"`
		Version     string       `json:"version"`
		Hub         bool         `json:"hub"`
		Origin      string       `json:"origin"`
		Tiles       string       `json:"tiles,omitempty"`
		Export      bool         `json:"export"`
		SignedIn    bool         `json:"signed_in"`
		Started     time.Time    `json:"started"`
		Status      *typed       `json:"status,omitempty"`
		StatusAgeS  float64      `json:"status_age_s"`
		StatusLifeS float64      `json:"status_life_s"`
		Radios      []radioState `json:"radios,omitempty"`
		Ended       bool         `json:"ended"`
		Viewing     bool         `json:"viewing,omitempty"`
		Cells       []typed      `json:"cells"`
		SIB1s       []typed      `json:"sib1s"`
		LTECells    []typed      `json:"lte_cells"`
		LTESIB1s    []typed      `json:"lte_sib1s"`
		Segments    []typed      `json:"segments"`
	}{
		health: healthOf(state), Name: s.config.Name, Version: s.config.Version, Hub: state.Hub != nil, Origin: state.Origin,
		Tiles: s.config.Tiles, Export: s.config.Routes["GET /api/export"] != nil, Started: state.Started.UTC(),
		SignedIn: s.guard.hasCookie(r), Status: typedStatus(state.Status), StatusAgeS: state.StatusAge.Seconds(), StatusLifeS: StatusLife.Seconds(), Ended: state.Ended,
		Radios: radios, Viewing: state.Viewing,
		Cells: notNil(byType["cell"]), SIB1s: notNil(byType["sib1"]), Segments: notNil(byType["segment"]),
		LTECells: notNil(byType["lte_cell"]), LTESIB1s: notNil(byType["lte_sib1"]),
	})
}

// serveHealth says whether samples flow: from any radio, or from the one that is named.
// A hub has none of its own, and needs only its broker. A view of a recording needs nothing.
func (s *Server) serveHealth(w http.ResponseWriter, r *http.Request) {
	state, name := s.source.State(), r.URL.Query().Get("radio")
	switch status := state.CurrentStatus(); {
	case name != "" && !slices.ContainsFunc(state.Radios, func(r Radio) bool { return r.Name == name && r.Healthy }):
		http.Error(w, "no samples from a radio of that name", http.StatusServiceUnavailable)
	case state.Hub != nil && state.Hub.BrokerProblem != "":
		http.Error(w, "no broker", http.StatusServiceUnavailable)
	case state.Hub == nil && !state.Viewing && (status == nil || status.Stage == event.StageNoSamples):
		http.Error(w, "no samples", http.StatusServiceUnavailable)
	default:
		fmt.Fprintln(w, "ok")
	}
}

// notNil keeps JSON from giving an empty list as null.
func notNil[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
