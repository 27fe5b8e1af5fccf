package lab

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// These are the receiver's findings.
const (
	wrongBand = "wrong-band" // SIB1's band does not hold the stated frequency
	tooWeak   = "too-weak"   // for SIB1, so far
)

var (
	// opening codes say that the signal leaves the answer open.
	opening = []string{finding.SignalTooShort, finding.SignalTooWeak, finding.SignalInterrupted, finding.RadioNarrow, wrongBand}
	// deafening codes say that some of what a cell sends cannot be heard.
	deafening = []string{"coreset-outside-passband", "overload", tooWeak, finding.SIOutOfSight}
	// receptionCodes are about the radio, the file or the air, and prove no fault of the cell.
	receptionCodes = []string{
		finding.SamplesLost, finding.Interference, finding.RateWrong, "radio-overrun", "radio-slow-link", "radio-unplugged", "radio-input",
		"file-cut-short", "file-centre", "file-channels", "file-format-guessed", "file-time", "file-position", "file-rate", "file-variable",
		"off-raster", "swapped-iq", "zmq-disconnected", "zmq-silent", "zmq-uplink",
		"sib1-missing", "cell-unreadable",
	}
	// refusing codes say that no phone gets the cell's warnings, whenever it is awake.
	refusing = []string{
		finding.CellBarred, finding.CellReserved, finding.NoTrackingArea, finding.BandUnusable, finding.BandwidthUnusable, finding.NoSIB2,
		finding.WrongSearchSpace, finding.WrongDMRS, finding.WrongTimeTable, finding.WrongRV, finding.SITooLarge,
	}
)

// CanFailOn reports whether a word may stand in Expectations.FailOn.
func CanFailOn(word string) bool {
	_, ours := finding.Lookup(word)
	return ours || word == finding.Warning || slices.Contains(slices.Concat(opening, deafening, receptionCodes), word)
}

// A standing is what the findings so far say of one cell, or of all.
type standing struct {
	narrow                         bool // the radio holds only a part of the carrier
	refused, undecodable, impaired bool
	doubt                          string   // the first reason why something of it may not have been heard
	hiding                         []string // the messages that name a warning which phones do not show as they come
}

// standingOf takes nil for all cells.
func (c *Check) standingOf(about *cell) *standing {
	if c.standings[about] == nil {
		c.standings[about] = &standing{}
	}
	return c.standings[about]
}

// impaired reports whether the radio loses some of what a cell sends, however strong it is.
func (c *Check) impaired(about *cell) bool {
	return c.standingOf(about).impaired || c.standingOf(nil).impaired
}

func (s *standing) hides(w sentWarning) bool {
	name := w.name()
	return slices.ContainsFunc(s.hiding, func(message string) bool { return strings.HasPrefix(message, name) })
}

func (s *standing) follow(f event.Finding) {
	s.narrow = s.narrow || f.Code == finding.RadioNarrow
	switch {
	case slices.Contains(refusing, f.Code):
		s.refused = true
	case f.Code == finding.SIUndecodable:
		s.undecodable = true
	case slices.Contains(deafening, f.Code):
		s.doubt, s.impaired = cmp.Or(s.doubt, f.Message), s.impaired || f.Code != tooWeak
	case slices.Contains(opening, f.Code) && f.Code != wrongBand:
		s.doubt = cmp.Or(s.doubt, f.Message)
	case slices.Contains([]string{finding.IdentifierHidden, finding.IdentifierIgnored, finding.LanguageDependent, finding.LanguageFiltered}, f.Code):
		s.hiding = append(s.hiding, f.Message)
	}
}

func (c *Check) note(f event.Finding) { c.noteUnless("", f) }

