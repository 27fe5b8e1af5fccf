package lab

import (
	"math"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/pws"
)

// timelineBins is the resolution of the record of when a UE was awake.
const timelineBins = 880

// An outcome is what one UE made of a Log.
type outcome struct {
	alerts     []event.Alert
	caughtAt   map[string]float64 // by the alert's ID
	slots      int
	awakeSlots int
	awake      [timelineBins]broadcast.Want
	deaf       broadcast.Gaps // the slots in which it was awake, and that may have fallen in a gap
	fellBack   bool
	occasions  int // the most paging occasions that any cell had in a cycle
}

// A player takes one UE through one cell's slots.
type player struct {
	*outcome
	cell    *cell
	session *broadcast.Session
	times   broadcast.Timetable // by the MIB alone
	endS    float64

	heard    bool    // the cell is not lost
	anchored bool    // slot is known
	slot     int     // the last that was played, in the cycle of frame numbers
	t        float64 // its time
	want     broadcast.Want
	// slackS is how far from its time a slot may really lie, since a gap took an unknown part of the way to it.
	slackS float64
}

// play gives a UE, which must be valid, each message in a slot that it wants.
func (l *Log) play(ue pws.UE) *outcome {
	result := &outcome{caughtAt: map[string]float64{}}
	listener, err := broadcast.NewListener(broadcast.Config{UE: warning.UE(ue), Country: l.Country, Origin: l.summary.Origin}, func(e event.Event) {
		if alert, is := e.(event.Alert); is {
			result.alerts, result.caughtAt[alert.ID] = append(result.alerts, alert), alert.T
		}
	})
	if err != nil {
		return result
	}
	players := map[*cell]*player{}
	for _, c := range l.cells {
		players[c] = &player{outcome: result, cell: c, endS: l.endS, session: listener.NewSession(nil)}
	}
	for _, e := range l.entries {
		switch p := players[e.cell]; e.kind {
		case camped:
			p.session.Found(e.camping.Sighting)
			p.times = e.camping.times
			if !p.heard {
				p.heard, p.anchored, p.t = true, false, e.at.T
			}
		case lost:
			p.coast(e.at.T)
			p.session.Lost(e.at.T)
			p.heard = false
		default:
			p.reach(e.at)
			p.offer(e, ue.Monitors())
		}
	}
	for _, c := range l.cells {
		players[c].coast(l.endS)
	}
	result.fellBack = listener.FellBack()
	return result
}

func (p *player) cycleSlots() int { return framesPerCycle * p.cell.slotsPerFrame }

// reach plays the slots up to a message's. Their count comes from the clock,
// made exact by the frame numbers unless those have jumped. Here and in coast,
// silence beyond one cycle of frame numbers is a gap in the signal, and is skipped.
func (p *player) reach(at broadcast.At) {
	const clockErrorSlots = 4
	slot, cycle := at.SFN*p.cell.slotsPerFrame+at.Slot, p.cycleSlots()
	count := int(math.Round((at.T - p.t) / p.cell.slotS()))
	off := int(math.Remainder(float64(slot-p.slot-count), float64(cycle)))
	toll, slotS := p.cell.gaps.Between(p.t, at.T), p.cell.slotS()
	if p.slackS = toll.LostS; toll.Gaps > 0 {
		p.slackS += 2 * frameS // what is decoded from the past is timed late
	}
	if p.anchored && float64(max(off, -off)) <= clockErrorSlots+p.slackS/slotS {
		if count += off; toll.Gaps > 0 {
			slotS = (at.T - p.t) / float64(max(count, 1))
		}
	} else {
		count = max(count, 1)
	}
	for before := min(count, cycle) - 1; before >= 0; before-- {
		p.step(((slot-before)%cycle+cycle)%cycle, at.T-float64(before)*slotS)
	}
	p.anchored = true
}

// coast plays the slots up to t in which nothing was heard.
func (p *player) coast(t float64) {
	p.slackS = p.cell.gaps.Between(p.t, t).LostS
	for left := p.cycleSlots(); left > 0 && p.heard && p.anchored && p.t+p.cell.slotS() < t; left-- {
		p.step((p.slot+1)%p.cycleSlots(), p.t+p.cell.slotS())
	}
}

// step counts a slot as awake if it has a PDCCH monitoring occasion for something that is wanted.
func (p *player) step(slot int, t float64) {
	p.slot, p.t = slot, t
	p.want = p.session.Wants(broadcast.At{T: t, SFN: slot / p.cell.slotsPerFrame, Slot: slot % p.cell.slotsPerFrame})
	p.slots++
	times := p.times
	if plan := p.session.Plan(); plan != nil {
		times = plan.Timetable
	}
	if awake := p.want & (times.Occasions(slot) | broadcast.WantPaging); awake != 0 {
		p.awakeSlots++
		if p.cell.gaps.Between(t-p.cell.slotS()-p.slackS, t+p.slackS).Gaps > 0 {
			p.deaf = p.deaf.Add(broadcast.Gap{FromS: t, ToS: t})
		}
		p.awake[binOf(t, p.endS)] |= awake
	}
}

func binOf(t, endS float64) int {
	return min(max(int(t/max(endS, frameS)*timelineBins), 0), timelineBins-1)
}

// offer hands over a message if the UE is awake for it. A monitor gets all, as it did from the signal.
func (p *player) offer(e entry, monitors bool) {
	switch {
	case e.kind == sib1Block && p.want&broadcast.WantSIB1 != 0:
		p.session.Message(e.at, *e.message)
	case e.kind == siBlock && (monitors || p.want&broadcast.WantSI != 0):
		p.session.Message(e.at, *e.message)
	case e.kind == page && (monitors || p.want&broadcast.WantPaging != 0):
		p.session.Paged(e.at, e.page)
	}
	if plan := p.session.Plan(); plan != nil && !plan.AwaitsFirstSI {
		p.occasions = max(p.occasions, plan.Timetable.POsPerCycle())
	}
}
