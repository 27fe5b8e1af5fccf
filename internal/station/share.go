package station

import (
	"context"
	"encoding/json"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	// A station cannot tell what a hub has missed. So it sends the last day's spans again
	// each resendPeriod, and after connecting, once a hub has had time to do so too.
	resendPeriod = time.Hour
	// spansPerMessage keeps a message near 4 kB, which a broker with a small max_packet_size still takes.
	spansPerMessage = 24
	// commitSlack is how long a span may take from its stamp to its commit.
	commitSlack = 2 * time.Second
	lastWords   = time.Second // for the spans that a stop has closed
)

// A sharer sends a station's listening spans to the broker, for a hub's report. It reads them
// from the history, so an outage of the broker loses none, and sending one twice does no harm.
type sharer struct {
	history *store.Store
	station string
	to      *output.Outputs

	written chan struct{}
	// urgent is set while a warning is on air. Only then may the broker queue spans for
	// a hub that is away: at other times they would take the room of alerts.
	urgent  atomic.Bool
	stop    context.CancelFunc
	closing chan struct{}
	running sync.WaitGroup

	connections int64
	sentUntil   time.Time // all that was written before has been sent
	resendAt    time.Time
	resendFrom  time.Time
}

func startSharer(history *store.Store, station string, to *output.Outputs, tick time.Duration) *sharer {
	s := &sharer{history: history, station: station, to: to, written: make(chan struct{}, 1), closing: make(chan struct{}), sentUntil: time.Now()}
	var ctx context.Context
	ctx, s.stop = context.WithCancel(context.Background())
	s.running.Go(func() { s.run(ctx, tick) })
	return s
}

// wake says that spans have been written. Like close, it does nothing on a station with no broker.
func (s *sharer) wake(urgent bool) {
	if s == nil {
		return
	}
	s.urgent.Store(urgent)
	select {
	case s.written <- struct{}{}:
	default:
	}
}

func (s *sharer) close() {
	if s == nil {
		return
	}
	defer time.AfterFunc(lastWords, s.stop).Stop()
	close(s.closing)
	s.running.Wait()
	s.stop()
}

func (s *sharer) run(ctx context.Context, tick time.Duration) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		select {
		case <-s.written:
			s.share(ctx, true)
		case <-ticker.C:
			s.share(ctx, false)
		case <-s.closing:
			s.urgent.Store(true) // so that they have left before the connection closes
			s.share(ctx, true)
			return
		}
	}
}

// share sends what is due. What fails is sent again with the next connection.
func (s *sharer) share(ctx context.Context, written bool) {
	now, connections := time.Now(), s.to.Connections()
	since, qos := s.sentUntil, byte(broker.AtMostOnce)
	if s.urgent.Load() {
		qos = broker.AtLeastOnce
	}
	switch dayAgo := now.Add(-broker.RecentAge); {
	case connections == 0:
		return
	case connections != s.connections:
		since = slices.MinFunc([]time.Time{since, dayAgo}, time.Time.Compare)
		s.connections, s.resendAt, s.resendFrom = connections, now.Add(broker.SilenceTimeout), since
	case now.After(s.resendAt):
		since = s.resendFrom
		s.resendAt, s.resendFrom = now.Add(resendPeriod), dayAgo.Add(resendPeriod)
	case !written:
		return
	}
	cells, err := s.history.Listened(ctx, s.station, since.Add(-commitSlack))
	for _, cell := range cells {
		for spans := range slices.Chunk(cell.Spans, spansPerMessage) {
			if cell.Spans = spans; err == nil {
				err = s.send(ctx, cell, qos)
			}
		}
	}
	if err == nil {
		s.sentUntil = now
	}
}

func (s *sharer) send(ctx context.Context, cell store.CellSpans, qos byte) error {
	switch sib1 := cell.SIB1.(type) { // its bytes say the same in less
	case event.SIB1:
		sib1.Full = nil
		cell.SIB1 = sib1
	case event.LTESIB1:
		sib1.Full = nil
		cell.SIB1 = sib1
	}
	cell.Sent = time.Now().UTC()
	payload, err := json.Marshal(cell)
	if err != nil {
		return err
	}
	return s.to.Send(ctx, broker.Spans, qos, payload)
}
