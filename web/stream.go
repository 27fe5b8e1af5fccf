package web

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"github.com/pwsrx/pwsrx/event"
)

const (
	heartbeatPeriod   = 2 * time.Second
	pingPeriod        = 20 * time.Second
	pongTimeout       = 3 * pingPeriod
	streamTimeout     = 10 * time.Second // for one message to leave
	queueLength       = 1024             // a client further behind is dropped, and catches up when it is back
	plotsQueueLength  = 64               // a client further behind gets no plots
	traceQueueLength  = 512              // nor the trace, which comes in bursts: LTE sends 50 SIB1s a second
	maxMessageBytes   = 256
	messagesPerSecond = 10
)

// A topic is a class of messages. Topics combine as bits.
type topic uint8

const (
	topicEvents    topic = 1 << iota // always sent
	topicTrace                       // blocks, Short Messages and pages
	topicPlots                       // spectrum and constellation
	topicHeartbeat                   // a browser cannot see pings
)

func topicOf(e event.Event) topic {
	switch e.(type) {
	case event.Block, event.ShortMessage, event.LTEBlock, event.LTEPaging, event.Gap:
		return topicTrace
	case event.Spectrum, event.Constellation:
		return topicPlots
	}
	return topicEvents
}

// parseTopics reads a list such as "trace,plots".
func parseTopics(list string) (topic, error) {
	topics := topicEvents
	for name := range strings.SplitSeq(list, ",") {
		switch strings.TrimSpace(name) {
		case "trace":
			topics |= topicTrace
		case "plots":
			topics |= topicPlots
		case "heartbeat":
			topics |= topicHeartbeat
		case "":
		default:
			return 0, fmt.Errorf("unknown topic %.20q; the topics are trace, plots and heartbeat", name)
		}
	}
	return topics, nil
}

// streams is the set of WebSocket clients.
type streams struct {
	mu      sync.Mutex
	clients map[*client]topic
	wants   topic // of all clients together
	closed  bool
	active  sync.WaitGroup
}

type client struct {
	queue chan *websocket.PreparedMessage // closed when the client is removed
}

func newStreams() *streams { return &streams{clients: map[*client]topic{}} }

func (s *streams) wanted(t topic) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.wants&t != 0
}

// send queues a message for the clients that want its topic. If there are none,
// the message is never made.
func (s *streams) send(t topic, marshal func() ([]byte, error)) {
	if !s.wanted(t) {
		return
	}
	object, err := marshal()
	if err != nil {
		return
	}
	message, err := websocket.NewPreparedMessage(websocket.TextMessage, object)
	if err != nil {
		return
	}
	limit, optional := map[topic]int{topicPlots: plotsQueueLength, topicTrace: traceQueueLength}[t]

	s.mu.Lock()
	defer s.mu.Unlock()
	for c, topics := range s.clients {
		if topics&t == 0 || optional && len(c.queue) >= limit {
			continue
		}
		select {
		case c.queue <- message:
		default:
			s.removeLocked(c)
		}
	}
}

// add returns nil if there is no room. Otherwise the caller owes active.Done.
func (s *streams) add(topics topic) *client {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed || len(s.clients) >= maxStreams {
		return nil
	}
	c := &client{queue: make(chan *websocket.PreparedMessage, queueLength)}
	s.clients[c] = topics
	s.wants |= topics
	s.active.Add(1)
	return c
}

func (s *streams) subscribe(c *client, topics topic) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, present := s.clients[c]; present {
		s.clients[c] = topics
		s.recountLocked()
	}
}

func (s *streams) remove(c *client) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.removeLocked(c)
}

func (s *streams) removeLocked(c *client) {
	if _, present := s.clients[c]; present {
		delete(s.clients, c)
		close(c.queue)
		s.recountLocked()
	}
}

func (s *streams) recountLocked() {
	s.wants = 0
	for _, topics := range s.clients {
		s.wants |= topics
	}
}

// close ends every stream, and waits a while for the queues to drain.
func (s *streams) close(patience time.Duration) {
	s.mu.Lock()
	s.closed = true
	for c := range s.clients {
		s.removeLocked(c)
	}
	s.mu.Unlock()

	drained := make(chan struct{})
	go func() {
		s.active.Wait()
		close(drained)
	}()
	select {
	case <-drained:
	case <-time.After(patience):
	}
}

// ServeHTTP runs one WebSocket.
func (s *streams) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	topics, err := parseTopics(r.URL.Query().Get("topics"))
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	// Joining before the handshake means that a client which catches up once it
	// is connected can miss nothing in between.
	c := s.add(topics)
	if c == nil {
		w.Header().Set("Retry-After", "10")
		http.Error(w, fmt.Sprintf("all %d streams are in use", maxStreams), http.StatusServiceUnavailable)
		return
	}
	defer s.active.Done()
	defer s.remove(c)

	upgrader := websocket.Upgrader{
		HandshakeTimeout: streamTimeout,
		CheckOrigin:      func(*http.Request) bool { return true }, // the guard has done it
	}
	conn, err := upgrader.Upgrade(w, r, nil)
	if err != nil {
		return // Upgrade has answered
	}
	defer conn.Close()
	go func() {
		s.readTopics(conn, c)
		s.remove(c)
	}()
	c.write(conn)
}

// readTopics takes each message as a new list of topics, until the client goes or errs.
func (s *streams) readTopics(conn *websocket.Conn, c *client) {
	alive := func(string) error { return conn.SetReadDeadline(time.Now().Add(pongTimeout)) }
	conn.SetReadLimit(maxMessageBytes)
	conn.SetPongHandler(alive)
	for alive("") == nil {
		_, list, err := conn.ReadMessage()
		if err != nil {
			return
		}
		topics, err := parseTopics(string(list))
		if err != nil {
			reason := websocket.FormatCloseMessage(websocket.ClosePolicyViolation, "the topics are trace, plots and heartbeat")
			_ = conn.WriteControl(websocket.CloseMessage, reason, time.Now().Add(streamTimeout))
			return
		}
		s.subscribe(c, topics)
		time.Sleep(time.Second / messagesPerSecond)
	}
}

func (c *client) write(conn *websocket.Conn) {
	pings := time.NewTicker(pingPeriod)
	defer pings.Stop()
	for {
		var err error
		select {
		case message, open := <-c.queue:
			deadline := time.Now().Add(streamTimeout)
			if !open {
				_ = conn.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(websocket.CloseGoingAway, ""), deadline)
				return
			}
			if err = conn.SetWriteDeadline(deadline); err == nil {
				err = conn.WritePreparedMessage(message)
			}
		case <-pings.C:
			err = conn.WriteControl(websocket.PingMessage, nil, time.Now().Add(streamTimeout))
		}
		if err != nil {
			return
		}
	}
}
