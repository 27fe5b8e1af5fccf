// Package sysinfo holds what an LTE cell has said of itself: its SIB1, its SIB2
// and the schedule that follows from them. It puts LTE's messages into the terms
// of the warning procedure, and words LTE's events.
package sysinfo

import (
	"reflect"

	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// Carrier is what the synchronisation signals and the PBCH say of a cell, as far
// as a change makes it another cell.
type Carrier struct {
	PRBs, Ports int
	TDD         bool
}

// Info is one cell's broadcast.SystemInfo. Its zero value is a cell of which nothing is known.
type Info struct {
	carrier  Carrier // while it is zero, SIB1 alone tells FDD from TDD
	sib1     *rrc.SIB1
	sib2     *rrc.SIB2
	times    *timetable
	plan     *broadcast.Plan
	payloads broadcast.Payloads[parsed]
}

type parsed struct {
	sib1    *rrc.SIB1
	sib2    *rrc.SIB2
	message broadcast.Message
}

// SetCarrier reports whether the carrier is another than before. The SIBs that were held then no longer count.
func (i *Info) SetCarrier(carrier Carrier) (changed bool) {
	if changed = carrier != i.carrier; changed {
		*i = Info{carrier: carrier, payloads: i.payloads}
	}
	return changed
}

// SIB1 returns the latest SIB1, or nil. The pointer changes only when the content does.
func (i *Info) SIB1() *rrc.SIB1 { return i.sib1 }

// SIB2 is like SIB1. It is nil again once SIB1 says that other SI has changed.
func (i *Info) SIB2() *rrc.SIB2 { return i.sib2 }

// Plan returns that of the latest SIB1, or nil.
func (i *Info) Plan() *broadcast.Plan { return i.plan }

// Schedule returns the schedule under the present SIBs. The pointer changes only when they do.
func (i *Info) Schedule() *schedule.Schedule {
	if i.times == nil {
		tdd := i.carrier.TDD || i.carrier == Carrier{} && i.sib1 != nil && i.sib1.TDD != nil
		i.times = &timetable{schedule.New(tdd, i.sib1, i.sib2)}
	}
	return i.times.Schedule
}

// Timetable returns the Schedule as the procedure reads it.
func (i *Info) Timetable() broadcast.Timetable {
	i.Schedule()
	return i.times
}

// Read parses a BCCH-DL-SCH message, and adopts it if it is a new SIB1 or has a new SIB2.
func (i *Info) Read(payload []byte) broadcast.Message {
	p := i.payloads.Parsed(payload, parse)
	if p.sib1 != nil && p.sib1 != i.sib1 {
		if !reflect.DeepEqual(p.sib1, i.sib1) {
			i.adoptSIB1(p.sib1)
		}
		p.sib1 = i.sib1 // so that the next repeat is known by its pointer
	}
	if p.sib2 != nil && p.sib2 != i.sib2 {
		if !reflect.DeepEqual(p.sib2, i.sib2) {
			i.adoptSIB2(p.sib2)
		}
		p.sib2 = i.sib2
	}
	message := p.message
	message.Plan = i.plan
	return message
}

func parse(payload []byte) parsed {
	switch message, err := rrc.Parse(payload); message := message.(type) {
	case *rrc.SIB1:
		return parsed{sib1: message, message: broadcast.Message{SIB1: true}}
	case *rrc.SystemInformation:
		segments := warning.AppendSegments(nil, message.SIB10, message.SIB11, message.SIB12)
		return parsed{sib2: message.SIB2, message: broadcast.Message{SI: true, Segments: segments, Err: err}}
	default:
		return parsed{message: broadcast.Message{Err: err}}
	}
}

// adoptSIB1 drops SIB2 under a new value tag or cell identity (TS 36.331 5.2.1.3).
func (i *Info) adoptSIB1(sib1 *rrc.SIB1) {
	if old := i.sib1; old != nil && (old.ValueTag != sib1.ValueTag || old.Networks[0].ECI != sib1.Networks[0].ECI) {
		i.sib2 = nil
	}
	i.sib1, i.times = sib1, nil
	i.replan(planOf(sib1))
}

func (i *Info) adoptSIB2(sib2 *rrc.SIB2) {
	i.sib2, i.times = sib2, nil
	if i.plan != nil {
		i.replan(i.plan.Plan)
	}
}

func (i *Info) replan(warnings *warning.Plan) {
	i.plan = &broadcast.Plan{
		Plan: warnings, Timetable: i.Timetable(), Refusals: refusals(i.sib1, i.carrier),
		AwaitsFirstSI: i.sib2 == nil, Bands: i.sib1.Bands, Problems: i.Schedule().Problems,
	}
}
