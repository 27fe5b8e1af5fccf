// Package station is what stands behind the receiver in a daemon, and behind
// the broker in a hub: it stores each event, and then tells the page, the
// outputs, the metrics and the terminal.
package station

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/station/live"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/web"
)

// ListenOff is the address that serves no page.
const ListenOff = "off"

// backlog is how many messages may wait for the disk before their sender does.
const backlog = 1024

// Config describes a station or a hub.
type Config struct {
	output.Identity
	Hub    bool
	Demo   bool // what earlier runs announced is announced again
	Asleep bool // the receiver follows a policy that sleeps through most slots
	// Study is for recordings that are read at full speed. The station then keeps their plots, leaves
	// systemd and a daemon's deliveries alone, and does not start without its history.
	Study   bool
	Radios  []string   // their names, if there are several
	Lab     *lab.Watch // nil keeps the last minutes
	DataDir string     // "" keeps the history in memory
	Quota   int64      // of the history, in bytes; 0 is the default
	Web     web.Config // its address and access; Start fills in the rest
	Outputs output.Config
	Printer *console.Printer // may be nil
	Log     zerolog.Logger
	// Clock is the wall clock; nil is time.Now. What is announced does not depend on it.
	Clock func() time.Time

	ageClock func() time.Time // by which a status grows old; only tests move it
	// Only tests set these: tickPeriod, handoverWait and sinceBoot.
	tick, handover time.Duration
	bootClock      func() time.Duration
}

func (c Config) withDefaults() Config {
	if c.Clock == nil {
		c.Clock = time.Now
	}
	if c.ageClock == nil {
		c.ageClock = time.Now
	}
	if c.bootClock == nil {
		c.bootClock = sinceBoot
	}
	if c.Printer == nil {
		c.Printer = console.New(io.Discard, console.Options{})
	}
	c.tick, c.handover = cmp.Or(c.tick, tickPeriod), cmp.Or(c.handover, handoverWait)
	return c
}

// A Message is one event from one station.
type Message struct {
	Origin, Station string
	Event           event.Event      // may be nil
	Left            bool             // the station has left the broker
	Time            time.Time        // when it came; zero is now. The event's own Time takes its place
	Late            bool             // see store.Report
	Stated          store.Dates      // likewise
	Broadcast       *store.Sighting  // likewise
	Spans           *store.CellSpans // a station's word to a hub, in place of Event
	Done            func()           // if set, is called once the event is stored and announced

	paused   time.Duration // the station did not run for so long before Time
	recorded bool          // Time is a recording's own
	whole    *event.Status // for a status, that of the whole station; nil for one of a hub's stations' radios
}

// A Station runs from Start to Close.
type Station struct {
	config   Config
	live     *live.State
	history  *history
	outputs  *output.Outputs
	sharer   *sharer // nil with no broker
	metrics  *metrics
	page     *web.Server // nil with ListenOff
	watch    *watch
	logbook  logbook
	lab      *lab.Watch
	plots    live.Plots
	messages chan Message
	booted   time.Time // by the wall clock, as it was last read

	stopped   chan struct{}
	stopPulse context.CancelFunc
	pulse     sync.WaitGroup
	stopPage  context.CancelFunc
	serving   sync.WaitGroup
	pageErr   error
}

