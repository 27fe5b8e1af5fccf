// Package web serves the live page, the event stream and the JSON routes.
//
// A Server remembers nothing. Publish passes each event on to the browsers that
// are connected, and a browser that comes later catches up from the Source.
// docs/openapi.yaml describes the routes.
package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"time"

	"golang.org/x/net/netutil"

	"github.com/pwsrx/pwsrx/event"
)

// Limits on what a client may take.
const (
	maxConnections  = 1024
	maxStreams      = 500
	maxHeaderBytes  = 16 << 10
	maxBodyBytes    = 4 << 10
	readTimeout     = 10 * time.Second
	writeTimeout    = 30 * time.Second
	idleTimeout     = time.Minute
	queryTimeout    = 5 * time.Second
	shutdownTimeout = 2 * time.Second
)

// Config says where a Server listens, who may use it and what it serves.
type Config struct {
	Listen   string   // host:port
	Token    string   // if set, clients must show it
	Insecure bool     // serve other machines without a token
	Hosts    []string // further names under which the server is reached, as through a proxy
	Tiles    string   // URL template of map tiles; without one the page asks nothing of other hosts
	Name     string   // of this station
	Version  string

	// Routes holds further routes by their http.ServeMux pattern, which get the
	// same checks of host and token. The page uses "GET /api/findings", those
	// under /api/lab/, "GET /api/deaf", "GET /api/positions" and "GET /api/export" (and with that
	// "GET /api/report") if they are there, and on a hub needs "GET /api/stations".
	Routes map[string]http.Handler

	ErrorLog *log.Logger // nil is the log package's standard logger
}

// A Server is the web side of a station or a hub. Its methods are safe for concurrent use.
type Server struct {
	config   Config
	source   Source
	guard    *guard
	listener net.Listener
	streams  *streams
}

// New checks the configuration and binds the port, which Serve frees.
func New(config Config, source Source) (*Server, error) {
	config.ErrorLog = cmp.Or(config.ErrorLog, log.Default())
	guard, err := newGuard(config)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", guard.address.String())
	if err != nil {
		return nil, fmt.Errorf("cannot serve the page: %w; choose another address with --listen, or --listen off", err)
	}
	return &Server{
		config:   config,
		guard:    guard,
		listener: netutil.LimitListener(listener, maxConnections),
		source:   source,
		streams:  newStreams(),
	}, nil
}

// URL returns the page's address. It never holds the token.
func (s *Server) URL() string {
	address := *s.listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return "http://" + address.String() + "/"
}

// Serve answers requests until ctx is cancelled. It then sends each stream what
// is still queued for it, frees the port and returns nil.
func (s *Server) Serve(ctx context.Context) error {
	server := &http.Server{
		Handler:        s.guard.protect(s.routes()),
		MaxHeaderBytes: maxHeaderBytes,
		ReadTimeout:    readTimeout,
		WriteTimeout:   writeTimeout,
		IdleTimeout:    idleTimeout,
		ErrorLog:       s.config.ErrorLog,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(s.listener) }()

	ticker := time.NewTicker(heartbeatPeriod)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			s.streams.send(topicHeartbeat, s.heartbeat)
		case err := <-failed:
			s.streams.close(shutdownTimeout)
			return fmt.Errorf("serving the page: %w", err)
		case <-ctx.Done():
			s.streams.close(shutdownTimeout)
			grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
			defer cancel()
			if server.Shutdown(grace) != nil {
				server.Close()
			}
			if err := <-failed; !errors.Is(err, http.ErrServerClosed) {
				return fmt.Errorf("serving the page: %w", err)
			}
			return nil
		}
	}
}

// Publish sends an event to the browsers, and never waits for one. Let the Source
// know of it first: a browser that is told of an alert asks for the alerts. The
// page announces every event.Alert, so publish one that is known as an event.Heard.
func (s *Server) Publish(e event.Event) {
	s.streams.send(topicOf(e), func() ([]byte, error) {
		object, err := event.Marshal(e)
		if err != nil {
			s.config.ErrorLog.Printf("cannot send a %s event to browsers: %v", e.Type(), err)
		}
		return object, err
	})
}

// PlotsWanted reports whether anyone is looking at the spectrum and the
// constellation. It fits receiver.Options.Plots.
func (s *Server) PlotsWanted() bool { return s.streams.wanted(topicPlots) }
