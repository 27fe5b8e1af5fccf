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
		notes := []store.Note{store.NotListeningNote(origin, "")}
		if !s.config.Study {
			notes = append(notes, store.CrashNote(origin, reasonCrashed))
		}
		s.history.save(notes...)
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
	dog := newWatchdog(s.config.Hub || s.config.Study)
	defer dog.stop()
	for {
		select {
		case first, open := <-s.messages:
			if !open {
				s.history.save(s.closingNotes()...)
				s.history.retry()
				s.tellHub(true)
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

func (s *Station) closingNotes() []store.Note {
	notes := append(s.logbook.saveAll(), s.watch.endAll(s.config.Clock())...)
	for _, origin := range s.origins() {
		notes = append(notes, store.NotListeningNote(origin, ""))
	}
	return notes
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
		reports       []store.Report
		notes, logged []store.Note
	)
	wasBusy := s.logbook.isBusy()
	for i, m := range batch {
		if report, ok := s.reportOf(m); ok {
			reports = append(reports, report)
			continue
		}
		batch[i].whole = s.wholeStatus(m)
		notes = append(notes, s.notesOf(batch[i])...)
		if !s.config.Hub {
			logged = append(logged, s.logbook.note(m.stamp(), m.Event)...)
		}
	}
	outcomes := s.history.add(reports)
	if len(reports) > 0 {
		s.outputs.Wake()
	}
	s.history.save(append(notes, logged...)...)
	if len(logged) > 0 {
		s.tellHub(wasBusy || s.logbook.isBusy())
	}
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

// tellHub passes on what the logbook has written. Broadcasts travel in the list of recent alerts.
func (s *Station) tellHub(ofBroadcasts bool) {
	if ofBroadcasts {
		s.outputs.Wake()
	}
	s.sharer.wake(ofBroadcasts)
}

func (m Message) stamp() store.Stamp {
	return store.Stamp{Origin: m.Origin, Station: m.Station, Time: m.Time, Recorded: m.recorded}
}

func (s *Station) reportOf(m Message) (r store.Report, ok bool) {
	switch e := m.Event.(type) {
	case event.Alert:
		r = store.Report{Stamp: m.stamp(), Alert: e, Late: m.Late, Stated: m.Stated, Others: s.watch.hasOthers(m.stamp(), e)}
		// The broker retains the last word of a station that has died.
		if r.Broadcast = m.Broadcast; r.Broadcast != nil && r.Broadcast.State == event.BroadcastOnAir && !s.watch.knows(m.stamp()) {
			r.Broadcast.State = event.BroadcastNotListening
		}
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

// wholeStatus returns what a message says of a station as a whole, if it is a status.
func (s *Station) wholeStatus(m Message) *event.Status {
	status, is := m.Event.(event.Status)
	switch {
	case is && !s.config.Hub:
		return new(s.live.NoteStatus(status))
	case is && status.Radio == "":
		return &status
	}
	return nil
}

func (s *Station) notesOf(m Message) []store.Note {
	at := m.stamp()
	switch {
	case m.paused > 0 && !s.watch.isRecorded(at):
		return []store.Note{store.PauseNote(at, m.Time.Add(-m.paused), reasonPaused)}
	case m.Left:
		return s.watch.end(at, reasonLeft)
	case m.whole != nil:
		return s.watch.status(at, *m.whole, time.Now())
	case m.Spans != nil:
		return []store.Note{store.CellSpansNote(at, *m.Spans)}
	}
	switch e := m.Event.(type) {
	case event.Cell, event.LTECell:
		return []store.Note{store.MIBNote(at, e)}
	case event.SIB1, event.LTESIB1:
		return []store.Note{store.SIB1Note(at, e)}
	case event.Finding:
		return []store.Note{store.FindingNote(at, e)}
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
	case r.Again || outcome.ThisRun && (outcome.Sighted || r.Alert.Radio != ""): // another radio's receiver takes it for new
		s.show(r.Heard())
		s.config.Printer.Print(r.Heard())
	default:
		s.show(r.Heard())
		s.config.Printer.PrintKnown(r.Alert, r.Heard())
	}
	if r.Broadcast != nil {
		s.show(statedBroadcast(r))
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
	if status, is := m.Event.(event.Status); is && status.Radio != "" {
		s.outputs.Observe(m.Origin, m.Station, status)
		if !s.config.Hub {
			s.show(*m.whole)
			s.outputs.Publish(*m.whole)
		}
	}
	if m.whole != nil {
		s.outputs.Observe(m.Origin, m.Station, *m.whole)
	}
	if s.config.Study {
		s.plots.Note(m.Event)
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
