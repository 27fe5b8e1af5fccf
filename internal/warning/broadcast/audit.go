package broadcast

import (
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/rrc"
)

const (
	// A scheduled SIB is reported as never sent after this long, or at the end of the signal.
	silenceS = 60
	// A SIB must have missed this many windows for that.
	silentWindows = 2
)

// An audit compares what a cell sends with what its SIB1 promises.
type audit struct {
	session *Session
	untimed bool // the messages come with no frame numbers
	paged   bool // some Short Message has announced a warning
	// pagingJudged is set once the lack of such a Short Message is reported.
	pagingJudged bool
	weakUntil    float64 // some block lately needed more than one transmission
	sibs         [len(warningSIBs)]sibAudit
}

type sibAudit struct {
	scheduled, sent, judged bool
	scheduledAt, sentAt     float64
	// stray is where the SIB came against the SIB1 that was held. It counts only
	// if it is also against the next, since SIB1 may have changed in between.
	stray    At
	hasStray bool
	strayed  string // the code that was last reported
}

// weak reports whether what was not heard may well have been sent.
func (a *audit) weak() bool { return Faint(a.session.cell) || a.session.now < a.weakUntil }

// resume does not hold against a cell the time for which it was lost.
func (a *audit) resume(t float64) {
	for i := range a.sibs {
		a.sibs[i].scheduledAt, a.sibs[i].hasStray = t, false
	}
}

func (a *audit) systemInformation(at At, si *rrc.SystemInformation) {
	if a.untimed || a.session.sib1 == nil {
		return
	}
	for i, count := range [...]int{len(si.SIB6), len(si.SIB7), len(si.SIB8)} {
		if count == 0 {
			continue
		}
		state := &a.sibs[i]
		if !state.sent {
			state.sent, state.sentAt = true, at.T
		}
		if a.fault(warningSIBs[i], at) != "" {
			state.stray, state.hasStray = at, true
		}
	}
}

// fault returns the code of what is wrong with a SIB being sent there, or "".
func (a *audit) fault(sib int, at At) string {
	t := &a.session.timetable
	message, slot := t.messageOf(sib), t.slotOf(at)
	switch {
	case message < 0:
		return finding.SIBNotScheduled
	case !t.Window(message, slot).Contains(slot):
		return finding.SIBOutsideWindow
	}
	return ""
}

// sib1 follows each SIB1.
func (a *audit) sib1(changed bool) {
	if a.untimed {
		return
	}
	if changed {
		a.judgeSchedule()
	}
	for i, sib := range warningSIBs {
		if state := &a.sibs[i]; state.hasStray {
			state.hasStray = false
			a.judgeStray(sib, state)
		}
	}
	a.judgeSilences(silenceS, 2*a.session.timetable.pagingCycleS())
}

func (a *audit) judgeSchedule() {
	s, t := a.session, &a.session.timetable
	for _, problem := range t.Problems {
		s.report(finding.ScheduleInvalid, "%s", problem)
	}
	if !t.Paging.Configured {
		s.report(finding.NoSearchSpace, "SIB1 gives no usable pagingSearchSpace: phones hear no Short Message")
	}
	for i, sib := range warningSIBs {
		message, state := t.messageOf(sib), &a.sibs[i]
		if message >= 0 && !state.scheduled {
			state.scheduledAt = s.now
		}
		if state.scheduled = message >= 0; !state.scheduled {
			continue
		}
		if !t.OtherSI.Configured {
			s.report(finding.NoSearchSpace, "SIB1 gives no usable searchSpaceOtherSystemInformation: phones do not read SIB%d", sib)
		}
		if !t.si.Messages[message].Broadcasting {
			s.report(finding.SIBOnRequest, "SIB1 schedules SIB%d as notBroadcasting", sib)
		}
	}
}

func (a *audit) judgeStray(sib int, state *sibAudit) {
	s, t, at := a.session, &a.session.timetable, state.stray
	code := a.fault(sib, at)
	if code == "" || code == state.strayed {
		return
	}
	state.strayed = code
	if code == finding.SIBNotScheduled {
		s.report(code, "SIB%d was sent in frame %d, slot %d, but SIB1 does not schedule it", sib, at.SFN, at.Slot)
		return
	}
	start, slots := t.Window(t.messageOf(sib), t.slotOf(at)).Start, t.SlotsPerFrame()
	start = (start + 1024*slots) % (1024 * slots)
	s.report(code, "SIB%d was sent in frame %d, slot %d, outside its window of %d slots from frame %d, slot %d",
		sib, at.SFN, at.Slot, t.si.WindowSlots, start/slots, start%slots)
}

// judgeSilences reports what has not come after these waits. Only a monitor can tell.
func (a *audit) judgeSilences(sibWaitS, pageWaitS float64) {
	s := a.session
	if !s.listener.config.UE.Monitors() || a.weak() {
		return
	}
	for i, sib := range warningSIBs {
		state := &a.sibs[i]
		if state.scheduled && !state.sent && !state.judged && s.now-state.scheduledAt > max(sibWaitS, silentWindows*s.timetable.periodS(sib)) {
			state.judged = true
			// OCUDU lists its warning SIBs while they are dormant.
			a.remark(finding.Note, finding.SIBNeverSent, "SIB1 schedules SIB%d, but it has not been sent for %.1f s", sib, s.now-state.scheduledAt)
		}
		if state.sent && !a.paged && !a.pagingJudged && s.now-state.sentAt > pageWaitS {
			a.pagingJudged = true
			// A network may have ended its paging long ago.
			a.remark(finding.Warning, finding.NoShortMessage,
				"SIB%d is on air, but no Short Message has announced it since reception began: unless one came before, phones already camped do not read it", sib)
		}
	}
}

// remark reports a finding at a lower level than it has in a lab.
func (a *audit) remark(level, code, format string, args ...any) {
	f := finding.New(a.session.now, code, format, args...)
	f.Level = level
	a.session.listener.finding(a.session.id.PCI, f)
}

func (a *audit) finish() {
	if !a.untimed && a.session.sib1 != nil {
		a.judgeSilences(0, 0)
	}
}
