package store

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/web"
)

// The levels of Evidence.
const (
	Corroborated = "corroborated" // heard in several cells, or by several stations
	Single       = "single"       // other cells or stations were listened to, and did not have it
	Unchecked    = "unchecked"    // there was nothing to compare it with
)

// signs is a set of the odd signs that depend on history. It is stored, so
// its values must not change.
type signs int

const (
	signNewCell signs = 1 << iota
	signSerialReused
	signFlood
)

var linkPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)[a-z]://|\bwww\.|[a-z0-9]\.[a-z]{2,12}/|` +
		`[a-z0-9]\.(com|net|org|gov|info|io|ly|app|xyz|link|top|eu|uk|jp|kr|nl|ru|cn)\b`)
})

// weigh works out the evidence for r. others says whether another cell or
// station was being listened to when it was first heard.
func weigh(r *Record, stored signs, others bool) web.Evidence {
	operators, stations := map[string]bool{}, map[string]bool{}
	testNetwork := false
	for _, s := range r.Sightings {
		if !IsUndated(s.Station) { // two such recordings may be of one receiver
			stations[s.Station] = true
		}
		if len(s.PLMNs) > 0 {
			// One cell that lists several PLMNs is still one transmitter's word.
			operators[s.PLMNs[0]] = true
		}
		testNetwork = testNetwork || slices.ContainsFunc(s.PLMNs, isTestPLMN)
	}
	e := web.Evidence{Level: Unchecked, Cells: countCells(r.Sightings), Operators: len(operators), Stations: max(len(stations), min(len(r.Sightings), 1)), OddSigns: []web.OddSign{}}
	switch {
	case e.Cells > 1 || e.Stations > 1:
		e.Level = Corroborated
	case others:
		e.Level = Single
	}
	note := func(present bool, code, message string) {
		if present {
			e.OddSigns = append(e.OddSigns, web.OddSign{Code: code, Message: message})
		}
	}
	note(stored&signNewCell != 0, "new-cell", "It came from a cell that had only just appeared.")
	note(testNetwork, "test-plmn", "It came from a test or private network.")
	note(linkPattern().MatchString(r.Text), "link", "Its text holds a link.")
	note(stored&signSerialReused != 0, "serial-reused", "Another text was heard under the same identifier and serial number.")
	note(stored&signFlood != 0, "flood", "Its cell sent an unusual number of different warnings in that hour.")
	return e
}

// isTestPLMN knows MCC 001 (tests) and 999 (private networks) of ITU-T E.212.
func isTestPLMN(plmn string) bool {
	return strings.HasPrefix(plmn, "001-") || strings.HasPrefix(plmn, "999-")
}

// countCells counts the different cells among sightings. Those with SIB1's
// identity go first, since one without could pass for any two of them.
func countCells(sightings []Sighting) (count int) {
	byPCI := map[cellid.ID][]cellid.ID{}
	for _, known := range []bool{true, false} {
		for _, s := range sightings {
			id := CellOf(s)
			pci := cellid.ID{RAT: id.RAT, PCI: id.PCI}
			if id.Known() == known && len(byPCI[pci]) < maxCellsOfAPCI && !slices.ContainsFunc(byPCI[pci], id.Same) {
				byPCI[pci] = append(byPCI[pci], id)
				count++
			}
		}
	}
	return count
}
