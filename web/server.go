// Package web serves the live page, the event stream and the JSON routes.
//
// A Server is told of every event with Publish. It keeps what a browser needs
// to catch up, so the page works with or without a history.
package web

import (
	"context"
	"errors"
	"fmt"
	stdlog "log"
	"net"
	"net/http"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/net/netutil"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// Limits on what a client may take.
const (
	maxConnections  = 1024
	maxStreams      = 500
	maxHeaderBytes  = 16 << 10
	maxBodyBytes    = 4 << 10
	readTimeout     = 10 * time.Second
	writeTimeout    = 30 * time.Second
	exportTimeout   = 10 * time.Minute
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
	Hub      bool // events come from many stations, through PublishFrom

	History *store.Store // may be nil
	// Mounted at /metrics, at /feed.atom and /cap/, and at /api/export. Each may be nil.
	Metrics, Feed, Export http.Handler

	Log zerolog.Logger
}

// A Server is the web side of a station or a hub. Its methods are safe for concurrent use.
type Server struct {
	config   Config
	guard    *guard
	listener net.Listener
	live     *live
	streams  *streams
}

// New checks the configuration and binds the port.
func New(config Config) (*Server, error) {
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
		live:     newLive(time.Now),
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
		ErrorLog:       stdlog.New(s.config.Log, "", 0),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(s.listener) }()

	ticker := time.NewTicker(heartbeatPeriod)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			s.streams.send(topicHeartbeat, s.live.heartbeat)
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

// Publish passes on an event of this station's receiver. It never waits for a
// client or for the history.
func (s *Server) Publish(e event.Event) {
	s.live.note(s.config.Name, e)
	s.stream(e)
}

// PublishFrom passes on an event that a hub got from one of its stations.
func (s *Server) PublishFrom(station string, e event.Event) {
	if news := s.live.noteFrom(station, e); news != nil {
		s.stream(news)
	}
}

// StationOffline records that a hub's station has left the broker.
func (s *Server) StationOffline(station string) { s.live.stationOffline(station) }

// SetHistoryProblem shows on the page why alerts are not being saved. An empty
// message clears it.
func (s *Server) SetHistoryProblem(message string) { s.live.setHistoryProblem(message) }

// SetBrokerProblem shows on a hub's page why it cannot hear its stations. An
// empty message clears it.
func (s *Server) SetBrokerProblem(message string) { s.live.setBrokerProblem(message) }

// PlotsWanted reports whether anyone is looking at the spectrum and the constellation.
func (s *Server) PlotsWanted() bool { return s.streams.wanted(topicPlots) }

func (s *Server) stream(e event.Event) {
	s.streams.send(topicOf(e), func() ([]byte, error) {
		object, err := event.Marshal(e)
		if err != nil {
			s.config.Log.Warn().Err(err).Str("type", e.Type()).Msg("cannot send an event to browsers")
		}
		return object, err
	})
}
