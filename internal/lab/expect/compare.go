package expect

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/pwsrx/pwsrx/event"
)

// The air has points to 22 bits and radii to 1/64 km. These allow two steps, for a CBC that truncates.
const sameDegrees, sameMetres = 2 * 360.0 / (1 << 22), 2 * 1000.0 / 64

// plain composes accents, and makes each run of white space one space.
func plain(text string) string { return strings.Join(strings.Fields(norm.NFC.String(text)), " ") }

// Differences says, a clause each, how an alert's content is not what was asked.
func (w *Warning) Differences(a event.Alert) (differences []string) {
	differs := func(format string, args ...any) { differences = append(differences, fmt.Sprintf(format, args...)) }
	if !allows(w.SIB, a.SIB) {
		differs("it is in another SIB")
	}
	if !allows(w.MessageID, a.MessageID) {
		differs("its identifier is not %d", *w.MessageID)
	}
	if !allows(w.SerialNumber, a.SerialNumber) {
		differs("its serial is not 0x%04X", *w.SerialNumber)
	}
	if !w.allowsText(a) {
		differs("%s", textDifference(plain(a.Text), w.wording()))
	}
	if w.Language != "" && !strings.EqualFold(w.Language, a.Language) && (a.Language != "" || !w.fromCAP) {
		differs("its language is %q, not %q", cmp.Or(a.Language, "unspecified"), w.Language)
	}
	if w.DCS != nil && (a.DCS == nil || *a.DCS != *w.DCS) {
		differs("its coding scheme is not 0x%02X", *w.DCS)
	}
	if difference := w.areaDifference(*cmp.Or(a.Area, &event.Area{})); difference != "" {
		differs("%s", difference)
	}
	return differences
}

func allows(asked *int, value int) bool { return asked == nil || *asked == value }

// Allows reports whether a warning of which only this is known may be the one that was asked.
func (w *Warning) Allows(sib, messageID, serialNumber int) bool {
	return allows(w.SIB, sib) && allows(w.MessageID, messageID) && allows(w.SerialNumber, serialNumber)
}

// Resembles reports whether an alert is likely this warning, sent wrongly, and not another.
func (w *Warning) Resembles(a event.Alert) bool {
	return allows(w.MessageID, a.MessageID) || w.wording() != "" && w.allowsText(a)
}

// In reports whether a cell may send the warning.
func (w *Warning) In(pci int) bool { return w.Cells == nil || slices.Contains(w.Cells, pci) }

func (w *Warning) allowsText(a event.Alert) bool {
	text := plain(a.Text)
	if w.fromCAP {
		text = cmp.Or(text, a.WarningType) // as `pwsrx export` describes a primary notification
		holds := func(body string) bool { return strings.Contains(text, body) }
		return w.bodies == nil || slices.ContainsFunc(w.bodies, holds) || text != "" && text == w.headline
	}
	return (w.Text == nil || *w.Text == text) && strings.Contains(text, w.TextContains)
}

// wording returns the text that was asked, or a part of it, or "".
func (w *Warning) wording() string {
	switch {
	case w.Text != nil:
		return *w.Text
	case len(w.bodies) > 0:
		return w.bodies[0]
	}
	return w.TextContains
}

// textDifference quotes both texts from a little before where they part.
func textDifference(heard, asked string) string {
	const lead = 20
	a, b, same := []rune(heard), []rune(asked), 0
	for same < min(len(a), len(b)) && a[same] == b[same] {
		same++
	}
	if same <= lead {
		return fmt.Sprintf("its text is %.60q, not %.60q", heard, asked)
	}
	return fmt.Sprintf("from character %d its text is %.60q, not %.60q", same-lead+1, string(a[same-lead:]), string(b[same-lead:]))
}

// areaDifference takes the shapes in any order.
func (w *Warning) areaDifference(heard event.Area) string {
	switch none := len(heard.Polygons)+len(heard.Circles) == 0; {
	case w.Polygons == nil && w.Circles == nil, none && w.fromCAP:
		return ""
	case len(heard.Polygons) != len(w.Polygons) || len(heard.Circles) != len(w.Circles):
		return fmt.Sprintf("the polygons and circles of its area number %d and %d, not %d and %d", len(heard.Polygons), len(heard.Circles), len(w.Polygons), len(w.Circles))
	}
	for i, asked := range w.Polygons {
		if !slices.ContainsFunc(heard.Polygons, func(p [][2]float64) bool { return samePolygon(p, asked) }) {
			return fmt.Sprintf("its area lacks polygon %d", i+1)
		}
	}
	for i, asked := range w.Circles {
		if !slices.ContainsFunc(heard.Circles, func(c event.Circle) bool {
			return samePoint([2]float64{c.Lat, c.Lon}, []float64{asked.Lat, asked.Lon}) && math.Abs(c.RadiusM-asked.RadiusM) <= sameMetres
		}) {
			return fmt.Sprintf("its area lacks circle %d", i+1)
		}
	}
	return ""
}

func samePoint(a [2]float64, b []float64) bool {
	return math.Abs(a[0]-b[0]) <= sameDegrees && math.Abs(math.Remainder(a[1]-b[1], 360)) <= sameDegrees
}

// samePolygon lets each repeat its first point at the end, start at any point, and run either way.
func samePolygon(heard [][2]float64, asked [][]float64) bool {
	if last := len(heard) - 1; last > 0 && samePoint(heard[0], heard[last][:]) {
		heard = heard[:last]
	}
	if last := len(asked) - 1; samePoint([2]float64(asked[0]), asked[last]) {
		asked = asked[:last]
	}
	n := len(asked)
	for start := 0; start < n && len(heard) == n; start++ {
		for _, step := range []int{1, n - 1} {
			same := 0
			for same < n && samePoint(heard[(start+same*step)%n], asked[same]) {
				same++
			}
			if same == n {
				return true
			}
		}
	}
	return false
}

// Name returns the words by which a finding refers to the warning at an index of its List.
func (w *Warning) Name(index int) string {
	name := fmt.Sprint("expected warning ", index+1)
	switch {
	case w.MessageID != nil:
		return fmt.Sprintf("%s (identifier %d)", name, *w.MessageID)
	case w.wording() != "":
		return fmt.Sprintf("%s (%.30q)", name, w.wording())
	}
	return name
}
