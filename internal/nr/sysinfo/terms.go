package sysinfo

import (
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/rrc"
)

// PlanOf returns what a SIB1 says of its cell and its warnings.
func PlanOf(sib1 *rrc.SIB1) *warning.Plan {
	plan := &warning.Plan{PLMNs: sib1.PLMNs(), AreaID: sib1.SI.AreaID, Signals: proposal.ParseSIB1(sib1.LateExtension)}
	if len(sib1.Networks) > 0 {
		plan.TAC, plan.Cell = sib1.Networks[0].TAC, cellid.GlobalOf(plan.PLMNs, sib1.Networks[0].NCI)
	}
	for i, message := range sib1.SI.Messages {
		for _, info := range message.SIBs {
			if kind, warns := warning.KindOf(cellid.NR, info.Type); warns && !plan.Entries[kind].Scheduled {
				plan.Entries[kind] = warning.Entry{
					Scheduled: true, Message: i, PeriodS: float64(message.PeriodFrames) / 100, OnRequest: !message.Broadcasting,
					ValueTag: info.ValueTag, AreaScope: info.AreaScope,
				}
			}
		}
	}
	return plan
}

// AppendSegments appends the warnings of an SI message. They share its memory.
func AppendSegments(segments []warning.Segment, si *rrc.SystemInformation) []warning.Segment {
	return warning.AppendSegments(segments, si.SIB6, si.SIB7, si.SIB8)
}

// IndicationOf reads the eight bits of a Short Message (TS 38.331 6.5).
func IndicationOf(bits byte) warning.Indication {
	warns := bits&pdcch.ShortMessagePWS != 0
	return warning.Indication{ETWS: warns, CMAS: warns, SIChange: bits&pdcch.ShortMessageSIChange != 0}
}
