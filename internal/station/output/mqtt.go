package output

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	recentPeriod = 2 * time.Second // the least time between two lists of recent alerts
	recentLength = 128
	eventBacklog = 256
	leaveTimeout = time.Second
)

// radioTopic is the last level of the topic on which each of several radios has
// its own status. The topic "status" speaks for the whole station.
const radioTopic = "radio"

// A link is a connection through which nothing private passes.
type link struct {
	*broker.Connection
	share Sharing
}

func (l *link) Publish(ctx context.Context, topic string, qos byte, retained bool, payload []byte) error {
	return l.Connection.Publish(ctx, topic, qos, retained, l.share.censor(payload))
}

// A publisher is a station's MQTT output.
type publisher struct {
	broker    *broker.Broker
	discovery string
	share     Sharing
	who       Identity
	history   *store.Store
	log       zerolog.Logger
	queue     *queue
	events    chan event.Event
	limit     sizeLimit

	status      atomic.Pointer[event.Status] // the latest
	recentStale atomic.Bool
	problem     atomic.Pointer[string] // why the broker is out of reach
	connections atomic.Int64
	sentStatus  map[string]sentStatus // by radio; only publish uses it

	mu         sync.Mutex
	connection *link         // nil between connections
	changed    chan struct{} // closed when connection is next set
}

type sentStatus struct {
	stage event.Stage
	at    time.Time
}

func newPublisher(config Config, who Identity, history *store.Store, log zerolog.Logger) *publisher {
	log = log.With().Stringer("broker", config.Broker).Logger()
	return &publisher{
		broker: config.Broker, discovery: config.Discovery, share: config.Share, who: who, history: history,
		log: log, limit: sizeLimit{log: log},
		events: make(chan event.Event, eventBacklog), changed: make(chan struct{}), sentStatus: map[string]sentStatus{},
	}
}

func (p *publisher) topic(kind string) string { return p.broker.Topic(p.who.Origin, p.who.Name, kind) }

func (p *publisher) run(ctx context.Context) {
	who := broker.Client{Name: p.who.Origin + "/" + p.who.Name, WillTopic: p.topic(broker.Availability)}
	warned, advice := false, ""
	p.broker.Keep(ctx, who, func(connection *broker.Connection) error {
		c := &link{connection, p.share}
		p.log.Info().Msg("connected to the MQTT broker")
		warned = false
		p.problem.Store(nil)
		defer p.leave(c)
		err := p.serve(ctx, c)
		advice = " (two stations of one --name push each other off)"
		if p.limit.ended(c) {
			advice = " (it left during a large message, as it does beyond its max_packet_size)"
		}
		return err
	}, func(err error) {
		p.problem.Store(new(err.Error()))
		if !warned {
			p.log.Warn().Err(err).Msg("no MQTT broker; alerts wait for it" + advice)
		}
		warned = true
	})
}

func (p *publisher) serve(ctx context.Context, c *link) error {
	if err := p.greet(ctx, c); err != nil {
		return err
	}
	p.connections.Add(1)
	p.setConnection(c)
	defer p.setConnection(nil)
	p.queue.wake()
	ticker := time.NewTicker(recentPeriod)
	defer ticker.Stop()
	p.recentStale.Store(true) // the list goes with the first tick, after the alerts that wait
	var err error
	for err == nil {
		select {
		case e := <-p.events:
			err = p.sendEvent(ctx, c, e, broker.AtMostOnce)
		case <-ticker.C:
			if p.recentStale.Load() {
				err = p.sendRecent(ctx, c)
			}
		case <-c.Lost():
			return c.Err()
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return err
}

// greet repeats all that is retained, which a broker may have lost.
func (p *publisher) greet(ctx context.Context, c *link) error {
	if p.discovery != "" {
		for topic, entity := range p.entities() {
			payload, err := json.Marshal(entity)
			if err == nil {
				err = c.Publish(ctx, topic, broker.AtLeastOnce, true, payload)
			}
			if err != nil {
				return err
			}
		}
	}
	err := c.Publish(ctx, p.topic(broker.Availability), broker.AtLeastOnce, true, []byte(broker.Online))
	if status := p.status.Load(); err == nil && status != nil {
		return p.sendEvent(ctx, c, *status, broker.AtMostOnce)
	}
	return err
}

// leave says what the will would, since a clean disconnect discards it.
func (p *publisher) leave(c *link) {
	if c.Err() != nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), leaveTimeout)
	defer cancel()
	if p.recentStale.Load() {
		_ = p.sendRecent(ctx, c) // the next connection sends it anyway
	}
	if err := c.Publish(ctx, p.topic(broker.Availability), broker.AtLeastOnce, true, []byte(broker.Offline)); err != nil {
		p.log.Warn().Err(err).Msg("cannot tell the broker that this station stops")
	}
}

