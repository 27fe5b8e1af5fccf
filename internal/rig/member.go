package rig

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/driver"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/radio"
)

// retryPeriod is how often a missing radio is looked for. SoapySDR's search of the bus is too slow to run more often.
const retryPeriod = 2 * time.Second

// A member is one radio of a Rig.
type member struct {
	driver.Device
	rig     *Rig
	seat    *steer.Seat
	calls   calls
	running bool

	// These are the outcome of the latest opening. While one is under way, opening is set.
	source  radio.Source
	err     error
	opening chan opened

	// These need the Rig's lock.
	trouble     string // why it has no receiver, or ""
	deaf, ended bool
	device      string  // as its statuses name it
	seconds     float64 // of its latest status
}

type opened struct {
	source radio.Source
	err    error
}

// open starts to open the device unless that is under way, and waits for the outcome, for patience or for the end of the run.
func (m *member) open(ctx context.Context, patience <-chan time.Time) {
	if m.opening == nil {
		opening := make(chan opened, 1)
		go func() {
			source, err := m.rig.config.Open(m.Device)
			opening <- opened{source, err}
		}()
		m.opening = opening
	}
	select {
	case result := <-m.opening:
		m.source, m.err, m.opening = result.source, result.err, nil
	case <-patience:
	case <-ctx.Done():
	}
}

func (m *member) openFirst(ctx context.Context, hasOthers bool) {
	var patience <-chan time.Time
	if hasOthers {
		patience = time.After(openWait)
	}
	m.open(ctx, patience)
	if _, tunes := m.source.(radio.Tuner); !tunes {
		m.seat.Leave()
	}
}

// abandonOpening closes the device if it opens after all.
func (m *member) abandonOpening() {
	if opening := m.opening; opening != nil {
		go func() {
			if result := <-opening; result.err == nil {
				_ = result.source.Close() // nobody is left to tell
			}
		}()
	}
}

// await waits for a radio that did not open at the start. It leaves no source if the run ends first.
func (m *member) await(ctx context.Context) error {
	missed := false
	for m.source == nil && ctx.Err() == nil {
		if m.opening == nil {
			if !m.OnAir || errors.Is(m.err, driver.ErrUsage) {
				return m.err
			}
			m.setTrouble(m.err, !missed, "cannot be opened, and is looked for while the other radios go on")
			missed = true
			select {
			case <-time.After(retryPeriod):
			case <-ctx.Done():
				return nil
			}
		}
		m.open(ctx, nil)
	}
	if m.abandonOpening(); m.source != nil && missed {
		m.send(event.Finding{Code: "radio-back", Level: finding.Warning, Message: m.source.Info().Name + " has been found, and joins the other radios"})
	}
	return nil
}

// checkOrigin keeps a replay from being filed as a simulation, or the reverse. Only a file itself says which it is.
func (m *member) checkOrigin() error {
	if origin := m.source.Info().Origin; origin != m.rig.origin {
		return driver.Usage(fmt.Errorf("its alerts are marked %s, and another device's %s; one pwsrx keeps one kind, so run another for it", origin, m.rig.origin))
	}
	return nil
}

func (m *member) run(ctx context.Context, receive Receive) error {
	if err := m.await(ctx); m.source == nil {
		return err
	}
	if err := m.checkOrigin(); err != nil {
		return errors.Join(err, m.source.Close())
	}
	m.setTrouble(nil, false, "")
	source := m.source
	if m.Name != "" {
		source = m.calls.watch(source)
	}
	defer m.seat.Leave()
	return receive(steer.WithSeat(ctx, m.seat), m.Device, source, m.send)
}

func (m *member) end(err error) {
	m.setTrouble(err, err != nil && m.Name != "", "has failed")
	m.rig.mu.Lock()
	defer m.rig.mu.Unlock()
	m.ended, m.err = true, err
}

// setTrouble notes why the radio has no receiver, or that there is no trouble. tell makes a finding of it.
func (m *member) setTrouble(err error, tell bool, what string) {
	m.rig.mu.Lock()
	defer m.rig.mu.Unlock()
	if m.trouble, m.deaf = "", false; err != nil {
		m.trouble = err.Error()
	}
	if tell {
		m.sendLocked(event.Finding{T: m.seconds, Code: "radio-failed", Level: finding.Warning, Message: fmt.Sprintf("%s %s: %v", m.Name, what, err)})
		m.sendDeaf(m.trouble)
	}
}

// sendDeaf sends the status that the radio's receiver cannot. It needs the Rig's lock.
func (m *member) sendDeaf(reason string) {
	m.sendLocked(event.Status{
		T: m.seconds, Origin: string(m.rig.origin), Device: cmp.Or(m.device, m.Name), Stage: event.StageNoSamples, Reason: reason, Cells: []event.CellState{},
	})
}

func (m *member) send(e event.Event) {
	m.rig.mu.Lock()
	defer m.rig.mu.Unlock()
	m.sendLocked(e)
}

func (m *member) sendLocked(e event.Event) {
	if status, is := e.(event.Status); is {
		m.device, m.seconds = status.Device, status.T
		if m.deaf = status.Stage == event.StageNoSamples; m.deaf {
			m.seat.Leave()
		}
	}
	if m.Name != "" {
		s := stamp.Of(e)
		s.Radio = m.Name
		e = stamp.With(e, s)
	}
	m.rig.handle(e)
}
