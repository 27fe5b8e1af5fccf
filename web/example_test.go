package web_test

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/web"
)

// memory is a small Source: the latest status, and every alert of this run.
type memory struct {
	mu       sync.Mutex
	status   *event.Status
	statusAt time.Time
	alerts   []web.Alert // newest first
}

func (m *memory) note(e event.Event) {
	m.mu.Lock()
	defer m.mu.Unlock()
	switch now := time.Now(); e := e.(type) {
	case event.Status:
		m.status, m.statusAt = &e, now
	case event.Alert:
		m.alerts = slices.Insert(m.alerts, 0, web.Alert{Alert: e, Seq: int64(len(m.alerts) + 1), FirstHeard: now, LastHeard: now})
	}
}

func (m *memory) State() web.State {
	m.mu.Lock()
	defer m.mu.Unlock()
	return web.State{Origin: "sim", Status: m.status, StatusAge: time.Since(m.statusAt)}
}

// Alerts gives the newest. A fuller one would heed the rest of q, for the page's search.
func (m *memory) Alerts(_ context.Context, q web.Query) ([]web.Alert, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.alerts[:min(q.Limit, len(m.alerts))]), nil
}

// A program serves the page for events of its own, such as those of receiver.Run.
func Example() {
	source := new(memory)
	server, err := web.New(web.Config{Listen: "127.0.0.1:0", Name: "bench"}, source)
	if err != nil {
		log.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	served := make(chan error)
	go func() { served <- server.Serve(ctx) }()

	handle := func(e event.Event) {
		source.note(e)
		server.Publish(e)
	}
	handle(event.Status{Origin: "sim", Stage: event.StageListening})
	handle(event.Alert{ID: "1", Origin: "sim", Text: "TEST. Move to higher ground."})

	answer, err := http.Get(server.URL() + "api/alerts")
	if err != nil {
		log.Fatal(err)
	}
	defer answer.Body.Close()
	var alerts []web.Alert
	if err := json.NewDecoder(answer.Body).Decode(&alerts); err != nil {
		log.Fatal(err)
	}
	fmt.Println(alerts[0].Text, alerts[0].Evidence.Level)
	stop()
	fmt.Println(<-served)
	// Output:
	// TEST. Move to higher ground. unchecked
	// <nil>
}