func (p *publisher) setConnection(c *link) {
	p.mu.Lock()
	defer p.mu.Unlock()
	close(p.changed)
	p.connection, p.changed = c, make(chan struct{})
}

// connected waits for a connection.
func (p *publisher) connected(ctx context.Context) (*link, error) {
	for {
		p.mu.Lock()
		c, changed := p.connection, p.changed
		p.mu.Unlock()
		if c != nil {
			return c, nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (p *publisher) deliver(ctx context.Context, d store.Delivery) error {
	c, err := p.connected(ctx)
	if err != nil {
		return err
	}
	defer p.recentStale.Store(true)
	if d.Heard != nil {
		return p.sendEvent(ctx, c, *d.Heard, broker.AtLeastOnce)
	}
	payload, err := p.limit.payloadOf(d.Record)
	if err != nil {
		return err
	}
	return p.limit.publish(ctx, c, p.topic(d.Record.Type()), false, payload)
}

func (p *publisher) sendEvent(ctx context.Context, c *link, e event.Event, qos byte) error {
	payload, err := event.Marshal(e)
	if err != nil {
		p.log.Warn().Err(err).Str("type", e.Type()).Msg("an event cannot be put as JSON")
		return nil
	}
	kind := e.Type()
	if status, isStatus := e.(event.Status); isStatus && status.Radio != "" {
		kind = radioTopic
	}
	return c.Publish(ctx, p.topic(kind), qos, false, payload)
}

func (p *publisher) sendRecent(ctx context.Context, c *link) error {
	p.recentStale.Store(false)
	records, err := p.history.Alerts(ctx, store.Query{HeardSince: time.Now().Add(-broker.RecentAge), Limit: recentLength, SkipFlood: true})
	if err != nil {
		return ctx.Err() // the station reports a broken history itself, and the connection is sound
	}
	var objects [][]byte
	size, budget := len("[]"), p.limit.budget()
	for _, r := range records {
		if object, err := json.Marshal(r); err == nil && size+len(object) < budget {
			objects, size = append(objects, object), size+len(object)+len(",")
		}
	}
	return p.limit.publish(ctx, c, p.topic(broker.Recent), true, fmt.Appendf(nil, "[%s]", bytes.Join(objects, []byte(","))))
}

func (p *publisher) publish(e event.Event) {
	switch e := e.(type) {
	case event.Status:
		if e.Radio == "" {
			p.status.Store(&e)
		}
		p.mu.Lock()
		connected := p.connection != nil
		p.mu.Unlock()
		// An old status must not be waiting when the broker comes back.
		if sent := p.sentStatus[e.Radio]; !connected || e.Stage == sent.stage && time.Since(sent.at) < broker.StatusPeriod {
			return
		}
		p.sentStatus[e.Radio] = sentStatus{e.Stage, time.Now()}
	case event.Cell, event.CellLost, event.SIB1, event.LTECell, event.LTESIB1, event.Finding, event.Broadcast:
	default:
		return
	}
	select {
	case p.events <- e:
	default:
	}
}
