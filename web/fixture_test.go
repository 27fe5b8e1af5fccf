package web

import (
	"context"
	"sync"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// A fixture is a served Server, whose Source has nothing to tell.
type fixture struct {
	*Server
	stationtest.PageClient
	stop func()
}

type emptySource struct{}

func (emptySource) State() State { return State{} }

func (emptySource) Alerts(context.Context, Query) ([]Alert, error) { return nil, nil }

func serve(t testing.TB, config Config) *fixture {
	t.Helper()
	config.Listen = "127.0.0.1:0"
	server := stationtest.Must(New(config, emptySource{}))
	f := &fixture{Server: server, PageClient: stationtest.PageClient{T: t, Base: server.URL()}}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- server.Serve(ctx) }()
	f.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(f.stop)
	return f
}
