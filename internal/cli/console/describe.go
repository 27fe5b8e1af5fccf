package console

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pwsrx/pwsrx/event"
)

// describe returns the lines for people about e, or "".
func (p *Printer) describe(e event.Event) string {
	switch e := e.(type) {
	case event.Cell:
		return p.line(e.T, "", "%s", describeCell(e))
	case event.CellLost:
		return p.line(e.T, yellow, "%s is lost", cellName(e.PCI, e.SSBHz))
	case event.SIB1:
		return p.line(e.T, "", "%s", describeSIB1(e))
	case event.ShortMessage:
		return p.line(e.T, "", "cell %d pages in frame %d, slot %d: %s", e.PCI, e.SFN, e.Slot, describeShortMessage(e))
	case event.Block:
		return p.line(e.T, "", "cell %d, frame %d, slot %d: %s %s", e.PCI, e.SFN, e.Slot, e.Kind, e.Hex)
	case event.Segment:
		total := "?"
		if e.Total > 0 {
			total = strconv.Itoa(e.Total)
		}
		return p.line(e.T, "", "%scell %d: warning %d, serial 0x%04X, is arriving: %d of %s segments",
			Marks(e.Origin, false), e.PCI, e.MessageID, e.SerialNumber, len(e.Held), total)
	case event.Alert:
		return p.alert(e, "")
	case event.Heard:
		return p.line(e.T, "", "%salert %s is also heard in %s", Marks(e.Origin, false), e.ID, cellName(e.PCI, e.SSBHz))
	case event.Finding:
		return p.finding(e)
	case event.Status:
		return p.status(e)
	case event.Summary:
		return p.summary(e)
	}
	return ""
}

func megahertz(hz int64) string {
	return strconv.FormatFloat(float64(hz)/1e6, 'f', -1, 64) + " MHz"
}

// lowestSSBHz is below every band. Under it, a frequency is an offset from an unknown centre.
const lowestSSBHz = 200e6

func cellName(pci int, ssbHz int64) string {
	switch {
	case ssbHz == 0:
		return fmt.Sprintf("cell %d", pci)
	case ssbHz < lowestSSBHz:
		return fmt.Sprintf("cell %d at %s from the centre", pci, megahertz(ssbHz))
	}
	return fmt.Sprintf("cell %d at %s", pci, megahertz(ssbHz))
}

func describeCell(c event.Cell) string {
	parts := []string{fmt.Sprintf("%d kHz", c.SCSkHz)}
	if c.GSCN != 0 {
		parts = append(parts, fmt.Sprintf("GSCN %d", c.GSCN))
	}
	parts = append(parts, fmt.Sprintf("beam %d, SNR %.1f dB, crystal %+.1f ppm", c.SSBIndex, c.SNRdB, c.PPM))
	if !c.HasSIB1 {
		parts = append(parts, "no SIB1, so it cannot carry warnings")
	}
	return cellName(c.PCI, c.SSBHz) + ": " + strings.Join(parts, ", ")
}

func describeSIB1(s event.SIB1) string {
	parts := []string{"PLMN " + strings.Join(s.PLMNs, " ")}
	if s.TAC != nil {
		parts = append(parts, fmt.Sprintf("TAC %d", *s.TAC))
	}
	parts = append(parts, fmt.Sprintf("NCI %d", s.NCI))
	if len(s.Bands) > 0 {
		parts = append(parts, "band "+prefixed("n", s.Bands))
	}
	var sibs []int
	for _, message := range s.SI {
		sibs = append(sibs, message.SIBs...)
	}
	if len(sibs) > 0 {
		parts = append(parts, "schedules "+prefixed("SIB", sibs))
	}
	if s.Barred {
		parts = append(parts, "barred")
	}
	return fmt.Sprintf("cell %d SIB1: %s", s.PCI, strings.Join(parts, ", "))
}

func prefixed(prefix string, numbers []int) string {
	words := make([]string, len(numbers))
	for i, n := range numbers {
		words[i] = prefix + strconv.Itoa(n)
	}
	return strings.Join(words, " ")
}

func describeShortMessage(m event.ShortMessage) string {
	switch {
	case m.PWS && m.SIChange:
		return "a warning is on air, and system information will change"
	case m.PWS:
		return "a warning is on air"
	case m.SIChange:
		return "system information will change"
	}
	return "no warning and no change"
}

func (p *Printer) finding(f event.Finding) string {
	about := f.Code
	if f.PCI != nil {
		about += fmt.Sprintf(", cell %d", *f.PCI)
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
