package console

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/radio"
)

// Marks returns what must stand before anything that is not a real, live warning.
func Marks(origin string, test bool) string {
	var marked string
	if origin != string(radio.Air) {
		marked = "[" + strings.ToUpper(cmp.Or(origin, "unknown origin")) + "] "
	}
	if test {
		marked += "[TEST] "
	}
	return marked
}

// alert returns a block. Each line of the text stands behind a bar, so that
// none can pass for a line of ours.
func (p *Printer) alert(a event.Alert, remark string) string {
	style := cyan
	if a.Origin == string(radio.Air) && !a.Test {
		style = cmp.Or(map[string]string{"extreme": red, "severe": red}[a.Severity], yellow)
	}
	title := Marks(a.Origin, a.Test) + cmp.Or(a.Name, "Warning")
	if details := nonEmpty(a.System, a.Severity, a.Language, remark); details != "" {
		title += " (" + details + ")"
	}
	var block strings.Builder
	block.WriteString("\n" + p.line(a.T, style, "ALERT %s", title))
	for _, line := range Lines(alertText(a)) {
		block.WriteString("  " + p.paint(style, "|") + " " + p.paint(bold, line) + "\n")
	}
	for _, fact := range alertFacts(a) {
		block.WriteString("  " + Safe(fact) + "\n")
	}
	return block.String() + "\n"
}

func alertText(a event.Alert) string {
	if a.Text == "" && a.WarningType != "" {
		return "Primary notification: " + a.WarningType
	}
	return cmp.Or(a.Text, "(no text)")
}

func alertFacts(a event.Alert) []string {
	cell := cellid.Of(a)
	source := fmt.Sprintf("%s, identifier %d, serial 0x%04X, %s", cell.RAT.SIBName(a.SIB), a.MessageID, a.SerialNumber, cellAt(cell))
	if len(a.PLMNs) > 0 {
		source += ", PLMN " + strings.Join(a.PLMNs, " ")
	}
	facts := []string{source + ", id " + a.ID}
	if heard := TimeAndPlace(a.Stamp); heard != "" {
		facts = append(facts, "Heard "+heard+".")
	}
	if a.Replaces != "" {
		facts = append(facts, "It updates alert "+a.Replaces+".")
	}
	if a.Area != nil {
		facts = append(facts, "Area: "+describeArea(*a.Area, a.Inside))
	}
	if len(a.Defects) > 0 {
		facts = append(facts, "Malformed: "+strings.Join(a.Defects, ", "))
		for i, segment := range a.Segments {
			facts = append(facts, fmt.Sprintf("Segment %d: %s", i, segment))
		}
	}
	return facts
}

func describeArea(area event.Area, inside *bool) string {
	var parts []string
	for _, polygon := range area.Polygons {
		if len(polygon) > 0 {
			parts = append(parts, fmt.Sprintf("a polygon of %s from %.4f,%.4f", count(len(polygon), "point"), polygon[0][0], polygon[0][1]))
		}
	}
	for _, c := range area.Circles {
		parts = append(parts, fmt.Sprintf("%.1f km around %.4f,%.4f", c.RadiusM/1000, c.Lat, c.Lon))
	}
	if inside != nil {
		parts = append(parts, map[bool]string{true: "your location is inside", false: "your location is outside"}[*inside])
	}
	return cmp.Or(strings.Join(parts, "; "), "no shape")
}

// nonEmpty joins the words that say something.
func nonEmpty(words ...string) string {
	var kept []string
	for _, word := range words {
		if word != "" && word != "unknown" {
			kept = append(kept, word)
		}
	}
	return strings.Join(kept, ", ")
}
