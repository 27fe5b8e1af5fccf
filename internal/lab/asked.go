package lab

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/lab/expect"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// expects reports whether a warning is one that the flags name.
func (c *Check) expects(w sentWarning) bool {
	return (len(c.expect.IDs) == 0 || slices.Contains(c.expect.IDs, w.MessageID)) && strings.Contains(w.Text, c.expect.Text)
}

func (c *Check) expectsSilence(cells []judged) bool {
	return c.expect.Asked != nil && len(c.expect.IDs) == 0 && c.expect.Text == "" && !slices.ContainsFunc(c.expect.Asked.Warnings, func(asked expect.Warning) bool {
		return slices.ContainsFunc(cells, func(cell judged) bool { return asked.In(cell.id.PCI) })
	})
}

// unexpected notes that something is not as it was asked. The cell may be nil.
func (c *Check) unexpected(doubt string, about *cell, format string, args ...any) {
	f := finding.New(c.endS, finding.NotAsExpected, format, args...)
	if doubt != "" {
		f.Message += "; but " + doubt
	}
	if about != nil {
		f = finding.About(about.id, f)
	}
	c.noteUnless(doubt, f)
}

func (c *Check) judgeExpectations(cells []judged) {
	doubt := doubtOfAny(cells)
	if len(cells) == 0 {
		doubt = "no cell could be read"
	}
	sending := func(wanted func(sentWarning) bool) func(judged) bool {
		return func(cell judged) bool { return slices.ContainsFunc(cell.warnings, wanted) }
	}
	for _, id := range c.expect.IDs {
		if !c.nameSilent(cells, fmt.Sprint("a warning with the identifier ", id), sending(func(w sentWarning) bool { return w.MessageID == id })) {
			c.unexpected(doubt, nil, "no warning has the identifier %d", id)
		}
	}
	if c.expect.Text != "" && !c.nameSilent(cells, "the expected text", sending(c.expects)) {
		c.unexpected(doubt, nil, "no warning%s contains %q", map[bool]string{true: " with an expected identifier"}[len(c.expect.IDs) > 0], c.expect.Text)
	}
	if c.expect.Asked != nil {
		c.judgeList(cells, doubt)
	} else if len(c.expect.IDs) == 0 && c.expect.Text == "" {
		c.nameSilent(cells, "a warning", sending(c.expects))
	}
}

// nameSilent reports whether any cell sent something, and if so names those that did not.
func (c *Check) nameSilent(cells []judged, what string, sent func(judged) bool) bool {
	sender := slices.IndexFunc(cells, sent)
	for _, cell := range cells {
		if sender >= 0 && !sent(cell) {
			f := finding.New(c.endS, finding.CellSilent, "cell %d was never heard to send %s, as cell %d did%s", cell.id.PCI, what, cells[sender].id.PCI, because(cell.doubt))
			c.noteUnless(cell.doubt, finding.About(cell.id, f))
		}
	}
	return sender >= 0
}

// judgeList holds each cell to the list: it must send what is asked of it, and nothing else.
func (c *Check) judgeList(cells []judged, doubt string) {
	list := c.expect.Asked.Warnings
	attempts := map[*cell][]bool{}
	for _, cell := range cells {
		attempts[cell.cell] = c.judgeCell(cell, list)
	}
	for i, asked := range list {
		name, early := asked.Name(i), ""
		if asked.StartS != nil && *asked.StartS+*cmp.Or(asked.ToleranceS, new(c.longestPagingCycleS())) > c.endS {
			early = fmt.Sprintf("the signal ends at %.1f s, before it is due", c.endS)
		}
		if asked.Cells == nil && !c.nameSilent(cells, name, func(cell judged) bool { return attempts[cell.cell][i] }) {
			c.unexpected(cmp.Or(doubt, early), nil, "%s was not sent whole%s", name, byCells(cells))
		}
		for _, cell := range cells {
			if slices.Contains(asked.Cells, cell.id.PCI) && !attempts[cell.cell][i] {
				c.unexpected(cmp.Or(cell.doubt, early), cell.cell, "cell %d did not send %s whole", cell.id.PCI, name)
			}
		}
		for _, pci := range slices.Compact(slices.Sorted(slices.Values(asked.Cells))) {
			if c.judges(pci) && !slices.ContainsFunc(cells, func(cell judged) bool { return cell.id.PCI == pci }) {
				c.unexpected(fmt.Sprintf("cell %d was not heard", pci), nil, "cell %d must send %s", pci, name)
			}
		}
	}
}

func byCells(cells []judged) string {
	var names []string
	for _, cell := range cells {
		names = append(names, fmt.Sprint("cell ", cell.id.PCI))
	}
	if names == nil {
		return ""
	}
	return " by " + strings.Join(names, " or ")
}

