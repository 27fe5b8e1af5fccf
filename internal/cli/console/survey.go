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

// Write prints the table, or why there is none.
func (s *Survey) Write(out io.Writer) error {
	if len(s.cells) == 0 {
		_, err := fmt.Fprintln(out, Safe(DescribeStage(cmp.Or(s.summary.Stage, event.StageSearching), s.summary.Reason)))
		return err
	}
	slices.SortFunc(s.cells, func(a, b *surveyed) int {
		return cmp.Or(cmp.Compare(a.id.Hz, b.id.Hz), cmp.Compare(a.id.RAT, b.id.RAT), cmp.Compare(a.id.PCI, b.id.PCI))
	})
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Cell\tFrequency\tChannel\tBand\tPCI\tPLMN\tSNR\tCan carry warnings")
	for _, c := range s.cells {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%d\t%s\t%.1f dB\t%s\n", c.id.RAT.Name(), megahertz(c.id.Hz), cmp.Or(c.channel, "-"),
			cmp.Or(bandNames(c.id.RAT, c.bands), "-"), c.id.PCI, Safe(cmp.Or(strings.Join(c.plmns, " "), "-")), c.snrDB, Safe(s.canWarn(c)))
	}
	return table.Flush()
}

func (s *Survey) canWarn(c *surveyed) string {
	switch {
	case c.nonStandalone:
		return "no: it is non-standalone, so warnings come on LTE"
	case c.barred:
		return "yes, but it is barred to phones"
	case c.sib1Read:
		return "yes"
	}
	for _, state := range s.summary.Cells {
		if cellid.OfState(state).Same(c.id) && state.Reason != "" {
			return "not known: " + state.Reason
		}
	}
	return "not known: its SIB1 was not decoded"
}
