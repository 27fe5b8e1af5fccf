package stationtest

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
)

// A Service stands in for any HTTP server, as an http.RoundTripper that opens no socket.
type Service struct {
	// Answer may refuse a request, or give it a body. If it is nil, all are taken.
	Answer func(http.ResponseWriter, Call)

	mu    sync.Mutex
	taken []Call
}

// A Call is a request with its body.
type Call struct {
	*http.Request
	Text string
}

// RoundTrip answers one request.
func (s *Service) RoundTrip(r *http.Request) (*http.Response, error) {
	defer r.Body.Close()
	call, answer := Call{r, string(Must(io.ReadAll(r.Body)))}, httptest.NewRecorder()
	if s.Answer != nil {
		s.Answer(answer, call)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if answer.Code == http.StatusOK {
		s.taken = append(s.taken, call)
	}
	return answer.Result(), nil
}

// Taken returns the requests that it has not refused, in order.
func (s *Service) Taken() []Call {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.taken)
}
