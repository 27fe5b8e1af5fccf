package broadcast

import (
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

const (
	// A scheduled SIB is reported as never sent after this long, or at the end of the signal.
	silenceS = 60
	// A SIB must have missed this many windows for that.
	silentWindows = 2
	// A SIB1 that was lost may explain a SIB that is out of place, but not so many, each between two SIB1s that were heard.
	sureStrays = 3
)

// An audit compares what a cell sends with what its SIB1 promises.
type audit struct {
	session *Session
	untimed bool    // the messages come with no frame numbers
	since   float64 // a finding from before may be given again
	begun   bool    // a SIB1 has been judged
	// pagingJudged is set once a warning is reported for lacking its page.
	pagingJudged bool
	weakUntil    float64 // some block lately needed more than one transmission
	returnedAt   float64 // when the radio last came back from another tuning, or 0
	kinds        [len(warning.Kinds)]kindAudit
	blocks       blockAudit
}

type kindAudit struct {
	scheduled, sent, announced, judged bool
	scheduledAt, sentAt                float64
	// stray is where the SIB came against the SIB1 that was held. It counts only
	// if it is also against the next, since SIB1 may have changed in between.
	stray    At
	hasStray bool
	strayed  string // the code that was last reported
	// lastSIB1At is when the SIB1 before the stray came, and doubtfulStrays counts those
	// that a SIB1 which was lost in a gap may have allowed.
	lastSIB1At     float64
	doubtfulStrays int
}

// weak reports whether what was not heard may well have been sent.
func (a *audit) weak() bool { return a.session.faint || a.session.now < a.weakUntil }

// resume does not hold against a cell the time for which it was not heard.
func (a *audit) resume(t float64) {
	a.blocks = blockAudit{awaitedSince: t}
	for i := range a.kinds {
		a.kinds[i].scheduledAt, a.kinds[i].hasStray = t, false
	}
}

func (a *audit) paged(page warning.Indication) {
	for _, kind := range warning.Kinds {
		a.kinds[kind].announced = a.kinds[kind].announced || page.Announces(kind)
	}
}

func (a *audit) systemInformation(at At, segments []warning.Segment) {
	for i := 0; i < len(segments) && !a.untimed && !a.session.partial; i++ {
		state := &a.kinds[segments[i].Kind]
		if !state.sent {
			state.sent, state.sentAt = true, at.T
		}
		// A stray that awaits its MIB is kept, or a busy cell's would never be judged.
		if !state.hasStray && a.fault(segments[i].Kind, at) != "" {
			state.stray, state.hasStray = at, true
		}
	}
}

// fault returns the code of what is wrong with a kind of warning being sent there, or "".
func (a *audit) fault(kind warning.Kind, at At) string {
	plan := a.session.plan
	switch entry, slot := plan.Entries[kind], plan.SlotOf(at); {
	case !entry.Scheduled:
		return finding.SIBNotScheduled
	case !plan.Timetable.Window(entry.Message, slot).Contains(slot):
		return finding.SIBOutsideWindow
	}
	return ""
}

// sib1 follows each SIB1.
func (a *audit) sib1(changed bool) {
	changed, a.begun = changed || !a.begun, true
	for i := 0; changed && i < len(a.session.plan.Refusals); i++ {
		refusal := a.session.plan.Refusals[i]
		a.session.report(refusal.Code, "%s", refusal.Message)
	}
	if a.untimed {
		return
	}
	if changed {
		a.judgeSchedule()
	}
	a.judgeBlocks(changed)
	for _, kind := range warning.Kinds {
		state := &a.kinds[kind]
		if state.hasStray && a.session.numbering.sure(state.stray.T) {
			state.hasStray = false
			a.judgeStray(kind, state)
		}
		if !state.hasStray {
			state.lastSIB1At = a.session.now
		}
	}
	// Two paging cycles give each occasion its page, also if the first was under way.
	a.judgeSilences(silenceS, 2*a.session.plan.PagingCycleS())
}

func (a *audit) sibName(kind warning.Kind) string { return a.session.id.RAT.SIBName(kind.SIB()) }

func (a *audit) judgeSchedule() {
	s := a.session
	if a.untimed {
		return
	}
	for _, problem := range s.plan.Problems {
		s.report(finding.ScheduleInvalid, "%s", problem)
	}
	if s.plan.NoPaging {
		s.report(finding.NoSearchSpace, "SIB1 gives no usable pagingSearchSpace: phones hear no Short Message")
	}
	for _, kind := range warning.Kinds {
		entry, state := s.plan.Entries[kind], &a.kinds[kind]
		if entry.Scheduled && !state.scheduled {
			state.scheduledAt = s.now
		}
		if state.scheduled = entry.Scheduled; !state.scheduled {
			continue
		}
		if s.plan.NoOtherSI {
			s.report(finding.NoSearchSpace, "SIB1 gives no usable searchSpaceOtherSystemInformation: phones do not read %s", a.sibName(kind))
		}
		if entry.OnRequest {
			s.report(finding.SIBOnRequest, "SIB1 schedules %s as notBroadcasting", a.sibName(kind))
		}
	}
}

func (a *audit) judgeStray(kind warning.Kind, state *kindAudit) {
	s, at := a.session, state.stray
	code := a.fault(kind, at)
	if code == "" || code == state.strayed {
		return
	}
	if s.gaps.Between(state.lastSIB1At, s.now).Gaps > 0 {
		if state.doubtfulStrays++; state.doubtfulStrays < sureStrays {
			return
		}
	}
	state.strayed = code
	if code == finding.SIBNotScheduled {
		s.report(code, "%s was sent in frame %d, slot %d, but SIB1 does not schedule it", a.sibName(kind), at.SFN, at.Slot)
		return
	}
	window, slots := s.plan.Timetable.Window(s.plan.Entries[kind].Message, s.plan.SlotOf(at)), s.plan.Timetable.SlotsPerFrame()
	start := (window.Start + framesPerCycle*slots) % (framesPerCycle * slots)
	s.report(code, "%s was sent in frame %d, slot %d, outside its window of %d slots from frame %d, slot %d",
		a.sibName(kind), at.SFN, at.Slot, window.End-window.Start, start/slots, start%slots)
}

// judgeSilences reports what has not come after these waits. Only a monitor can tell.
func (a *audit) judgeSilences(sibWaitS, pageWaitS float64) {
	s := a.session
	if s.Strict() || a.weak() || s.partial {
		return
	}
	for _, kind := range warning.Kinds {
		state := &a.kinds[kind]
		periodS, cycleS := s.plan.Entries[kind].PeriodS, s.plan.PagingCycleS()
		if waitedS := s.now - state.scheduledAt; state.scheduled && !state.sent && !state.judged && waitedS > max(sibWaitS, silentWindows*periodS) &&
			!s.gaps.Between(state.scheduledAt, s.now).Hides(waitedS-periodS, periodS) {
			state.judged = true
			// A warning may last for no more than a paging cycle, and so lie wholly in a gap.
			if !a.granted(s.plan.Entries[kind].Message) && s.gaps.Between(state.scheduledAt, s.now).BlankS < cycleS {
				// OCUDU lists its warning SIBs while they are dormant.
				a.remark(finding.Note, finding.SIBNeverSent, "SIB1 schedules %s, but it has not been sent for %.1f s", a.sibName(kind), s.now-state.scheduledAt)
			}
		}
		if state.sent && !state.announced && !a.pagingJudged && s.now-state.sentAt > pageWaitS {
			pagedFromS := state.sentAt - cycleS - periodS
			wasAway := s.isAway() || a.returnedAt > max(pagedFromS, 0)
			if a.pagingJudged = true; wasAway || s.plan.HidesPaging(s.gaps, pagedFromS, state.sentAt+cycleS) {
				continue
			}
			// A network may have ended its paging long ago.
			a.remark(finding.Warning, finding.NoShortMessage,
				"%s is on air, but no Short Message has announced it since reception began: unless one came before, phones already camped do not read it", a.sibName(kind))
		}
	}
}

// remark reports a finding at a lower level than it has in a lab.
func (a *audit) remark(level, code, format string, args ...any) {
	s := a.session
	f := finding.New(s.now, code, s.id.RAT.Reword(format), args...)
	f.Level = level
	s.listener.finding(s, f)
}

func (a *audit) finish() {
	if !a.untimed && a.session.plan != nil {
		a.judgeSilences(0, 0)
		a.finishBlocks()
	}
}
