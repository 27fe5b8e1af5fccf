// Package hub gathers what many stations publish on an MQTT broker, and hands
// it to one station.Station, which stores it and serves the page.
package hub

import (
	"context"
	"sync"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/broker"
)

// Run gathers until ctx ends, through any loss of the broker. Nothing is
// submitted once it has returned. The hub's name picks its session on the broker.
func Run(ctx context.Context, from *broker.Broker, name string, to *station.Station, log zerolog.Logger) {
	log = log.With().Stringer("broker", from).Logger()
	g := &gatherer{topics: from.Topics, to: to, lists: recentLists{}, log: log.Sample(&zerolog.BurstSampler{Burst: 10, Period: time.Minute})}
	defer g.stop()
	to.SetBrokerProblem("not yet connected to " + from.String())
	warned := false
	from.Keep(ctx, broker.Client{Name: "hub/" + name, Receive: g.receive}, func(c *broker.Connection) error {
		if err := c.Subscribe(ctx, from.Filter()); err != nil {
			return err
		}
		log.Info().Msg("gathering stations from the MQTT broker")
		warned = false
		to.SetBrokerProblem("")
		select {
		case <-c.Lost():
			return c.Err()
		case <-ctx.Done():
			return ctx.Err()
		}
	}, func(err error) {
		to.SetBrokerProblem(from.String() + ": " + err.Error())
		if !warned {
			log.Warn().Err(err).Msg("no MQTT broker, so no station is heard; trying again")
		}
		warned = true
	})
}

type gatherer struct {
	topics broker.Topics
	to     *station.Station
	log    zerolog.Logger

	mu      sync.Mutex
	stopped bool
	lists   recentLists
}

// receive acknowledges a message only once it is stored, so that the broker
// sends it again if the hub dies first.
func (g *gatherer) receive(m mqtt.Message) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.stopped {
		return
	}
	messages, err := decode(g.topics, m.Topic(), m.Payload())
	if m.Retained() {
		messages = withoutStale(messages, time.Now())
	}
	if err != nil {
		g.log.Warn().Err(err).Str("topic", m.Topic()[:min(len(m.Topic()), 200)]).Msg("ignoring a message")
	}
	// Even a message that is ignored waits its turn: PUBACKs keep their order (MQTT-4.6.0-2).
	for _, message := range append(g.lists.news(messages), station.Message{Done: m.Ack}) {
		g.to.Submit(message)
	}
}

// stop shuts out the client's goroutine, which may outlive its connection.
func (g *gatherer) stop() {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.stopped = true
}
