package output

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/live"
	"github.com/pwsrx/pwsrx/internal/station/output/notify"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// DefaultDeafAfter outlasts a scan of the common bands, a restart and a short fade.
const DefaultDeafAfter = 5 * time.Minute

// hubItself is the key under which a hub's own connection is watched. No station has this name.
const hubItself = ""

// deafness tells the phones when a station, or one of its radios, has been deaf for a time,
// and when it hears again. What they were told is in the history, so a restart repeats nothing.
type deafness struct {
	after     time.Duration
	who       Identity
	hub       bool
	histories []*store.Store
	phones    []*queue

	mu       sync.Mutex
	stations map[string]*hearing // and each of several radios, by radioKey
}

// radioKey names one of a station's several radios. No station's name holds a slash, since it is a level of a topic.
func radioKey(station, radio string) string { return station + "/" + radio }

type hearing struct {
	listening   bool      // by its latest status
	reason      string    // that status in words
	seen, heard time.Time // its latest status, and the latest in which it listened
	// toldDeafSince is zero unless the phones take it to be deaf.
	toldDeafSince time.Time
	saved         bool
}

func newDeafness(config Config, who Identity, histories []*store.Store, phones []*queue) *deafness {
	d := &deafness{after: config.DeafAfter, who: who, hub: config.Hub, histories: histories, phones: phones, stations: map[string]*hearing{}}
	now := time.Now()
	known, _ := histories[0].Notified(context.Background(), who.Origin, now) // the station reports a broken history itself
	own := who.Name
	if d.hub {
		own = hubItself
	}
	for name, since := range known {
		if d.hub || strings.HasPrefix(name, radioKey(own, "")) {
			d.stations[name] = &hearing{heard: now, toldDeafSince: since, saved: true}
		}
	}
	d.stations[own] = &hearing{heard: now, toldDeafSince: known[own], saved: true}
	return d
}

func (d *deafness) observe(station string, status event.Status) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if status.Radio != "" {
		station = radioKey(station, status.Radio)
	}
	h, now := d.stations[station], time.Now()
	if h == nil {
		if len(d.stations) > live.MaxStations {
			return
		}
		h = &hearing{heard: now}
		d.stations[station] = h
	}
	h.seen, h.reason = now, console.DescribeStage(status.Stage, status.Reason)
	if h.listening = status.Stage == event.StageListening; h.listening {
		h.heard = now
	}
}

// setConnected notes whether a hub reaches its broker. The time without one is held against no station.
func (d *deafness) setConnected(connected bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	hub := d.stations[hubItself]
	if hub == nil || hub.listening == connected {
		return
	}
	for _, h := range d.stations {
		h.heard, h.listening = time.Now(), false
	}
	hub.listening = connected
}

// run looks seldom enough for stations that fail together to share a message.
func (d *deafness) run(ctx context.Context) {
	ticker := time.NewTicker(min(max(d.after/10, 100*time.Millisecond), 30*time.Second))
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			d.tell(ctx, time.Now())
		case <-ctx.Done():
			return
		}
	}
}

func (d *deafness) tell(ctx context.Context, now time.Time) {
	deaf, back, notes := d.review(now)
	if len(back) > 0 {
		notes = append(notes, bulletinNote(notify.HearsAgain(d.who.Origin, d.who.Name, back, now), d.phones...))
	}
	if len(deaf) > 0 {
		notes = append(notes, bulletinNote(notify.Deaf(d.who.Origin, d.who.Name, deaf, now), d.phones...))
	}
	for _, history := range d.histories {
		if len(notes) == 0 || history.Save(ctx, notes...) == nil {
			break
		}
	}
	if len(deaf)+len(back) > 0 {
		for _, q := range d.phones {
			q.wake()
		}
	}
}

// review returns the stations of which there is news, and the notes that keep it.
func (d *deafness) review(now time.Time) (deaf, back []notify.Outage, notes []store.Note) {
	d.mu.Lock()
	defer d.mu.Unlock()
	names := slices.Sorted(maps.Keys(d.stations))
	if d.hub && !d.stations[hubItself].listening {
		names = []string{hubItself}
	}
	for _, name := range names {
		h := d.stations[name]
		hears, reason := d.judge(name, h, now)
		station, radio, _ := strings.Cut(name, "/")
		if radio != "" && !d.isRadioNews(station, h, now) {
			continue
		}
		outage := notify.Outage{Station: cmp.Or(station, d.who.Name), Radio: radio, Since: h.toldDeafSince, Reason: reason}
		switch told := !h.toldDeafSince.IsZero(); {
		case told && hears:
			back, h.toldDeafSince = append(back, outage), time.Time{}
		case !told && !hears && now.Sub(h.heard) >= d.after:
			outage.Since = now.Round(0).Add(-now.Sub(h.heard)) // the wall clock may have been set since
			deaf, h.toldDeafSince = append(deaf, outage), outage.Since
		case h.saved:
			continue
		}
		notes, h.saved = append(notes, store.NotifiedNote(d.who.Origin, name, h.toldDeafSince)), true
	}
	return deaf, back, notes
}

// isRadioNews says whether a radio's state is worth telling. It is not if the radio no longer reports, as when it has been
// taken out of the settings, nor while its whole station is deaf. After that, it is given the full time to come back.
func (d *deafness) isRadioNews(station string, radio *hearing, now time.Time) bool {
	whole := d.stations[station]
	if whole == nil || now.Sub(radio.seen) > broker.SilenceTimeout {
		return false
	}
	if !whole.toldDeafSince.IsZero() {
		radio.heard = now
	}
	return whole.listening
}

// judge says whether a station would hear a warning now, and if not, why.
func (d *deafness) judge(name string, h *hearing, now time.Time) (hears bool, reason string) {
	switch {
	case name == hubItself:
		return h.listening, "the hub cannot reach its MQTT broker"
	case now.Sub(h.seen) <= broker.SilenceTimeout:
		return h.listening, h.reason
	case d.hub:
		return false, "it has gone silent: it is off, or cannot reach the broker"
	}
	return false, "its receiver reports nothing"
}
