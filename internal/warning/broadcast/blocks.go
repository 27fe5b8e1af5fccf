package broadcast

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

const (
	// StrongDB is the SNR from which noise is no reason for a block to fail. QPSK at its highest rate needs about 4 dB.
	StrongDB = 10
	// ClearShare of a transmission's coded bits is the information that QPSK carries at about 7 dB.
	ClearShare = 0.9

	// An SI message is undecodable after failedWindows without a block that decoded. One that
	// decodes at times must have failed in failedAtTimes, and in one window of four.
	failedWindows, failedAtTimes = 3, 8
	// maxMessages is how many SI messages SIB1 can schedule: 32 in each of NR's two lists.
	maxMessages = 64
)

// A Failure is an SI-RNTI grant whose block did not decode.
type Failure struct {
	At
	SIB1 bool
	// Clear is set if the signal there was strong and undisturbed, and the block should have decoded alone.
	Clear bool
	// Unusable says why no phone follows the grant, or is nil.
	Unusable error
}

// A blockAudit judges how a cell sends its blocks, whatever they hold.
type blockAudit struct {
	// suspects wait for the next SIB1, since a new one may allow them.
	suspects   []suspect
	lastSIB1At float64
	messages   [maxMessages]tally
	scheduled  [len(warning.Kinds)]int // what the messages held
	unusable   error                   // of the latest grant that no phone follows
	// awaitedSince is the time since which SIB1 has come and the first SI message has not.
	awaitedSince float64
}

type suspect struct {
	Fault
	pending  bool
	at       float64
	doubtful int // the times that a gap may have hidden such a SIB1
}

// A tally counts the windows of one SI message.
type tally struct {
	window          Window // the latest that was counted
	windowFailed    bool
	failed, decoded int // since the signal was last disturbed
	everFailed      bool
	everDecoded     bool
	reported        bool
	firstFailedAt   float64
	failedAt        float64 // the end of the latest window that failed
}

// block takes each block that decoded.
func (a *audit) block(block Block, message Message) {
	if a.session.partial {
		return
	}
	b, plan := &a.blocks, a.session.plan
	for _, fault := range block.Faults {
		b.suspect(fault, block.T)
	}
	if block.SIB1 && message.SI {
		b.suspect(Fault{finding.WrongSearchSpace, "an SI message was granted as if it were SIB1: phones do not look for it there"}, block.T)
	}
	if plan == nil || !plan.AwaitsFirstSI {
		b.awaitedSince = block.T
	}
	if block.SIB1 {
		return
	}
	if t, window := a.tallyAt(block.At); t != nil {
		if t.window == window && t.windowFailed {
			t.failed-- // a later transmission in the window has served
		}
		if t.window != window || t.windowFailed {
			t.decoded++
		}
		t.window, t.windowFailed, t.everDecoded = window, false, true
	}
}

func (b *blockAudit) suspect(fault Fault, t float64) {
	i := slices.IndexFunc(b.suspects, func(s suspect) bool { return s.Code == fault.Code })
	if i < 0 {
		i, b.suspects = len(b.suspects), append(b.suspects, suspect{Fault: fault})
	}
	if s := &b.suspects[i]; !s.pending {
		s.pending, s.at = true, t
	}
}

// tallyAt returns nil outside the SI windows.
func (a *audit) tallyAt(at At) (*tally, Window) {
	plan := a.session.plan
	if plan == nil || a.untimed || a.session.partial {
		return nil, Window{}
	}
	window, open := plan.Timetable.WindowAt(plan.SlotOf(at))
	if !open || window.Message >= maxMessages {
		return nil, window
	}
	return &a.blocks.messages[window.Message], window
}

// Failed takes each grant whose block did not decode alone.
func (s *Session) Failed(f Failure) {
	a := &s.audit
	s.attention.troubledT = f.T
	if f.SIB1 {
		// SIB1 is the control: whatever spoils it may spoil the other blocks.
		a.blocks.disturbed()
		return
	}
	s.noteGrant(f.At, false)
	t, window := a.tallyAt(f.At)
	if t == nil {
		return
	}
	if !t.everFailed {
		t.everFailed, t.firstFailedAt = true, f.T
	}
	if f.T-t.failedAt > silenceS {
		t.failed, t.decoded = 0, 0 // or noise that passes for a DCI would add up over months
	}
	if f.Clear && t.window != window {
		t.window, t.windowFailed, t.failed = window, true, t.failed+1
		t.failedAt = f.T + lengthS(Window{Start: s.plan.SlotOf(f.At) + 1, End: window.End}, s.plan)
	}
	if f.Unusable != nil {
		a.blocks.unusable = f.Unusable
	}
}

