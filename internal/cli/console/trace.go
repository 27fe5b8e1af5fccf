package console

import (
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

// pagingGapS is half as much again as the longest paging cycle. After such a
// silence a cell's paging starts anew.
const pagingGapS = 1.5 * 2.56

// A page is a Short Message of NR, or the flags of a Paging message of LTE.
type page struct {
	t                    float64
	cell                 cellid.ID
	etws, cmas, siChange bool
}

// lastPages undoes the receiver's trace, which the web page and a capture need and
// a terminal does not. It holds the last page of each cell that is paging.
type lastPages []page

// onlyForTrace says whether e is a block, a gap, or a page that only repeats.
func (last *lastPages) onlyForTrace(e event.Event) bool {
	switch e := e.(type) {
	case event.Block, event.LTEBlock, event.Gap:
		return true
	case event.ShortMessage:
		return last.repeats(page{e.T, cellid.Of(e), e.PWS, e.PWS, e.SIChange})
	case event.LTEPaging:
		return last.repeats(page{e.T, cellid.Of(e), e.ETWS, e.CMAS, e.SIChange})
	}
	return false
}

func (last *lastPages) repeats(p page) bool {
	*last = slices.DeleteFunc(*last, func(old page) bool { return p.t-old.t > pagingGapS })
	i := slices.IndexFunc(*last, func(old page) bool { return old.cell.Same(p.cell) })
	if i < 0 {
		*last = append(*last, p)
		return false
	}
	old := (*last)[i]
	(*last)[i] = p
	return old.etws == p.etws && old.cmas == p.cmas && old.siChange == p.siChange
}

func describeDCI(d event.DCI) string {
	return when(d.Level > 0, fmt.Sprintf(" (DCI 1_0 in symbol %d, level %d from CCE %d: frequency %d, time %d, MCS %d, RV %d; %s%s in symbols %d to %d)",
		d.Symbol, d.Level, d.FirstCCE, d.Frequency, d.Time, d.MCS, d.RV, count(d.RBs, "RB"), when(d.Interleaved, ", interleaved,"), d.FirstSymbol, d.FirstSymbol+d.Symbols-1))
}

func describeLTEDCI(d event.LTEDCI) string {
	return when(d.Level > 0, fmt.Sprintf(" (DCI %s, level %d from CCE %d: %s from %d%s, RV %d)",
		d.Format, d.Level, d.FirstCCE, count(d.RBs, "VRB"), d.FirstVRB, when(d.Distributed, ", distributed"), d.RV))
}
