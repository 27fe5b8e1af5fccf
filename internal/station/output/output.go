// Package output delivers alerts to webhooks, phones and an MQTT broker. A delivery
// waits in the history until its endpoint confirms it, so it is made at least
// once. Each endpoint has a goroutine of its own, and a dead one delays nothing else.
package output

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/output/notify"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// flushTimeout is how long Close lets deliveries go on.
const flushTimeout = 2 * time.Second

// mqttAddress stands for any broker, so that its deliveries follow a change of address.
const mqttAddress = "mqtt"

// Config lists the outputs.
type Config struct {
	Webhooks     []Webhook
	WebhookToken string
	Broker       *broker.Broker // nil for no MQTT
	// Discovery is Home Assistant's discovery prefix; "" announces nothing to it.
	Discovery string
	Phones    []notify.Target
	// DeafAfter is how long a station is deaf before the phones are told; 0 is never.
	DeafAfter time.Duration
	Hub       bool // the stations are others
	Share     Sharing

	transport http.RoundTripper // of the phones; only tests set it
}

// Identity says whose alerts are delivered.
type Identity struct{ Name, Origin, Version string }

// Outputs are the running outputs of a station.
type Outputs struct {
	queues []*queue
	// The deliveries of a webhook that is gone pass to another webhook, and a phone's to a phone.
	webhooks, phones store.Endpoints
	deafness         *deafness // nil if no phone is to be told of it
	log              zerolog.Logger
	mqtt             *publisher
	stop             context.CancelFunc
	flushing         sync.WaitGroup
	running          sync.WaitGroup
}

// Start delivers from the queues of the histories, beginning with what an
// earlier run left there. The first history is the main one.
func Start(config Config, who Identity, histories []*store.Store, log zerolog.Logger) *Outputs {
	ctx, stop := context.WithCancel(context.Background())
	o := &Outputs{stop: stop, log: log}
	o.webhooks = store.Endpoints{Prefix: who.Origin + "-", Others: []string{endpointName(who, mqttAddress)}}
	add := func(label, address string, send sender) *queue {
		q := newQueue(label, endpointName(who, address), histories, send, log)
		o.queues = append(o.queues, q)
		o.flushing.Go(func() { q.run(ctx) })
		return q
	}
	seen := map[Webhook]bool{}
	for i, hook := range config.Webhooks {
		if !seen[hook] {
			q := add(fmt.Sprintf("webhook-%d", i+1), hook.url, hook.sender(config.WebhookToken, config.Share, who))
			o.webhooks.Names = append(o.webhooks.Names, q.endpoint)
		}
		seen[hook] = true
	}
	if config.Broker != nil {
		o.mqtt = newPublisher(config, who, histories[0], log)
		o.mqtt.queue = add("mqtt", mqttAddress, o.mqtt.deliver)
		o.running.Go(func() { o.mqtt.run(ctx) })
	}
	o.startPhones(ctx, config, who, histories)
	return o
}

func (o *Outputs) startPhones(ctx context.Context, config Config, who Identity, histories []*store.Store) {
	o.phones = store.Endpoints{Prefix: phonePrefix + who.Origin + "-"}
	var queues []*queue
	for i, target := range config.Phones {
		endpoint := phonePrefix + endpointName(who, target.Address())
		if slices.Contains(o.phones.Names, endpoint) {
			continue
		}
		p := newPhone(target, config, who, histories)
		p.queue = newQueue(fmt.Sprintf("notify-%d", i+1), endpoint, p.backlogs(), p.deliver, o.log)
		o.phones.Names, queues = append(o.phones.Names, endpoint), append(queues, p.queue)
		o.flushing.Go(func() { p.run(ctx) })
	}
	if o.queues = append(o.queues, queues...); len(queues) > 0 && config.DeafAfter > 0 {
		o.deafness = newDeafness(config, who, histories, queues)
		o.running.Go(func() { o.deafness.run(ctx) })
	}
}

// endpointName hides the address, which may be secret. With the origin in the name,
// a real run does not deliver what a simulated one left.
func endpointName(who Identity, address string) string {
	sum := sha256.Sum256([]byte(address))
	return fmt.Sprintf("%s-%x", who.Origin, sum[:8])
}