// noteUnless passes a finding on, and weighs it. An error of the broadcast fails the check, and so
// does what FailOn names. With a doubt, or if it is the reception's doing, it leaves the answer open.
func (c *Check) noteUnless(doubt string, f event.Finding) {
	var about *cell
	if f.PCI != nil {
		about = c.find(cellid.RAT(f.RAT), *f.PCI, f.SSBHz)
	}
	if c.impaired(about) && (finding.OnWeakSignal(f).Code != f.Code || f.Code == finding.SIUndecodable) {
		heard := f
		f = finding.New(f.T, finding.SignalTooWeak, "the signal is overloaded or cut off, which hides the cell's faults among the receiver's losses; as heard, %s", f.Message)
		f.RAT, f.PCI, f.SSBHz, f.Fix = heard.RAT, heard.PCI, heard.SSBHz, "Mend the reception as the earlier finding says."
	}
	kind, ours := finding.Lookup(f.Code)
	if ours {
		f.Level = kind.Level // a monitor is milder about some
	}
	c.standingOf(about).follow(f)
	c.found++
	if f.Stamp == (event.Stamp{}) {
		f.Stamp = c.stamps.at(f.T)
	}
	c.emit(f)

	fatal := ours && f.Level == finding.Error || slices.Contains(c.expect.FailOn, f.Code) ||
		f.Level != finding.Note && slices.Contains(c.expect.FailOn, finding.Warning)
	opens := slices.Contains(opening, f.Code)
	if opens || !ours || slices.Contains(receptionCodes, f.Code) {
		doubt = f.Message
	}
	if fatal && !slices.Contains(c.verdict.Errors, f.Code) {
		c.verdict.Errors = append(c.verdict.Errors, f.Code)
	}
	if fatal || opens {
		c.faulty = c.faulty || doubt == ""
		c.doubt(doubt)
	}
}

// doubt keeps the check from passing, unless the reason is "".
func (c *Check) doubt(reason string) {
	const mostReasons = 3
	if reason != "" && len(c.doubts) < mostReasons && !slices.Contains(c.doubts, reason) {
		c.doubts = append(c.doubts, reason)
	}
}

// conclude lets a fault outweigh any doubt.
func (c *Check) conclude() event.Verdict {
	v := c.verdict
	v.Stamp = c.stamps.at(c.endS)
	v.T, v.Pass, v.Inconclusive = c.endS, !c.faulty && len(c.doubts) == 0, !c.faulty && len(c.doubts) > 0
	if v.Inconclusive {
		v.Reason = strings.Join(c.doubts, "; and ")
	}
	return v
}

// doubtOf reads the Log of one cell. It says why the cell may have sent something that was not heard, or returns "".
func (c *Check) doubtOf(log *Log) string {
	cell, plan := log.cells[0], log.lastPlan()
	if doubt := cmp.Or(c.standingOf(cell).doubt, c.standingOf(nil).doubt); doubt != "" {
		return doubt
	}
	if len(log.entries) == 0 {
		return "no cell was heard"
	}
	// A cell needs this long to show its SIB1, or a warning that it sends.
	neededS, fromS, toS := 2*longestSIB1PeriodS, log.entries[0].at.T, c.endS
	if plan != nil {
		neededS = max(plan.PagingCycleS(), 2*plan.LongestPeriodS())
	}
	if last := log.entries[len(log.entries)-1]; last.kind == lost {
		toS = last.at.T
	}
	toll := cell.gaps.Between(fromS, toS)
	switch {
	case cell.weak():
		return fmt.Sprintf("the signal of cell %d is too weak to tell what it did not send", cell.id.PCI)
	case c.endS-toS > neededS:
		return fmt.Sprintf("cell %d was lost at %.1f s of %.1f s", cell.id.PCI, toS, c.endS)
	case toS-fromS < neededS:
		return fmt.Sprintf("cell %d was heard for only %.2f s, and it takes %.2f s to tell what it does not send", cell.id.PCI, toS-fromS, neededS)
	case plan == nil && toll.Hides(toS-fromS, longestSIB1PeriodS), plan != nil && plan.HidesPaging(cell.gaps, fromS, toS):
		return fmt.Sprintf("the signal of cell %d has gaps that may hold what was not heard", cell.id.PCI)
	}
	return ""
}

func doubtOfAny(cells []judged) (doubt string) {
	for _, cell := range cells {
		doubt = cmp.Or(doubt, cell.doubt)
	}
	return doubt
}
