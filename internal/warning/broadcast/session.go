package broadcast

import (
	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/bounded"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// WeakDB is the SNR below which a cell is weak: single transmissions of a usual
// SI message fail from about 0 dB down (docs/sensitivity.svg), and the SNR is
// only estimated. Grants are then added up, SIB1 is awaited for longer, and what
// is not heard is not held against the cell.
const WeakDB = 2

// AfreshSeconds is how long a cell must be gone for its faults to be news again. It is far longer than a fade or a restart.
const AfreshSeconds = 600

// changesPerMinute limits the events of a changed SIB1, and of pages without Trace.
const changesPerMinute = 600

// Counts says what a cell has given.
type Counts struct {
	SIB1s, SIMessages, Pages int
	LastSIB1                 float64 // seconds
	// Listened is the latest unbroken span in which a warning would have been heard, or zero.
	Listened [2]float64
}

// A Sighting is what the synchronisation signals and the MIB say of a cell.
type Sighting struct {
	T     float64
	ID    cellid.ID // without its Global
	SNRdB float64
	// NewMIB is set if the cell has dropped its SIB1, because its MIB is another.
	NewMIB bool
	// Barred is set if the MIB bars a cell that has a SIB1.
	Barred bool
}

// A Session is the procedure's side of one cell. It lasts as long as the cell does.
type Session struct {
	Counts
	listener *Listener
	info     SystemInfo
	id       cellid.ID
	ue       *phone // nil until the cell is found, and once the Listener has let go of it
	now      float64
	lost     bool
	gone     bool // it is lost, since goneT, and not because the radio has tuned away
	goneT    float64
	faint    bool
	barred   bool // by its MIB
	partial  bool // the radio holds only a part of its carrier

	plan       *Plan
	lastSlot   int
	doneWindow Window // a UE leaves a window once it has the message (TS 38.331 5.2.2.3.2)

	reportedPlan         *warning.Plan
	reportedErr          error
	page                 warning.Indication
	pageUntil            float64 // the same indication before this time repeats one page
	sib1Quota, pageQuota bounded.Quota

	gaps      Gaps
	numbering numbering

	checks spotChecks
	dwell  dwell
	audit  audit

	attention attention
	airings   airings
}

// A phone is a Machine, and the Session that its events go to now.
type phone struct {
	*warning.Machine
	session *Session
}

// NewSession returns the Session of a cell that is about to be Found. With no info it
// takes only Messages that are already read, and reports no page.
func (l *Listener) NewSession(info SystemInfo) *Session {
	s := &Session{listener: l, info: info, lost: true}
	s.audit.session = s
	return s
}

// ID returns the cell's identity, as far as it is known.
func (s *Session) ID() cellid.ID { return s.id }

// Plan returns what the UE holds of SIB1, or nil.
func (s *Session) Plan() *Plan { return s.plan }

// Found takes each report of the cell's MIB. The other methods may be called between it and Lost.
func (s *Session) Found(seen Sighting) {
	seen.ID.Global = s.id.Global
	s.id = seen.ID
	s.listener.admit(s, seen.T)
	s.advance(seen.T)
	if s.lost {
		s.dwell = dwell{}
	}
	if s.isAway() {
		s.audit.returnedAt = seen.T
	}
	if s.gone && seen.T-s.goneT > AfreshSeconds {
		s.judgeAfresh()
	}
	if s.lost || seen.NewMIB {
		s.audit.resume(seen.T)
	}
	s.lost, s.gone, s.faint, s.barred = false, false, seen.SNRdB < WeakDB, seen.Barred
	s.attention.troubledT = seen.T
	s.ue.Tuned(s.id)
	if seen.NewMIB {
		s.plan = nil
		s.ue.Recamp()
	}
	if seen.Barred {
		s.report(finding.CellBarred, "the MIB bars the cell: no phone camps on it, so none hears its warnings")
	}
}

// judgeAfresh lets each finding on the cell be given again.
func (s *Session) judgeAfresh() {
	s.audit, s.reportedErr = audit{session: s, since: s.now}, nil
}

// SetPartial says whether the radio holds only a part of the carrier. Nothing that is
// missing or out of place is then held against the cell: even its frame numbers may be guessed.
func (s *Session) SetPartial(partial bool) { s.partial = partial }

// Block takes a transport block. Its payload is only borrowed.
func (s *Session) Block(block Block) {
	s.advance(block.T)
	if block.SIB1 && s.probing() {
		s.LastSIB1 = block.T
		return
	}
	if s.listener.config.Trace {
		s.emitNumbered(block.T, s.info.BlockEvent(s.id, block))
	}
	s.count(block)
	message := s.info.Read(block.Payload)
	if message.SIB1 {
		s.identify(message.Plan.Cell)
	}
	if message.Err != nil && message.Err != s.reportedErr { //nolint:errorlint // a repeat gives the very same error
		s.reportedErr = message.Err
		s.report(finding.RRCMalformed, "%v, in block %.400x", message.Err, block.Payload)
	}
	if message.SIB1 && s.reportedPlan != message.Plan.Plan && s.sib1Quota.Take(s.now, changesPerMinute) {
		s.reportedPlan = message.Plan.Plan
		s.listener.Emit(s.info.SIB1Event(s.id, s.now, block.Payload))
	}
	s.audit.block(block, message)
	s.Message(block.At, message)
}

func (s *Session) count(block Block) {
	if block.Transmissions > 1 && !s.gaps.MayHaveBroken(block.T) {
		s.audit.weakUntil = block.T + silenceS
		for _, kind := range warning.Kinds {
			s.doubt(kind)
		}
	}
	if block.SIB1 {
		if s.SIB1s++; s.SIB1s == 1 {
			s.checks.expect(block.T) // a warning may be on air already
		}
		s.LastSIB1 = block.T
		return
	}
	s.SIMessages++
	inWindow := false
	if s.plan != nil {
		_, inWindow = s.plan.Timetable.WindowAt(s.plan.SlotOf(block.At))
	}
	s.checks.heard(block.T, inWindow)
}

// Message gives the UE a message that is already read. Block calls it, and the lab does to play a phone.
func (s *Session) Message(at At, message Message) {
	s.advance(at.T)
	switch {
	case message.SIB1:
		before := s.plan
		s.identify(message.Plan.Cell)
		s.plan = message.Plan
		s.audit.sib1(s.plan != before)
		s.dwell.sib1(s.now, s.plan.LongestPeriodS())
		s.ue.SIB1(s.now, s.plan.Plan)
		s.attend(before)
		s.followSchedule()
	case message.SI:
		if s.plan != nil {
			if message.Plan != s.plan && message.Plan != nil && message.Plan.Plan == s.plan.Plan {
				s.plan = message.Plan
				s.audit.judgeSchedule()
			}
			s.doneWindow, _ = s.plan.Timetable.WindowAt(s.plan.SlotOf(at))
			s.audit.systemInformation(at, message.Segments)
		}
		s.noteGrant(at, true)
		s.airings.at = at
		s.ue.SystemInformation(at.T, message.Segments)
		for i := range message.Segments {
			if kind := message.Segments[i].Kind; !s.ue.Needs(kind) {
				s.airings.interrupt(kind) // the policy sleeps through the next repeats
			}
		}
	}
}

// Paged takes each Short Message of NR, and each page of LTE that has a flag.
func (s *Session) Paged(at At, page warning.Indication) {
	// A page is repeated in each occasion of a cycle or more. A pause of over a cycle ends it.
	const pauseCycles, shortestCycleS = 1.5, 0.32
	s.advance(at.T)
	s.Pages++
	cycleS := shortestCycleS
	if s.plan != nil {
		cycleS = s.plan.PagingCycleS()
	}
	starts := page != s.page || at.T >= s.pageUntil
	s.page, s.pageUntil = page, at.T+pauseCycles*cycleS
	if s.info != nil && (s.listener.config.Trace || starts && s.pageQuota.Take(at.T, changesPerMinute)) {
		s.emitNumbered(at.T, s.info.PageEvent(s.id, at, page))
	}
	if page.Warns() {
		s.checks.expect(at.T)
		s.audit.paged(page)
		s.notePage(page, starts)
		if starts {
			s.dwell.extend(at.T, s.longestPeriodS(), 1)
		}
	}
	s.ue.Paged(at.T, page)
}

func (s *Session) longestPeriodS() float64 {
	if s.plan == nil {
		return 0
	}
	return s.plan.LongestPeriodS()
}

// Lost says that the cell is out of hearing, if only because the radio has tuned away. Found brings it back.
func (s *Session) Lost(t float64) {
	s.advance(t)
	s.lost, s.attention.attached = true, false
	s.ue.Lost()
	for _, kind := range warning.Kinds {
		s.airings.interrupt(kind)
	}
}

// isAway reports whether the radio has left a cell that it had heard, and that is not known to have gone.
func (s *Session) isAway() bool { return s.lost && !s.gone && s.audit.begun }

func (s *Session) advance(t float64) {
	s.now, s.listener.now = t, max(s.listener.now, t)
}

// forward adds to the Machine's events what only the radio knows.
func (s *Session) forward(e event.Event) {
	origin := s.listener.config.Origin
	switch e := e.(type) {
	case event.Alert:
		e.Origin, e.Inside = origin, s.listener.inside(e.Area)
		s.listener.Emit(e)
	case event.Heard:
		e.Origin = origin
		s.listener.Emit(e)
	case event.Segment:
		s.dwell.extend(e.T, s.longestPeriodS(), max(e.Total, e.Held[len(e.Held)-1]+1))
		e.Origin = origin
		s.listener.Emit(e)
	case event.Finding:
		if doubt := finding.OnWeakSignal(e); doubt.Code != e.Code && s.partial {
			return
		} else if doubt.Code != e.Code && s.audit.weak() {
			e = doubt
			e.Level = finding.Warning
		}
		if e.Code == finding.SignalInterrupted {
			e.Level = finding.Warning
		}
		s.listener.finding(s, e)
	}
}

// report gives a finding whose format is in NR's terms.
func (s *Session) report(code, format string, args ...any) {
	s.listener.finding(s, finding.New(s.now, code, s.id.RAT.Reword(format), args...))
}
