package store

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// Evidence is what can be said for and against an alert. It is never a
// verdict: broadcasts carry no signature.
type Evidence struct {
	Level     string    `json:"level"`
	Cells     int       `json:"cells"`
	Operators int       `json:"operators"`
	Stations  int       `json:"stations"`
	OddSigns  []OddSign `json:"odd_signs"`
}

// The levels of Evidence.
const (
	Corroborated = "corroborated" // heard in several cells, or by several stations
	Single       = "single"       // other cells or stations were listened to, and did not have it
	Unchecked    = "unchecked"    // there was nothing to compare it with
)

// An OddSign is a reason to look twice at an alert.
type OddSign struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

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
func weigh(r *Record, stored signs, others bool) Evidence {
	type cellName struct {
		pci        int
		ssbHz, nci int64
	}
	cells, operators, stations := map[cellName]bool{}, map[string]bool{}, map[string]bool{}
	testNetwork := false
	for _, s := range r.Sightings {
		cells[cellName{s.PCI, s.SSBHz, s.NCI}] = true
		stations[s.Station] = true
		if len(s.PLMNs) > 0 {
			// One cell that lists several PLMNs is still one transmitter's word.
			operators[s.PLMNs[0]] = true
		}
		testNetwork = testNetwork || slices.ContainsFunc(s.PLMNs, isTestPLMN)
	}
	e := Evidence{Level: Unchecked, Cells: len(cells), Operators: len(operators), Stations: len(stations), OddSigns: []OddSign{}}
	switch {
	case e.Cells > 1 || e.Stations > 1:
		e.Level = Corroborated
	case others:
		e.Level = Single
	}
	note := func(present bool, code, message string) {
		if present {
			e.OddSigns = append(e.OddSigns, OddSign{code, message})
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

// Weigh works out the evidence for a record that is in no history.
func (r *Record) Weigh() { r.Evidence = weigh(r, 0, false) }
