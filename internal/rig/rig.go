// Package rig runs a daemon's radios side by side. Each has a receiver and a health of
// its own, and one that is missing, hangs, fails or ends takes no other with it.
package rig

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// openWait is how long one radio may hold up the start of the others. A USRP that loads its FPGA joins later.
	openWait = 3 * time.Second
	// hungTicks of a second in one call mean that a source hangs: a live one returns each second, even with nothing to give.
	hungTicks = 3
	// abandonTicks after the run is cancelled, a source that still hangs is left behind. A driver gives up on its radio sooner.
	abandonTicks = 7
)

// Config describes a Rig.
type Config struct {
	Devices []driver.Device
	// Open opens a device, with any wrappers. It is called again for a radio that is missing.
	Open func(driver.Device) (radio.Source, error)
	// Timed says that each receiver ends after so much signal. Radios that give none are then not waited for.
	Timed bool
}

// A Receive runs a receiver until its source ends, and closes the source.
type Receive func(ctx context.Context, device driver.Device, source radio.Source, handle func(event.Event)) error

// A Rig is the radios of one daemon.
type Rig struct {
	config  Config
	members []*member
	sources map[string]radio.Source
	origin  radio.Origin

	mu     sync.Mutex // held for handle, and for the state of the members
	handle func(event.Event)
}

// Open opens the devices. It fails if none opens, or if one is named wrongly. The Rig must be closed.
func Open(ctx context.Context, config Config) (*Rig, error) {
	r, crew := &Rig{config: config, sources: map[string]radio.Source{}}, new(steer.Crew)
	for _, device := range config.Devices {
		r.members = append(r.members, &member{Device: device, rig: r, seat: crew.Join(), trouble: "the radio is being opened"})
	}
	// Those with a serial number go first, or one that takes any radio might take theirs.
	for _, takesAny := range []bool{false, true} {
		for _, m := range r.members {
			if m.Any == takesAny {
				m.openFirst(ctx, len(r.members) > 1)
			}
		}
	}
	if r.origin = radio.Replay; config.Devices[0].OnAir {
		r.origin = radio.Air
	}
	for _, m := range slices.Backward(r.members) {
		if m.source != nil {
			r.sources[m.Name], r.origin = m.source, m.source.Info().Origin
		}
	}
	if err := r.checkStart(); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

func (r *Rig) checkStart() error {
	var failures []error
	for _, m := range r.members {
		err := m.err
		if m.source != nil {
			err = m.checkOrigin()
		}
		if errors.Is(err, driver.ErrUsage) || errors.Is(err, driver.ErrTaken) {
			return driver.Usage(m.named(err))
		}
		if err != nil {
			failures = append(failures, m.named(err))
		}
	}
	if len(failures) < len(r.members) {
		return nil
	}
	return errors.Join(failures...)
}

// Origin returns that of all the radios' signals.
func (r *Rig) Origin() radio.Origin { return r.origin }

// Sources returns those that Open has opened, by their devices' names.
func (r *Rig) Sources() map[string]radio.Source { return r.sources }

// Run receives until every radio has ended. handle is called for one event at a time.
// The error is nil unless every radio failed: the failure of one among others is a finding.
func (r *Rig) Run(ctx context.Context, receive Receive, handle func(event.Event)) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	r.handle = handle
	ended := make(chan struct{}, len(r.members))
	for _, m := range r.members {
		m.running = true
		go func() {
			m.end(m.run(ctx, receive))
			ended <- struct{}{}
		}()
	}
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for running, stoppingTicks := len(r.members), 0; running > 0; {
		select {
		case <-ended:
			running--
		case <-ticker.C:
			if ctx.Err() != nil {
				stoppingTicks++
			}
			if hung := r.review(); hung == running && stoppingTicks >= abandonTicks {
				running = 0
			}
		}
		if r.config.Timed && r.onlyDeafAreLeft() {
			cancel()
		}
	}
	return r.outcome()
}

// review reports each radio that cannot report itself, and returns how many hang.
func (r *Rig) review() (hung int) {
	if len(r.members) == 1 {
		return 0
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, m := range r.members {
		switch {
		case m.calls.hangs(hungTicks):
			hung++
			m.sendDeaf("the radio does not answer; unplug it, and plug it in again")
		case m.trouble != "":
			m.sendDeaf(m.trouble)
		}
	}
	return hung
}

// onlyDeafAreLeft reports whether some radio has run to its end, and no other has samples.
func (r *Rig) onlyDeafAreLeft() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.ContainsFunc(r.members, func(m *member) bool { return m.ended && m.err == nil }) &&
		!slices.ContainsFunc(r.members, func(m *member) bool { return !m.ended && !m.deaf })
}

func (r *Rig) outcome() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.handle = func(event.Event) {} // a source that was left behind may yet wake
	var failures []error
	for _, m := range r.members {
		if m.ended && m.err != nil {
			failures = append(failures, m.named(m.err))
		}
	}
	if len(failures) < len(r.members) {
		return nil
	}
	return errors.Join(failures...)
}

// Close closes the radios, if Run has not.
func (r *Rig) Close() (err error) {
	for _, m := range r.members {
		if !m.running && m.source != nil {
			err = errors.Join(err, m.source.Close())
		} else if !m.running {
			m.abandonOpening()
		}
	}
	return err
}

// named says which of several radios an error is of.
func (m *member) named(err error) error {
	if m.Name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", m.Name, err)
}