func (b *blockAudit) disturbed() {
	for i := range b.messages {
		t := &b.messages[i]
		t.failed, t.decoded, t.windowFailed = 0, 0, false
	}
}

// granted reports whether an SI message had grants, of which none decoded.
func (a *audit) granted(message int) bool {
	return message < maxMessages && a.blocks.messages[message].everFailed && !a.blocks.messages[message].everDecoded
}

// judgeBlocks follows each SIB1.
func (a *audit) judgeBlocks(changed bool) {
	s, b := a.session, &a.blocks
	inGaps := s.gaps.Between(b.lastSIB1At, s.now).Gaps > 0
	waiting := false
	for i := range b.suspects {
		switch suspect := &b.suspects[i]; {
		case !suspect.pending:
		case changed:
			suspect.pending = false
		case !s.numbering.sure(suspect.at):
			waiting = true
		default:
			suspect.pending = false
			if suspect.doubtful++; !inGaps || suspect.doubtful >= sureStrays {
				s.report(suspect.Code, "%s", suspect.Message)
			}
		}
	}
	if !waiting {
		b.lastSIB1At = s.now
	}
	if now := a.scheduledMessages(); now != b.scheduled {
		b.scheduled, b.messages = now, [maxMessages]tally{}
	}
	if inGaps {
		b.disturbed()
	}
	a.judgeFailures()
}

// scheduledMessages returns one more than the SI message of each kind of warning, or 0.
func (a *audit) scheduledMessages() (messages [len(warning.Kinds)]int) {
	for kind, entry := range a.session.plan.Entries {
		if entry.Scheduled {
			messages[kind] = entry.Message + 1
		}
	}
	return messages
}

// eachNeeded calls judge for each SI message that has failed and that a phone needs for warnings, with the number of a SIB in it.
func (a *audit) eachNeeded(judge func(t *tally, sib int)) {
	plan := a.session.plan
	for _, kind := range warning.Kinds {
		if entry := plan.Entries[kind]; entry.Scheduled && entry.Message < maxMessages && a.blocks.messages[entry.Message].everFailed {
			judge(&a.blocks.messages[entry.Message], a.session.id.RAT.SIBNumber(kind.SIB()))
		}
	}
	if plan.AwaitsFirstSI {
		judge(&a.blocks.messages[0], 2)
	}
}

func (a *audit) judgeFailures() {
	a.eachNeeded(func(t *tally, sib int) {
		failed := t.failed
		if t.windowFailed && a.session.now < t.failedAt {
			failed-- // its window is still open
		}
		never := !t.everDecoded && failed >= failedWindows
		if t.reported || !never && (failed < failedAtTimes || 3*failed < t.decoded) {
			return
		}
		t.reported = true
		why := "a phone cannot read it either"
		if a.blocks.unusable != nil {
			why = a.blocks.unusable.Error()
		}
		a.session.report(finding.SIUndecodable, "SIB%d was granted on a strong signal in %d SI windows, and did not decode in %d: %s", sib, failed+t.decoded, failed, why)
	})
}

func lengthS(w Window, plan *Plan) float64 {
	return float64(w.End-w.Start) / float64(plan.Timetable.SlotsPerFrame()) * frameS
}

// finishBlocks reports what never decoded and could not be blamed on the cell, and a SIB2 that never came.
func (a *audit) finishBlocks() {
	s := a.session
	if s.Strict() || s.partial {
		return
	}
	if s.gaps.Between(a.blocks.lastSIB1At, s.now).Gaps == 0 {
		a.judgeFailures()
	}
	a.eachNeeded(func(t *tally, sib int) {
		switch {
		case !t.everFailed || t.everDecoded || t.reported:
		case t.failed > 0 && s.gaps.Between(t.firstFailedAt, s.now).Gaps == 0:
			a.remark(finding.Warning, finding.SignalTooShort, "SIB%d was granted and did not decode, but in too few SI windows to judge", sib)
		default:
			a.remark(finding.Warning, finding.SignalTooWeak, "SIB%d was granted and never decoded, on a signal too weak or disturbed to blame the cell", sib)
		}
	})
	if s.plan.AwaitsFirstSI && !a.granted(0) && !a.weak() {
		times := s.plan.Timetable
		first := times.Window(0, 0)
		periodS := lengthS(Window{Start: times.Window(0, first.Start-1).Start, End: first.Start}, s.plan)
		if waitedS := s.now - a.blocks.awaitedSince; waitedS > failedWindows*periodS && !s.gaps.Between(a.blocks.awaitedSince, s.now).Hides(waitedS-periodS, periodS) {
			a.remark(finding.Warning, finding.NoSIB2, "no SIB2 came in %.1f s: phones take the cell as barred", waitedS)
		}
	}
}
