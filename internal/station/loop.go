package station

import (
	"cmp"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/radio"
)

const tickPeriod = 5 * time.Second

func (s *Station) origins() []string {
	if s.config.Hub {
		return []string{string(radio.Air), string(radio.Replay), string(radio.Sim)}
	}
	return []string{s.config.Origin}
}

// resume accounts for the time since the last run.
func (s *Station) resume() {
	for _, origin := range s.origins() {
		s.history.save(store.CrashNote(origin, reasonCrashed))
	}
	if s.config.Hub {
		s.restoreStations()
	}
	s.followWallClock()
	s.showHealth()
}

// loop is the one goroutine that writes events to the history and announces them.
func (s *Station) loop() {
	defer close(s.stopped)
	ticker := time.NewTicker(s.config.tick)
	defer ticker.Stop()
	dog := newWatchdog(s.config.Hub)
	defer dog.stop()
	for {
		select {
		case first, open := <-s.messages:
			if !open {
				s.history.save(s.watch.endAll(s.config.Clock())...)
				s.history.retry()
				s.saveStations(true)
				return
			}
			s.followWallClock()
			s.process(s.gather(first))
			dog.heard = time.Now()
		case <-ticker.C:
			if s.history.check() {
				s.outputs.Wake()
			}
			if s.config.Hub {
				s.history.save(s.watch.sweep(time.Now())...)
				s.saveStations(false)
			}
			s.followWallClock()
			s.reportDropped()
			s.showHealth()
		case <-dog.due():
			dog.feed()
		}
	}
}

// gather adds what else is waiting, so that a burst costs one write to the disk.
func (s *Station) gather(first Message) []Message {
	batch := []Message{first}
	for range min(len(s.messages), 255) {
		batch = append(batch, <-s.messages)
	}
	return batch
}

func (s *Station) process(batch []Message) {
	var (
		reports []store.Report
		notes   []store.Note
	)
	for _, m := range batch {
		if report, ok := s.reportOf(m); ok {
			reports = append(reports, report)
		} else if note := s.noteOf(m); note != nil {
			notes = append(notes, note)
		}
	}
	outcomes := s.history.add(reports)
	if len(reports) > 0 {
		s.outputs.Wake()
	}
	s.history.save(notes...)
	s.showHealth()
	next := 0
	for _, m := range batch {
		switch m.Event.(type) {
		case event.Alert, event.Heard:
			s.announce(m, reports[next], outcomes[next])
			next++
		default:
			s.pass(m)
		}
		if m.Done != nil {
			m.Done()
		}
	}
}

func (m Message) stamp() store.Stamp {
	return store.Stamp{Origin: m.Origin, Station: m.Station, Time: m.Time}
}

func (s *Station) reportOf(m Message) (r store.Report, ok bool) {
	switch e := m.Event.(type) {
	case event.Alert:
		r = store.Report{Stamp: m.stamp(), Alert: e, Late: m.Late, Stated: m.Stated, Others: s.watch.hasOthers(m.stamp(), e)}
	case event.Heard:
		r = store.HeardReport(m.stamp(), e)
	default:
		return r, false
	}
	if m.Origin == s.config.Origin { // a hub's webhooks get only what was on air
		s.outputs.Address(&r)
	}
	return r, true
}

func (s *Station) noteOf(m Message) store.Note {
	if m.paused > 0 {
		return store.PauseNote(m.stamp(), m.Time.Add(-m.paused), reasonPaused)
	}
	if m.Left {
		return s.watch.end(m.stamp(), reasonLeft)
	}
	switch e := m.Event.(type) {
	case event.Status:
		return s.watch.status(m.stamp(), e, time.Now())
	case event.Cell, event.LTECell:
		return store.MIBNote(m.stamp(), e)
	case event.SIB1, event.LTESIB1:
		return store.SIB1Note(m.stamp(), e)
	case event.Finding:
		return store.FindingNote(m.stamp(), e)
	}
	return nil
}

// announce tells of an alert, or of a further sighting, once it is stored. The
// history has said whether it is new, and everything from here on follows that.
func (s *Station) announce(m Message, r store.Report, outcome store.Outcome) {
	s.live.Complete(outcome.Warning)
	switch {
	case outcome.New:
		r.Alert.Replaces = cmp.Or(outcome.Record.Replaces, r.Alert.Replaces)
		s.metrics.count(m.Origin, r.Alert)
		s.show(r.Alert)
		s.config.Printer.Print(r.Alert)
	case s.config.Hub:
		if outcome.Sighted || r.Stated.Last.After(r.Stated.First) { // or is still on air
			s.show(r.Heard())
		}
	case r.Again:
		s.show(m.Event)
		s.config.Printer.Print(m.Event)
	default:
		s.show(r.Heard())
		s.config.Printer.PrintKnown(r.Alert, r.Heard())
	}
}

// pass tells of any other event.
func (s *Station) pass(m Message) {
	if m.Left {
		s.live.Left(m.Station)
	}
	if m.Event == nil {
		return
	}
	s.metrics.count(m.Origin, m.Event)
	s.live.Note(m.Station, m.Event)
	if _, isFinding := m.Event.(event.Finding); isFinding || !s.config.Hub {
		s.show(m.Event)
	}
	if !s.config.Hub {
		s.outputs.Publish(m.Event)
		s.config.Printer.Print(m.Event)
	}
}

func (s *Station) show(e event.Event) {
	if s.page != nil {
		s.page.Publish(e)
	}
}

func (s *Station) showHealth() { s.live.SetHistoryProblem(s.history.problem) }

func (s *Station) reportDropped() {
	if finding, ok := s.history.droppedFinding(time.Now()); ok {
		s.process([]Message{{Origin: s.config.Origin, Station: s.config.Name, Event: finding, Time: s.config.Clock()}})
	}
}
