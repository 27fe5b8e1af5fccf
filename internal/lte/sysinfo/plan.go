package sysinfo

import (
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

// IndicationOf reads a PCCH message, and reports whether it has a flag. One
// without is for single phones, and a malformed one for none: both are dropped.
func IndicationOf(payload []byte) (page warning.Indication, flagged bool) {
	flags, err := rrc.ParsePaging(payload)
	return warning.Indication(flags), err == nil && flags != rrc.PagingFlags{}
}
