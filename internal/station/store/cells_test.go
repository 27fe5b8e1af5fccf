package store

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func TestOnlyAnotherCellCorroborates(t *testing.T) {
	for name, c := range map[string]struct {
		station string
		change  func(*event.Alert)
		want    string
	}{
		"under another --freq":       {"home", func(a *event.Alert) { a.SSBHz += 7_200_000 }, "1 sightings, 1 cells, unchecked"},
		"before its SIB1":            {"home", func(a *event.Alert) { a.PLMNs, a.NCI = nil, 0 }, "1 sightings, 1 cells, unchecked"},
		"from another station":       {"hill", func(a *event.Alert) { a.SSBHz += 100_000 }, "2 sightings, 1 cells, corroborated"},
		"another NCI":                {"home", func(a *event.Alert) { a.NCI++ }, "2 sightings, 2 cells, corroborated"},
		"another operator's numbers": {"home", func(a *event.Alert) { a.PLMNs = []string{"262-02"} }, "2 sightings, 2 cells, corroborated"},
		"LTE with the same numbers":  {"home", func(a *event.Alert) { a.RAT = "lte" }, "2 sightings, 2 cells, corroborated"},
	} {
		s, again := inMemory(t, Options{}), Alert(1)
		add(t, s, report(again, noon))
		c.change(&again)
		outcome := add(t, s, Report{Stamp: Stamp{Origin: "air", Station: c.station, Time: noon.Add(time.Second)}, Alert: again})
		r := Must(s.Alert(t.Context(), "", again.ID))
		got := fmt.Sprintf("%d sightings, %d cells, %s", len(r.Sightings), r.Evidence.Cells, r.Evidence.Level)
		if got != c.want || outcome.New || outcome.Sighted != (len(r.Sightings) == 2) || r.Sightings[len(r.Sightings)-1].RAT != again.RAT {
			t.Errorf("%s: %s; %+v", name, got, outcome)
		}
	}
}

func TestEachCellOfADriveKeepsItsOwnRow(t *testing.T) {
	s := inMemory(t, Options{})
	for _, step := range []struct {
		what      string
		minute    int
		hz, nci   int64
		mib, want string
	}{
		{"the first cell", 1, 780e6, 1, "a1", "1 a1 1-1"},
		{"another with its PCI and frequency", 2, 780e6, 2, "b1", "2 b1 2-2, 1 a1 1-1"},
		{"back at the first", 3, 780e6, 1, "a2", "1 a2 1-3, 2 b1 2-2"},
		{"the second under another --freq", 4, 790e6, 2, "b2", "2 b2 2-4, 1 a2 1-3"},
		{"a new identity with no new MIB", 5, 790e6, 3, "", "3 b2 5-5, 2 b2 2-4, 1 a2 1-3"},
	} {
		at := Stamp{Origin: "air", Station: "home", Time: noon.Add(time.Duration(step.minute) * time.Minute)}
		if step.mib != "" {
			save(t, s, MIBNote(at, event.Cell{PCI: 7, SSBHz: step.hz, MIBHex: step.mib}), MIBNote(at, event.LTECell{PCI: 7, CentreHz: 780e6, PRBs: 50}))
		}
		save(t, s, SIB1Note(at, event.SIB1{PCI: 7, SSBHz: step.hz, PLMNs: []string{"001-01"}, NCI: step.nci}))
		var got []string
		for _, c := range Must(s.Cells(t.Context(), cellid.NR, Query{})) {
			got = append(got, fmt.Sprintf("%d %s %d-%d", c.ID.Cell, c.MIB.(event.Cell).MIBHex, c.FirstHeard.Minute(), c.LastHeard.Minute()))
		}
		if strings.Join(got, ", ") != step.want {
			t.Errorf("%s: got %q, want %q", step.what, got, step.want)
		}
	}
	if lte := Must(s.Cells(t.Context(), cellid.LTE, Query{})); len(lte) != 1 || lte[0].MIB.(event.LTECell).PRBs != 50 || lte[0].SIB1 != nil {
		t.Errorf("the LTE cell beside them: %+v", lte)
	}
}

func TestFindingsOfTwoCellsStayApart(t *testing.T) {
	s := inMemory(t, Options{})
	for i, cell := range []cellid.ID{{Hz: 780e6}, {Hz: 780.1e6}, {Hz: 787.2e6}, {RAT: cellid.LTE, Hz: 780e6}} {
		save(t, s, FindingNote(Stamp{Origin: "air", Station: "home", Time: noon.Add(time.Duration(i) * time.Second)},
			event.Finding{Code: "barred", PCI: new(7), SSBHz: cell.Hz, RAT: string(cell.RAT)}))
	}
	if got := Must(s.Findings(t.Context(), Query{})); len(got) != 3 || got[2].Count != 2 || got[0].RAT != "lte" {
		t.Errorf("got %+v", got)
	}
}

func TestAFloodGainsNothingByNewIdentities(t *testing.T) {
	var c crowds
	for n := range 10 {
		a := Alert(n)
		a.NCI, a.SSBHz = int64(n), a.SSBHz+int64(n)
		if rank := c.next(report(a, noon), 0); rank != n+1 {
			t.Fatalf("alert %d has rank %d", n+1, rank)
		}
	}
}

// FuzzSearch wants any text to be found by itself, and no search to be an error.
func FuzzSearch(f *testing.F) {
	for _, seed := range []string{HostileText, "震度５ ｶﾞｽ", "İß", "a", `"`, "ไฟ"} {
		f.Add(seed)
	}
	s, n := inMemory(f, Options{Quota: 4 << 20}), 0
	f.Fuzz(func(t *testing.T, text string) {
		n++
		a := Alert(n)
		a.Text = text
		add(t, s, report(a, noon))
		if found := Must(s.Alerts(t.Context(), Query{Text: text, Limit: 1})); fold(text) != "" && (len(found) == 0 || found[0].ID != a.ID) {
			t.Errorf("%q does not find itself", text)
		}
	})
}