// judgeCell returns, for each warning of the list, whether the cell sent it, rightly or wrongly.
func (c *Check) judgeCell(cell judged, list []expect.Warning) (attempted []bool) {
	airings := cell.log.airings()
	sent := slices.Concat(cell.warnings, triggersOf(cell.cell, airings))
	listed, attempted := make([]bool, len(sent)), make([]bool, len(list))
	for i, asked := range list {
		var matches []sentWarning
		for j, w := range sent {
			if asked.In(cell.id.PCI) && asked.Differences(w.Alert) == nil {
				matches, listed[j], attempted[i] = append(matches, w), true, true
			}
		}
		if matches != nil {
			c.judgeTimes(cell, &asked, matches)
		}
	}
	for i, asked := range list {
		if attempted[i] || !asked.In(cell.id.PCI) {
			continue
		}
		if j := nearest(&asked, sent, listed); j >= 0 {
			listed[j], attempted[i] = true, true
			c.unexpected("", cell.cell, "%s is not %s: %s", sent[j].name(), asked.Name(i), strings.Join(asked.Differences(sent[j].Alert), "; "))
		}
	}
	for j, w := range sent {
		// An ETWS warning that is listed by its text brings its primary notification along.
		primary := slices.ContainsFunc(list, func(asked expect.Warning) bool { return asked.SIB == nil }) && w.SIB == warning.Primary.SIB()
		if !listed[j] && (!primary || !hasSecondary(w, sent, listed)) {
			c.unexpected("", cell.cell, "%s is not listed for cell %d", w.name(), cell.id.PCI)
		}
		delete(airings, warningKey{w.SIB, w.MessageID, w.SerialNumber})
	}
	c.judgeRemains(cell, list, airings)
	return attempted
}

// nearest returns the index of the unlisted warning that differs least from what was asked, or -1 if none resembles it.
func nearest(asked *expect.Warning, sent []sentWarning, listed []bool) int {
	best, fewest := -1, 0
	for j, w := range sent {
		if listed[j] || !asked.Resembles(w.Alert) {
			continue
		}
		if n := len(asked.Differences(w.Alert)); best < 0 || n < fewest || n == fewest && sent[best].Text == "" {
			best, fewest = j, n
		}
	}
	return best
}

func hasSecondary(primary sentWarning, sent []sentWarning, listed []bool) bool {
	for j, w := range sent {
		if listed[j] && w.SIB == warning.Secondary.SIB() && w.Group == primary.Group {
			return true
		}
	}
	return false
}

// triggersOf returns a cell's geo-fencing triggers, which give no alert.
func triggersOf(c *cell, airings map[warningKey]*airing) (triggers []sentWarning) {
	for _, key := range inOrder(airings) {
		if air := airings[key]; key.messageID == cbs.TriggerID {
			alert := event.Alert{RAT: string(c.id.RAT), SIB: key.sib, MessageID: key.messageID, SerialNumber: key.serialNumber, Segments: []string{""}}
			triggers = append(triggers, sentWarning{Alert: alert, startS: air.sentAt[0], sentAt: air.sentAt, periodS: air.periodS})
		}
	}
	return triggers
}

func inOrder(airings map[warningKey]*airing) []warningKey {
	return slices.SortedFunc(maps.Keys(airings), func(a, b warningKey) int {
		return cmp.Or(cmp.Compare(airings[a].sentAt[0], airings[b].sentAt[0]), a.sib-b.sib, a.messageID-b.messageID, a.serialNumber-b.serialNumber)
	})
}

// judgeRemains holds against a cell the pieces of warnings that are not listed, and pages where silence is expected.
func (c *Check) judgeRemains(cell judged, list []expect.Warning, pieces map[warningKey]*airing) {
	for _, key := range inOrder(pieces) {
		if !slices.ContainsFunc(list, func(asked expect.Warning) bool {
			return asked.In(cell.id.PCI) && asked.Allows(key.sib, key.messageID, key.serialNumber)
		}) {
			c.unexpected("", cell.cell, "a part of %s was sent, which is not listed for cell %d", finding.Name(cell.id.RAT, key.sib, key.messageID, key.serialNumber), cell.id.PCI)
		}
	}
	if page := slices.IndexFunc(cell.log.entries, entry.warns); page >= 0 && len(cell.warnings)+len(pieces) == 0 && c.expectsSilence([]judged{cell}) {
		c.unexpected("", cell.cell, "cell %d pages for a warning at %.2f s, and none is listed for it", cell.id.PCI, cell.log.entries[page].at.T)
	}
}
