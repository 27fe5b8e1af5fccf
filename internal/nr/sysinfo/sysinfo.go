// Package sysinfo holds what an NR cell has said of itself: its MIB, its SIB1 and
// the schedule that follows from them. It puts NR's messages into the terms of
// the warning procedure, and words NR's events.
package sysinfo

import (
	"reflect"

	"github.com/pwsrx/pwsrx/internal/nr/schedule"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/rrc"
)

// Geometry is what a schedule needs beyond the messages. It depends on the band.
type Geometry struct {
	Coreset0Symbols int
	MaxSSBs         int // L_max
}

// Info is one cell's broadcast.SystemInfo. Its zero value is a cell of which nothing is known.
type Info struct {
	// Geometry counts from the next SIB1 that differs.
	Geometry Geometry

	mib      rrc.MIB
	sib1     *rrc.SIB1
	times    *timetable
	plan     *broadcast.Plan
	payloads broadcast.Payloads[parsed]
}

type parsed struct {
	sib1    *rrc.SIB1
	message broadcast.Message
}

// SetMIB follows a new MIB, under which the SIB1 that was held no longer counts.
func (i *Info) SetMIB(mib rrc.MIB) { i.mib, i.sib1, i.times, i.plan = mib, nil, nil, nil }

// MIB returns the MIB, without its frame number.
func (i *Info) MIB() rrc.MIB { return i.mib }

// SIB1 returns the latest SIB1, or nil. The pointer changes only when the content does.
func (i *Info) SIB1() *rrc.SIB1 { return i.sib1 }

// Schedule returns the schedule under the present MIB and SIB1.
func (i *Info) Schedule() *schedule.Schedule {
	if i.times == nil {
		i.times = &timetable{Schedule: schedule.New(i.mib, i.sib1, i.Geometry.Coreset0Symbols, i.Geometry.MaxSSBs)}
	}
	return i.times.Schedule
}

// Timetable returns the Schedule as the procedure reads it.
func (i *Info) Timetable() broadcast.Timetable {
	i.Schedule()
	return i.times
}

// Read parses a BCCH-DL-SCH message, and adopts it if it is a new SIB1.
func (i *Info) Read(payload []byte) broadcast.Message {
	p := i.payloads.Parsed(payload, parse)
	if p.sib1 != nil && p.sib1 != i.sib1 {
		if !reflect.DeepEqual(p.sib1, i.sib1) {
			i.adopt(p.sib1)
		}
		p.sib1 = i.sib1 // so that the next repeat is known by its pointer
	}
	message := p.message
	message.Plan = i.plan
	return message
}

func parse(payload []byte) parsed {
	switch message, err := rrc.Parse(payload); message := message.(type) {
	case *rrc.SIB1:
		return parsed{message, broadcast.Message{SIB1: true}}
	case *rrc.SystemInformation:
		return parsed{nil, broadcast.Message{SI: true, Segments: AppendSegments(nil, message), Err: err}}
	default:
		return parsed{nil, broadcast.Message{Err: err}}
	}
}

func (i *Info) adopt(sib1 *rrc.SIB1) {
	i.sib1, i.times = sib1, nil
	s, warnings := i.Schedule(), PlanOf(sib1)
	i.plan = &broadcast.Plan{
		Plan: warnings, Timetable: i.times, Refusals: refusals(sib1, warnings),
		NoPaging: !s.Paging.Configured, NoOtherSI: !s.OtherSI.Configured, Problems: s.Problems,
	}
	if sib1.Serving != nil {
		i.plan.Bands = sib1.Serving.Bands
	}
}
