package lab

import (
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
	"github.com/pwsrx/pwsrx/pws"
)

// A Comparison is how each policy fared on one signal.
type Comparison struct {
	Policies []event.Policy

	log      *Log
	ue       pws.UE
	warnings []sentWarning
	outcomes []*outcome // as Policies
}

// Compare plays the Log to this UE under each policy in turn.
func Compare(log *Log, ue pws.UE) (*Comparison, error) {
	if err := ue.Validate(); err != nil {
		return nil, err
	}
	c := &Comparison{log: log, ue: ue}
	for _, name := range pws.Policies() {
		ue.Policy = name
		result := log.play(ue)
		if ue.Monitors() {
			c.warnings = log.warnings(result)
		}
		row := event.Policy{
			T: log.endS, Name: name, Proposal: !ue.Monitors() && name != "standard", FellBack: result.fellBack,
			MissedIDs: result.missed(c.warnings), AwakeSlots: result.awakeSlots, Slots: result.slots, SIB1Bits: c.sib1Bits(name),
		}
		row.Missed, row.Alerts = len(row.MissedIDs), len(c.warnings)-len(row.MissedIDs)
		row.LatencyS, _ = result.latencyS(c.warnings)
		if name == "standard" {
			row.AllUEs = log.crowd(ue.Capability, result.occasions, c.warnings).figures()
		}
		c.Policies, c.outcomes = append(c.Policies, row), append(c.outcomes, result)
	}
	return c, nil
}

// sib1Bits returns what a policy's signalling would add to SIB1 at most, whether or not the cell sent it.
func (c *Comparison) sib1Bits(policy string) int {
	switch policy {
	case "sib1-list":
		return proposal.ListEntryBits * min(c.mostAtOnce(), proposal.MaxListed)
	case "sib1-current":
		return proposal.CurrentBits
	case "value-tag":
		var sibs []int
		for _, w := range c.warnings {
			sibs = append(sibs, w.SIB)
		}
		slices.Sort(sibs)
		return proposal.ShortTagBits * max(len(slices.Compact(sibs)), 1)
	case "value-tag-long":
		return proposal.LongTagBits
	}
	return 0
}

// mostAtOnce returns the longest list that the cell sent or, going by what was on the air together, would have sent.
func (c *Comparison) mostAtOnce() (most int) {
	for key := range c.log.messages {
		if key.plan != nil {
			most = max(most, len(key.plan.Signals.List))
		}
	}
	for _, w := range c.warnings {
		together := map[[2]int]bool{}
		for _, other := range c.warnings {
			if other.startS <= w.startS && w.startS <= other.lastS() {
				together[[2]int{other.MessageID, other.SerialNumber}] = true
			}
		}
		most = max(most, len(together))
	}
	return most
}