// Start opens the history, serves the page, starts the outputs and tells
// systemd. It fails if the page cannot be served, but not for want of a disk.
func Start(ctx context.Context, config Config) (*Station, error) {
	config = config.withDefaults()
	s := newStation(config)
	var err error
	if s.history, err = openHistory(context.WithoutCancel(ctx), config); err != nil {
		return nil, err
	}
	s.metrics = newMetrics(config, s.live, func() []output.Tally { return s.outputs.Tallies(context.Background()) })
	if config.Web.Listen != ListenOff {
		if s.page, err = s.newPage(); err != nil {
			return nil, errors.Join(err, s.history.close())
		}
	}
	config.Outputs.Hub = config.Hub
	s.outputs = output.Start(config.Outputs, config.Identity, s.history.stores(), config.Log)
	if !s.history.cameSecond && !config.Study { // the first one's webhooks have not been replaced by ours
		s.history.saveToDisk(s.outputs.Note(config.Clock()))
		s.outputs.Wake()
	}
	s.resume()
	if config.Outputs.Broker != nil {
		s.sharer = startSharer(s.history.main, config.Name, s.outputs, config.tick)
	}
	if s.page != nil {
		var serveCtx context.Context
		serveCtx, s.stopPage = context.WithCancel(context.Background())
		s.serving.Go(func() {
			if s.pageErr = s.page.Serve(serveCtx); s.pageErr != nil {
				config.Log.Error().Err(s.pageErr).Msg("the page has stopped")
			}
		})
	}
	go s.loop()
	s.startPulse()
	if !config.Study {
		notifyReady(config.Log)
	}
	return s, nil
}

func newStation(config Config) *Station {
	s := &Station{
		config: config, watch: newWatch(), logbook: logbook{map[radioKey]*radioLog{}}, lab: cmp.Or(config.Lab, lab.NewWatch(config.Asleep)),
		live: live.New(config.Origin, config.Hub, config.ageClock), messages: make(chan Message, backlog), stopped: make(chan struct{}),
	}
	s.live.Expect(config.Radios...)
	if config.Hub {
		s.live.SetBrokerProblem("not yet connected")
	}
	if config.Study {
		s.live.SetViewing()
	}
	return s
}

// startPulse has a station's pauses noted. A hub hears late what it has missed.
func (s *Station) startPulse() {
	var ctx context.Context
	if ctx, s.stopPulse = context.WithCancel(context.Background()); s.config.Hub || s.config.Study {
		return
	}
	s.pulse.Go(func() {
		watchForPauses(ctx, s.config.bootClock, func(length time.Duration) {
			s.config.Log.Warn().Stringer("for", length.Round(time.Second)).Msg(reasonPaused + "; no warning was heard in that time")
			s.Submit(Message{Origin: s.config.Origin, Station: s.config.Name, paused: length})
		})
	})
}

// URL returns the page's address, or "" if there is none.
func (s *Station) URL() string {
	if s.page == nil {
		return ""
	}
	return s.page.URL()
}

// PlotsWanted says whether anyone is looking at the plots.
func (s *Station) PlotsWanted() bool { return s.page != nil && s.page.PlotsWanted() }

// SetBrokerProblem shows why a hub cannot hear its stations; "" clears it.
func (s *Station) SetBrokerProblem(problem string) {
	s.live.SetBrokerProblem(problem)
	s.outputs.SetHubProblem(problem)
}

// Handle takes an event of this station's own receiver.
func (s *Station) Handle(e event.Event) {
	s.Submit(Message{Origin: s.config.Origin, Station: s.config.Name, Event: e})
}

// Submit takes a message. It drops none, and waits only if the backlog is full.
func (s *Station) Submit(m Message) {
	if own := stamp.Of(m.Event).Time; !own.IsZero() {
		m.Time, m.recorded = own, true
	} else if m.Time.IsZero() {
		m.Time = s.config.Clock()
	}
	due := s.showLab(m)
	s.messages <- m
	for _, finding := range due {
		s.Submit(Message{Origin: m.Origin, Station: m.Station, Event: finding})
	}
}

// End tells the page that the last recording is over, once all its events are stored and announced.
func (s *Station) End() {
	done := make(chan struct{})
	s.Submit(Message{Done: func() { close(done) }})
	<-done
	s.live.End()
}

// Close deals with every message that was submitted, and stops. Nothing may be
// submitted during or after it.
func (s *Station) Close() error {
	if !s.config.Study {
		notifyStopping()
	}
	s.stopPulse()
	s.pulse.Wait()
	close(s.messages)
	<-s.stopped
	s.sharer.close()
	s.outputs.Close()
	if s.page != nil {
		s.stopPage()
		s.serving.Wait()
	}
	return errors.Join(s.pageErr, s.history.close(), s.config.Printer.Err())
}
