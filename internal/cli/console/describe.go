package console

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

// describe returns the lines for people about e, or "".
func (p *Printer) describe(e event.Event) string {
	cell := cellid.Of(e)
	switch e := e.(type) {
	case event.Cell:
		return p.line(e.T, "", "%s: %s", cellAt(cell), describeCell(e))
	case event.LTECell:
		return p.line(e.T, "", "%s: %s", cellAt(cell), describeLTECell(e))
	case event.CellLost:
		return p.line(e.T, yellow, "%s is lost", cellAt(cell))
	case event.SIB1:
		return p.line(e.T, "", "%s SIB1: %s", cell.Name(), describeSIB1(e))
	case event.LTESIB1:
		return p.line(e.T, "", "%s SIB1: %s", cell.Name(), describeLTESIB1(e))
	case event.ShortMessage:
		return p.line(e.T, "", "%s pages in frame %d, slot %d: %s", cell.Name(), e.SFN, e.Slot, describePage(when(e.PWS, "a warning is on air"), e.SIChange))
	case event.LTEPaging:
		return p.line(e.T, "", "%s pages in frame %d, subframe %d: %s", cell.Name(), e.SFN, e.Subframe, describePage(pagedWarning(e), e.SIChange))
	case event.Block:
		return p.line(e.T, "", "%s, frame %d, slot %d: %s %s%s", cell.Name(), e.SFN, e.Slot, e.Kind, e.Hex, describeDCI(e.DCI))
	case event.LTEBlock:
		return p.line(e.T, "", "%s, frame %d, subframe %d: %s %s%s", cell.Name(), e.SFN, e.Subframe, e.Kind, e.Hex, describeLTEDCI(e.DCI))
	case event.Gap:
		return p.line(e.T, "", "%s has a gap from %.3f s to %.3f s, in which %.3f ms are missing", cell.Name(), e.From, e.To, e.LostS*1e3)
	case event.Segment:
		total := "?"
		if e.Total > 0 {
			total = strconv.Itoa(e.Total)
		}
		return p.line(e.T, "", "%s%s: warning %d, serial 0x%04X, is arriving: %d of %s segments",
			Marks(e.Origin, false), cell.Name(), e.MessageID, e.SerialNumber, len(e.Held), total)
	case event.Alert:
		return p.alert(e, "")
	case event.Heard:
		return p.line(e.T, "", "%salert %s is also heard in %s", Marks(e.Origin, false), e.ID, cellAt(cell))
	case event.Broadcast:
		return p.broadcast(e)
	case event.Finding:
		return p.finding(e)
	case event.Status:
		return p.status(e)
	case event.Summary:
		return p.summary(e)
	}
	return ""
}

func (p *Printer) finding(f event.Finding) string {
	about := f.Code
	if f.PCI != nil {
		about += ", " + cellid.Of(f).Name()
	}
	if f.Clause != "" {
		about += ", " + f.Clause
	}
	style := map[string]string{"error": red, "warning": yellow}[f.Level]
	text := p.line(f.T, style, "%s (%s): %s", f.Level, about, f.Message)
	if f.Fix != "" {
		text += strings.Repeat(" ", len(p.stamp(f.T))) + "  to mend it: " + Safe(f.Fix) + "\n"
	}
	return text
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
