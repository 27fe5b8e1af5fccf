package console

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// A Survey gathers the cells of a scan into a table. Its zero value is empty.
type Survey struct {
	cells   []*surveyed
	summary event.Summary
}

type surveyed struct {
	id            cellid.ID
	channel       string
	bands         []int // SIB1's, or until then the likeliest
	snrDB         float64
	nonStandalone bool

	sib1Read, barred bool
	plmns            []string
	shunned          string // why else phones do not use it
}

// Add takes note of any event.
func (s *Survey) Add(e event.Event) {
	switch e := e.(type) {
	case event.Cell:
		s.addMIB(cellid.Of(e), gscnName(e), e.Band, e.SNRdB).nonStandalone = !e.HasSIB1
	case event.LTECell:
		s.addMIB(cellid.Of(e), earfcnName(e), e.Band, e.SNRdB)
	case event.SIB1:
		s.addSIB1(cellid.Of(e), e.PLMNs, e.Bands, e.Barred)
	case event.LTESIB1:
		s.addSIB1(cellid.Of(e), e.PLMNs, e.Bands, e.Barred)
	case event.Finding:
		s.addFinding(e)
	case event.Summary:
		s.summary = e
	}
}

// find returns the row of a PCI and frequency, which shows the latest SIB1 there.
func (s *Survey) find(id cellid.ID) *surveyed {
	if i := slices.IndexFunc(s.cells, func(c *surveyed) bool { return c.id.Same(id) }); i >= 0 {
		return s.cells[i]
	}
	return nil
}

func (s *Survey) addMIB(id cellid.ID, channel string, band int, snrDB float64) *surveyed {
	c := s.find(id)
	if c == nil {
		c = new(surveyed)
		s.cells = append(s.cells, c)
	}
	c.id, c.channel, c.snrDB = id, channel, snrDB
	if !c.sib1Read && band != 0 {
		c.bands = []int{band}
	}
	return c
}

func (s *Survey) addSIB1(id cellid.ID, plmns []string, bands []int, barred bool) {
	if c := s.find(id); c != nil {
		c.sib1Read, c.plmns, c.barred = true, plmns, barred
		if len(bands) > 0 {
			c.bands = bands
		}
	}
}

func (s *Survey) addFinding(f event.Finding) {
	why := map[string]string{finding.CellBarred: "it is barred", finding.CellReserved: "it is reserved", finding.NoTrackingArea: "it has no tracking area"}[f.Code]
	if why == "" || f.PCI == nil {
		return
	}
	if c := s.find(cellid.ID{RAT: cellid.RAT(f.RAT), PCI: *f.PCI, Hz: f.SSBHz}); c != nil {
		c.shunned = cmp.Or(c.shunned, why)
	}
}

// Write prints the table, or why there is none.
func (s *Survey) Write(out io.Writer) error {
	if len(s.cells) == 0 {
		_, err := fmt.Fprintln(out, Safe(DescribeStage(cmp.Or(s.summary.Stage, event.StageSearching), s.summary.Reason)))
		return err
	}
	slices.SortFunc(s.cells, func(a, b *surveyed) int {
		return cmp.Or(cmp.Compare(a.id.Hz, b.id.Hz), cmp.Compare(a.id.RAT, b.id.RAT), cmp.Compare(a.id.PCI, b.id.PCI))
	})
	s.dropAliases()
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Cell\tFrequency\tChannel\tBand\tPCI\tPLMN\tSNR\tCan carry warnings")
	for _, c := range s.cells {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%s\t%.1f dB\t%s\n", c.id.RAT.Name(), megahertz(c.id.Hz), cmp.Or(c.channel, "-"),
			cmp.Or(bandNames(c.id.RAT, c.bands), "-"), c.id.PCI, Safe(cmp.Or(strings.Join(c.plmns, " "), "-")), c.snrDB, Safe(s.canWarn(c)))
	}
	return table.Flush()
}

// stateOf returns what the summary says of a row. Its frequency counts, since an alias has the identity of its cell.
func (s *Survey) stateOf(c *surveyed) event.CellState {
	for _, state := range s.summary.Cells {
		if id := cellid.OfState(state); c.id.Same(cellid.ID{RAT: id.RAT, PCI: id.PCI, Hz: id.Hz}) {
			return state
		}
	}
	return event.CellState{}
}

// dropAliases leaves out each cell that was not found again, if it was found at another frequency.
func (s *Survey) dropAliases() {
	all := slices.Clone(s.cells)
	s.cells = slices.DeleteFunc(s.cells, func(c *surveyed) bool {
		return s.stateOf(c).Lost && slices.ContainsFunc(all, func(other *surveyed) bool {
			return other.id.RAT == c.id.RAT && other.id.PCI == c.id.PCI && !s.stateOf(other).Lost
		})
	})
}

func (s *Survey) canWarn(c *surveyed) string {
	state := s.stateOf(c)
	switch {
	case state.Lost && state.Reason != "":
		return "not known: " + state.Reason
	case c.nonStandalone:
		return "no: it is non-standalone, so warnings come on LTE"
	case c.barred:
		return "yes, but it is barred to phones"
	case c.shunned != "":
		return "unlikely: phones do not use it, since " + c.shunned
	case c.sib1Read:
		return "yes"
	}
	return "not known: " + cmp.Or(state.Reason, "its SIB1 was not decoded")
}
