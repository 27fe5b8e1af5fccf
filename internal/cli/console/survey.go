package console

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/pwsrx/pwsrx/event"
)

// A Survey gathers the cells of a scan into a table. Its zero value is empty.
type Survey struct {
	cells   []surveyed
	summary event.Summary
}

type surveyed struct {
	event.Cell
	sib1 *event.SIB1
}

// rasterSlackHz covers the correction of a cell's frequency by one raster point.
const rasterSlackHz = 250e3

func (s *Survey) find(pci int, ssbHz int64) int {
	return slices.IndexFunc(s.cells, func(c surveyed) bool {
		return c.PCI == pci && max(c.SSBHz-ssbHz, ssbHz-c.SSBHz) <= rasterSlackHz
	})
}

// Add takes note of any event.
func (s *Survey) Add(e event.Event) {
	switch e := e.(type) {
	case event.Cell:
		if i := s.find(e.PCI, e.SSBHz); i >= 0 {
			s.cells[i].Cell = e
		} else {
			s.cells = append(s.cells, surveyed{Cell: e})
		}
	case event.SIB1:
		if i := s.find(e.PCI, e.SSBHz); i >= 0 {
			s.cells[i].sib1 = &e
		}
	case event.Summary:
		s.summary = e
	}
}

// Write prints the table, or why there is none.
func (s *Survey) Write(out io.Writer) error {
	if len(s.cells) == 0 {
		_, err := fmt.Fprintln(out, Safe(DescribeStage(cmp.Or(s.summary.Stage, event.StageSearching), s.summary.Reason)))
		return err
	}
	slices.SortFunc(s.cells, func(a, b surveyed) int { return cmp.Or(cmp.Compare(a.SSBHz, b.SSBHz), cmp.Compare(a.PCI, b.PCI)) })
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "SSB frequency\tGSCN\tBand\tPCI\tPLMN\tSNR\tCan carry warnings")
	for _, c := range s.cells {
		gscn, band, plmns := "-", "-", "-"
		if c.GSCN != 0 {
			gscn = strconv.Itoa(c.GSCN)
		}
		if c.Band != 0 {
			band = prefixed("n", []int{c.Band})
		}
		if c.sib1 != nil {
			band, plmns = cmp.Or(prefixed("n", c.sib1.Bands), band), strings.Join(c.sib1.PLMNs, " ")
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%s\t%.1f dB\t%s\n", megahertz(c.SSBHz), gscn, band, c.PCI, Safe(plmns), c.SNRdB, Safe(s.canWarn(c)))
	}
	return table.Flush()
}

func (s *Survey) canWarn(c surveyed) string {
	switch {
	case !c.HasSIB1:
		return "no: it has no SIB1 (non-standalone)"
	case c.sib1 != nil && c.sib1.Barred:
		return "yes, but it is barred to phones"
	case c.sib1 != nil:
		return "yes"
	}
	for _, state := range s.summary.Cells {
		if state.PCI == c.PCI && state.SSBHz == c.SSBHz && state.Reason != "" {
			return "not known: " + state.Reason
		}
	}
	return "not known: its SIB1 was not decoded"
}
