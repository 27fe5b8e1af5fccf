package export

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

func writeCSV(j *job) error {
	if j.served {
		fmt.Fprint(j.out, "\uFEFF") // a download goes to a spreadsheet, which needs it to see UTF-8
	}
	table := csv.NewWriter(j.out)
	if err := table.Write([]string{
		"first_heard", "last_heard", "origin", "test", "id", "sib", "message_id", "serial_number", "name", "severity",
		"language", "warning_type", "text", "replaces", "evidence", "odd_signs", "stations", "pcis", "plmns", "rats", "lte_sib", "area",
		"state", "first_page", "repeats", "period_s", "position",
	}); err != nil {
		return err
	}
	for r, err := range j.records() {
		if err == nil {
			err = table.Write(row(r))
		}
		if err != nil {
			return err
		}
	}
	table.Flush()
	return table.Error()
}

func row(r store.Record) []string {
	var stations []string
	lteSIB := ""
	if slices.Contains(technologies(r), string(cellid.LTE)) {
		lteSIB = fmt.Sprint(cellid.LTE.SIBNumber(r.SIB))
	}
	for _, s := range r.Sightings {
		stations = append(stations, s.Station)
	}
	pcis, plmns := pairedCells(r.Sightings)
	values := []any{
		r.FirstHeard.Format(time.RFC3339), r.LastHeard.Format(time.RFC3339), r.Origin, r.Test, r.ID, r.SIB, r.MessageID, r.SerialNumber, r.Name, r.Severity,
		r.Language, r.WarningType, r.Text, r.Replaces, r.Evidence.Level, distinct(signCodes(r)), distinct(stations), pcis, plmns,
		strings.Join(technologies(r), " "), lteSIB, wellKnownText(geometryOf(r.Area)),
	}
	values = append(append(values, broadcastValues(r.Sightings)...), firstPosition(r.Sightings))
	cells := make([]string, len(values))
	for i, value := range values {
		cells[i] = SpreadsheetText(fmt.Sprint(value))
	}
	return cells
}

// broadcastValues sums up how the cells sent an alert: its state, its first page, and the
// repeats and period in the cell that was heard most. Each is "" if it is not known.
func broadcastValues(sightings []store.Sighting) []any {
	// It has ended only once it has in every cell.
	states := []string{"", event.BroadcastEnded, event.BroadcastNotListening, event.BroadcastOnAir}
	var (
		state     int
		firstPage time.Time
		most      store.Sighting
	)
	for _, s := range sightings {
		state = max(state, slices.Index(states, s.State))
		if !s.FirstPage.IsZero() && (firstPage.IsZero() || s.FirstPage.Before(firstPage)) {
			firstPage = s.FirstPage
		}
		if s.Repeats > most.Repeats {
			most = s
		}
	}
	known := func(is bool, value any) any {
		if is {
			return value
		}
		return ""
	}
	return []any{
		states[state], known(!firstPage.IsZero(), firstPage.Format(time.RFC3339)),
		known(most.Repeats > 0, most.Repeats), known(most.PeriodS > 0, most.PeriodS),
	}
}

// firstPosition gives the receiver's as a point, in the form of wellKnownText.
func firstPosition(sightings []store.Sighting) string {
	for _, s := range sightings {
		if s.Position != nil {
			return fmt.Sprintf("POINT (%.5f %.5f)", s.Position[1], s.Position[0])
		}
	}
	return ""
}

// pairedCells returns two lists whose nth words belong together. A cell of several
// networks stands once for each, and those whose network is not known come last.
func pairedCells(sightings []store.Sighting) (pcis, plmns string) {
	var paired, networks, unpaired []string
	seen := map[[2]string]bool{}
	for _, s := range sightings {
		pci := fmt.Sprint(s.PCI)
		if len(s.PLMNs) == 0 {
			unpaired = append(unpaired, pci)
		}
		for _, plmn := range s.PLMNs {
			if pair := [2]string{pci, plmn}; !seen[pair] {
				seen[pair], paired, networks = true, append(paired, pci), append(networks, plmn)
			}
		}
	}
	return strings.TrimSpace(strings.Join(paired, " ") + " " + distinct(unpaired)), strings.Join(networks, " ")
}

// wellKnownText gives an area in the form in which GIS programs read one from a CSV.
func wellKnownText(g *geometry) string {
	if g == nil {
		return ""
	}
	var polygons []string
	for _, polygon := range g.Coordinates {
		var points []string
		for _, p := range polygon[0] { // an area has no holes
			points = append(points, fmt.Sprintf("%.5f %.5f", p[0], p[1]))
		}
		polygons = append(polygons, "(("+strings.Join(points, ", ")+"))")
	}
	return "MULTIPOLYGON (" + strings.Join(polygons, ", ") + ")"
}

// formulaStart finds where a spreadsheet would begin a formula: at the start of
// a cell, or, if it takes the file for one of semicolons, after one or a line break.
var formulaStart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(^|[;\n])([\pZ"]*[-=+@＝＋－＠])`)
})

// technologies returns those that carried an alert, as --rat names them.
func technologies(r store.Record) (rats []string) {
	for _, s := range r.Sightings {
		rats = append(rats, cmp.Or(s.RAT, "nr"))
	}
	slices.Sort(rats)
	return slices.Compact(rats)
}

func signCodes(r store.Record) (codes []string) {
	for _, sign := range r.Evidence.OddSigns {
		codes = append(codes, sign.Code)
	}
	return codes
}

func distinct(words []string) string {
	slices.Sort(words)
	return strings.Join(slices.Compact(words), " ")
}