// Note tells the history which webhooks and phones there are now, and the log what becomes
// of the alerts that waited for others. Wake is to follow it.
func (o *Outputs) Note(now time.Time) store.Note {
	o.webhooks.Tell, o.phones.Tell = o.tellOfStrays("a webhook"), o.tellOfStrays("a --notify URL")
	return store.EndpointsNote(now, o.webhooks, o.phones)
}

func (o *Outputs) tellOfStrays(endpoint string) func(store.Strays) {
	return func(strays store.Strays) {
		tell := func(alerts int, fate string) {
			if alerts > 0 {
				o.log.Warn().Int("alerts", alerts).Msg("alerts waited for " + endpoint + " that is no longer configured; " + fate)
			}
		}
		tell(strays.Moved, "they go to the new one")
		tell(strays.Waiting, "they are kept for a week, for it or for a new one")
		tell(strays.Dropped, "they are over a week old, and will not be sent")
	}
}

// Address names the endpoints that are to get a report.
func (o *Outputs) Address(r *store.Report) {
	for _, q := range o.queues {
		r.Endpoints = append(r.Endpoints, q.endpoint)
	}
	if o.mqtt != nil {
		r.Followers = []string{o.mqtt.queue.endpoint}
	}
}

// Wake says that alerts or their deliveries have been stored.
func (o *Outputs) Wake() {
	for _, q := range o.queues {
		signal(q.stored)
	}
	if o.mqtt != nil {
		o.mqtt.recentStale.Store(true) // also by an alert that was only heard again
	}
}

// Publish passes on an event other than an alert, if the broker can take it
// now. One goroutine calls it, and never waits.
func (o *Outputs) Publish(e event.Event) {
	if o.mqtt != nil {
		o.mqtt.publish(e)
	}
}

// Send publishes JSON under one of this station's topics, once there is a connection. There must be a broker.
func (o *Outputs) Send(ctx context.Context, kind string, qos byte, payload []byte) error {
	c, err := o.mqtt.connected(ctx)
	switch {
	case err != nil:
		return err
	case qos == broker.AtMostOnce:
		return c.Publish(ctx, o.mqtt.topic(kind), qos, false, payload)
	}
	return o.mqtt.limit.publish(ctx, c, o.mqtt.topic(kind), false, payload)
}

// Connections counts the times that the broker has been reached. There must be a broker.
func (o *Outputs) Connections() int64 { return o.mqtt.connections.Load() }

// Observe takes the status of a whole station, this one or one of a hub's, or of one of its radios. It never waits.
func (o *Outputs) Observe(origin, station string, status event.Status) {
	if o.deafness != nil && origin == o.deafness.who.Origin {
		o.deafness.observe(station, status)
	}
}

// SetHubProblem says why a hub cannot hear its stations; "" says that it can.
func (o *Outputs) SetHubProblem(problem string) {
	if o.deafness != nil {
		o.deafness.setConnected(problem == "")
	}
}

// BrokerProblem says why the broker is out of reach. It is "" if it is not, or if there is none.
func (o *Outputs) BrokerProblem() string {
	if o.mqtt == nil {
		return ""
	}
	return *cmp.Or(o.mqtt.problem.Load(), new(string))
}

// A Tally counts one output's deliveries.
type Tally struct {
	Output            string
	Delivered, Failed int64
	Waiting           int
}

// Tallies returns the counts of each output.
func (o *Outputs) Tallies(ctx context.Context) []Tally {
	tallies := make([]Tally, len(o.queues))
	for i, q := range o.queues {
		tallies[i] = Tally{q.label, q.delivered.Load(), q.failed.Load(), q.waiting(ctx)}
	}
	return tallies
}

// Close makes a last, short attempt at what waits. The rest stays in the history.
func (o *Outputs) Close() {
	deadline := time.AfterFunc(flushTimeout, o.stop)
	defer deadline.Stop()
	for _, q := range o.queues {
		close(q.closing)
	}
	o.flushing.Wait()
	o.stop()
	o.running.Wait()
}
