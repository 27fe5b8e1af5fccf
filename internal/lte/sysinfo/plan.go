package sysinfo

import (
	"encoding/binary"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
)

// planOf returns what a SIB1 says of its cell and its warnings.
func planOf(sib1 *rrc.SIB1) *warning.Plan {
	first := sib1.Networks[0]
	plan := &warning.Plan{PLMNs: sib1.PLMNs(), TAC: &first.TAC, Signals: proposal.ParseSIB1(sib1.LateExtension)}
	plan.Cell = cellid.GlobalOf(plan.PLMNs, first.ECI)
	for i, message := range sib1.Messages {
		for _, sib := range message.SIBs {
			if kind, warns := warning.KindOf(cellid.LTE, sib); warns && !plan.Entries[kind].Scheduled {
				plan.Entries[kind] = warning.Entry{
					Scheduled: true, Message: i, PeriodS: float64(message.PeriodFrames) / 100, ValueTag: plan.Signals.ShortTags[kind],
				}
			}
		}
	}
	return plan
}

// segmentsOf returns the warnings of an SI message. They share its memory.
func segmentsOf(si *rrc.SystemInformation) (segments []warning.Segment) {
	for _, p := range si.SIB10 {
		segment := warning.Segment{Kind: warning.Primary, MessageID: p.MessageID, SerialNumber: p.SerialNumber, Last: true, Area: p.Area}
		binary.BigEndian.PutUint16(segment.WarningType[:], p.WarningType)
		segments = append(segments, segment)
	}
	for kind, pieces := range [...][]rrc.Segment{warning.Secondary: si.SIB11, warning.CMAS: si.SIB12} {
		for _, p := range pieces {
			segments = append(segments, warning.Segment{
				Kind: warning.Kind(kind), MessageID: p.MessageID, SerialNumber: p.SerialNumber, Number: p.Number, Last: p.Last,
				Data: p.Data, Area: p.Area, DCS: p.DCS, LateExtension: p.LateExtension,
			})
		}
	}
	return segments
}

// IndicationOf reads a PCCH message, and reports whether it has a flag. One
// without is for single phones, and a malformed one for none: both are dropped.
func IndicationOf(payload []byte) (page warning.Indication, flagged bool) {
	flags, err := rrc.ParsePaging(payload)
	return warning.Indication(flags), err == nil && flags != rrc.PagingFlags{}
}
