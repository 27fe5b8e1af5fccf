package report

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

const dayS = 86400

func TestATestDay(t *testing.T) {
	d := newDay(t)
	d.cell(1, "262-01").listened(-60, 300).sent(Alert(1), 0, 100)
	d.cell(2, "262-02").listened(-60, 300).sent(Alert(1), 12.5, 90)
	d.cell(3, "262-03").listened(40, 300)
	d.cell(4, "262-23").listened(-600, -500)
	d.expect("id rat pci plmns operator station state listened_s",
		"0000000000000001 nr 1 [262-01] Telekom roof sent 100",
		"0000000000000001 nr 2 [262-02] Vodafone roof sent 100",
		"0000000000000001 nr 3 [262-03] O2 roof silent 60",
		"0000000000000001 nr 4 [262-23] 1&1 roof not_listening 0")
	d.expect("broadcast_state first_t last_t repeats period_s first_heard delay_s",
		"ended 0 100 201 0.5 2026-09-10T10:00:00.000Z 0", "ended 12.5 90 156 0.5 2026-09-10T10:00:12.500Z 12.5", "- - - - - - -", "- - - - - - -")
	d.expectPage("Heard from 2 of 4 operators; 1 silent while we listened; of 1 we cannot say", "Vodafone 262-02", "<td>12.5 s</td><td>10:00:12.5</td>", "listened for 1 min 0 s of 1 min 40 s",
		"Not listened to", "No warning is called genuine")
}

func TestSilenceNeedsEnoughListeningWhileOnAir(t *testing.T) {
	d := newDay(t)
	d.cell(1, "262-01").listened(-60, 400).sent(Alert(1), 0, 100)
	d.cell(2, "262-01").listened(-60, 400).sent(Alert(1), 200, 300)
	d.cell(10, "262-02").listened(-60, 0.9)                      // we left as it began
	d.cell(11, "262-02").listened(110, 190)                      // nobody sent it then
	d.cell(12, "262-02").listened(10, 10.6).listened(20, 20.6)   // glimpses
	d.cell(13, "262-02").listened(10, 10.6).listened(10.5, 11.2) // one radio took over from another
	d.cell(14, "262-02").inTurns(-600, 20, 60, 25)               // those 20 s may have been a gap
	d.cell(15, "262-02").inTurns(-100, 100, 50, 4)
	d.expect("pci state reason listened_s", "1 sent - 200", "2 sent - 200",
		"15 silent - 24", "13 silent - 1.2", "12 not_listening too_short 1.2", "10 not_listening too_short 0.9", "11 not_listening - 0", "14 not_listening - 0")
}

func TestListeningIsCountedInSecondsOfSignal(t *testing.T) {
	d := newDay(t)
	d.cell(1, "262-01").listened(-60, 400).sent(Alert(1), 0, 2)
	d.cell(2, "262-02").inTurns(1.5, 11.5, 70, 0) // seven times as fast as the clock
	d.cell(3, "262-03").inTurns(-10, 10, 8, 0)
	d.expect("pci state listened_s", "1 sent 2", "2 silent 3.5", "3 not_listening 0.8")
}

func TestAGuessedDateGivesNoSilenceAndNoDelay(t *testing.T) {
	d := newDay(t)
	d.cellOf("undated:a", 1, "262-01").listened(-60, 60).sent(Alert(1), 0, 50)
	d.cellOf("undated:b", 2, "262-01").listened(-60, 60).sent(Alert(1), 5, 50)
	d.cellOf("undated:a", 3, "262-02").listened(-60, 60)
	d.cellOf("undated:c", 4, "262-03").listened(-60, 60)
	d.cell(5, "262-23").listened(-60, 60)
	d.expect("pci state reason delay_s", "1 sent - 0", "2 sent - -", "3 silent - -", "4 not_listening undated -", "5 not_listening undated -")

	d = newDay(t)
	d.cell(1, "262-01").listened(-60, 60).sent(Alert(1), 0, 50)
	d.cellOf("van", 2, "262-02").listened(-60, 60)
	d.cellOf("undated:a", 2, "262-02").listened(-60, 60)
	d.cellOf("undated:a", 3, "262-03").listened(-60, 60)
	d.expect("pci state reason", "1 sent -", "2 silent -", "3 not_listening undated")
}

func TestASlowWarningTakesLongerToMiss(t *testing.T) {
	d := newDay(t)
	d.cell(1, "262-01").listened(-60, 400).sent(Alert(1), 0, 100)
	d.cell(2, "262-02").listened(10, 19)
	d.cell(3, "262-03").listened(10, 21)
	d.insert("UPDATE sightings SET period_ms = 5120")
	d.expect("pci state", "1 sent", "3 silent", "2 not_listening")
}

func TestAWarningSentOnceCanBeMissed(t *testing.T) {
	d := newDay(t)
	d.cell(1, "262-01").listened(-60, 60).sent(Alert(1), 0, 0)
	d.cell(2, "262-02").listened(-60, 60)
	d.expect("pci state", "1 sent", "2 silent")
}

func TestADelayClaimsNoMoreThanWasHeard(t *testing.T) {
	for _, c := range []struct {
		firstFrom, secondFrom, secondGap float64
		fields, words                    string
	}{
		{-60, -60, 0, "30 30 30", "<td>30 s"},
		{-60, 29.8, 0, "30 0 30", "at most 30 s"},
		{-0.2, -60, 0, "30 30 -", "at least 30 s"},
		{-0.2, 29.8, 0, "30 0 -", "not known"},
		{-60, -60, 4, "30 25 30", "25 s to 30 s"},
	} {
		d := newDay(t)
		d.cell(1, "262-01").listened(c.firstFrom, 100).sent(Alert(1), 0, 100)
		d.cell(2, "262-02").inTurns(c.secondFrom, 100, 100-c.secondFrom-c.secondGap, c.secondGap).sent(Alert(1), 30, 100)
		d.expect("delay_s delay_min_s delay_max_s", "0 0 0", c.fields)
		d.expectPage(c.words)
	}
}

func TestASharedCellCountsForEachOperator(t *testing.T) {
	d := newDay(t)
	d.cell(1, "262-01", "262-03", "262-07").listened(-9, 9).sent(Alert(1), 0, 5)
	d.cell(2, "262-03").listened(-9, 9)
	d.expect("operator state", "Telekom, O2 sent", "O2 silent")
	d.expectPage("Heard from 2 of 2 operators", `O2 262-03, 262-07</bdi></th><td><span class="state sent">`)
}

func TestAnotherSerialNumberIsNoSilence(t *testing.T) {
	d := newDay(t)
	twin, later := Alert(2), Alert(3)
	twin.Text, later.Text = Alert(1).Text, Alert(1).Text
	d.cell(1, "262-01").listened(-9, 9000).sent(Alert(1), 0, 50)
	d.cell(2, "262-02").listened(-9, 9000).sent(twin, 4, 50)
	d.cell(3, "262-03").listened(-9, 9000).sent(later, 7200, 7250)
	d.expect("serial_number pci state sent_as delay_s", "3 3 sent - 0", "3 1 silent - -", "3 2 silent - -",
		"2 1 sent 0000000000000001 0", "2 2 sent - 4", "2 3 silent - -", "1 1 sent - 0", "1 2 sent 0000000000000002 4", "1 3 silent - -")
	if rows := d.rows(Options{Query: store.Query{Until: time.UnixMilli(at(1))}}); len(rows) != 3 || rows[1]["state"] != sent {
		t.Errorf("with the twin out of the choice: %v", rows)
	}
}

func TestACellIsSilentOnlyIfNoStationHeardIt(t *testing.T) {
	d := newDay(t)
	d.cellOf("north", 1, "262-01").listened(-9, 99).sent(Alert(1), 3, 50)
	d.cellOf("south", 1, "262-01").listened(-9, 99).sent(Alert(1), 0, 20)
	d.cellOf("east", 1, "262-01").listened(-9, 99)
	d.cellOf("north", 2, "262-02").listened(-9, -1)
	d.cellOf("south", 2, "262-02").listened(-9, 99)
	d.expect("pci station state first_t last_t repeats", "1 south sent 0 50 95", "2 south silent - - -")
}

func TestCellsOfAnotherTimeOrPlaceAreLeftOut(t *testing.T) {
	d := newDay(t)
	d.cell(1, "262-01").near(52.52, 13.40).listened(-9, 99).sent(Alert(1), 0, 50)
	d.cell(2, "262-02").near(52.55, 13.45).listened(-900, -800)
	d.cell(3, "262-02").near(53.55, 10.00).listened(-9000, -8000)
	d.cell(4, "262-02").heardOnly(-40*dayS, 40*dayS).listened(-40*dayS, -39*dayS).listened(39*dayS, 40*dayS)
	d.cellOf("hamburg", 5, "262-02").near(53.55, 10.00).listened(-9, 99)
	d.expect("pci state lat", "1 sent -", "5 silent -", "2 not_listening -")
	for _, format := range []string{"html", "csv", "json"} {
		if strings.Contains(d.report(format, Options{}), "52.52") || !strings.Contains(d.report(format, Options{Positions: true}), "52.52") {
			t.Errorf("%s must have positions if, and only if, they are asked for", format)
		}
	}
}

func TestACellThatAScanOnlyMetIsNotListenedTo(t *testing.T) {
	d := newDay(t)
	d.cell(1, "262-01").sent(Alert(1), 0, 50) // through a narrow radio, which cannot vouch for a cell that schedules warnings
	d.cell(2, "262-02").listened(-9, 99)
	d.cell(3, "262-02")
	d.cellOf("old", 4, "262-03")
	d.expect("pci state reason listened_s", "1 sent - -", "2 silent - 50", "3 not_listening - 0", "4 not_listening not_recorded -")
}

func TestAnOldHistorySaysThatItDoesNotKnow(t *testing.T) {
	d := newDay(t)
	d.cell(1, "262-01").sent(Alert(1), 0, 0)
	d.cell(2, "262-02").heardOnly(-9*dayS, 9*dayS)
	d.cell(3, "262-03").listened(7200, 7300) // after the upgrade
	d.insert("UPDATE sightings SET state = NULL, last_heard = NULL, first_t = NULL, last_t = NULL, repeats = NULL, period_ms = NULL")
	d.expect("pci state reason listened_s repeats last_heard", "1 sent - - - -", "2 not_listening not_recorded - - -", "3 not_listening not_recorded - - -")
	d.expectPage("It cannot call them silent", "its end was not recorded")
}

func TestAnEmptyReportSaysWhatWasListenedTo(t *testing.T) {
	d := newDay(t)
	d.expectPage("nobody may have been listening")
	d.cell(1, "262-01").listened(0, 60).listened(100, 130)
	d.expectPage("<li>Telekom 262-01, NR cell 1: 1 min 30 s</li>")
}

func TestTextStaysText(t *testing.T) {
	d := newDay(t)
	a := Alert(1)
	a.Text, a.Name = HostileText+`,"test":true`, `=1,"text":"x`
	d.cellOf("@<b>", 1, "262-01").listened(-9, 9).sent(a, 0, 5)
	if row := d.rows(Options{})[0]; row["text"] != a.Text || row["name"] != a.Name || row["test"] != false {
		t.Errorf("JSON has %q", row)
	}
	table := Must(csv.NewReader(strings.NewReader(d.report("csv", Options{}))).ReadAll())
	for i, value := range table[1] {
		if strings.IndexAny(value, "=+-@") == 0 || strings.Contains(value, ";@") || strings.Contains(value, "\n+") {
			t.Errorf("%s is the formula %q", table[0][i], value)
		}
	}
	page := d.expectPage("&lt;script&gt;")
	for _, unwanted := range []string{"<script", "<b>", "http", "url(", "@import"} {
		if strings.Contains(strings.Replace(page, "http-equiv", "", 1), unwanted) {
			t.Errorf("the page has %q", unwanted)
		}
	}
	if all := page + d.report("csv", Options{}) + d.report("json", Options{}); strings.ContainsAny(all, "\x00\x1b\u009b\u202e") {
		t.Error("a control character stands bare")
	}
}

// fill stores alerts a minute apart. Two operators send each, and a third stays silent.
func (d *day) fill(alerts int) {
	for pci, plmn := range []string{"262-01", "262-02", "262-03"} {
		s := d.cell(pci, plmn)
		d.insert(`WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < ?1 / 10)
			INSERT INTO listening_spans (cell, start, end, listened_ms, longest_gap_ms) SELECT ?2, ?3 + i * 600000, ?3 + i * 600000 + 597000, 200000, 3000 FROM n`,
			alerts, s.row, at(0))
	}
	a := Alert(0)
	a.Text, a.Segments = "TEST flood warning for district %d until 18:00. Move to a safe place now and check local media.", []string{strings.Repeat("c0ffee", 56)}
	d.cell(9, "262-01").heardOnly(-9*dayS, -9*dayS)
	d.insert(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1)
		INSERT INTO alerts (origin, id, occurrence, first_heard, last_heard, run, uptime, serial, text_hash, signs, others, crowd, object)
		SELECT 'air', format('%016x', i), 1, ?2 + i * 60000 + 123, ?2 + i * 60000 + 30456, 0, 0, ?3 + i % 65536, i, 0, 0, 0, format(?4, i) FROM n;
		INSERT INTO sightings (alert, station, pci, ssb_hz, nci, plmns, time, first_page, last_heard, repeats, period_ms, state, first_page_t, first_t, last_t)
		SELECT seq, 'roof', pci, hz, nci, plmn, alerts.first_heard + pci * 1500, alerts.first_heard - 200, alerts.last_heard, 90, 320, 'ended',
			seq * 60 - 0.077, seq * 60 + 0.123, seq * 60 + 30.456 FROM alerts, cells WHERE pci < 2`,
		alerts, at(0), int64(store.WarningOf(8, 4371, 0)), string(Must(json.Marshal(a))))
}

func TestNoWarningIsDroppedInSilence(t *testing.T) {
	const alerts = batchSeqs + 100
	d := newDay(t)
	d.fill(alerts)
	table := Must(csv.NewReader(strings.NewReader(d.report("csv", Options{}))).ReadAll())
	for i, row := range table[1:] {
		if want := fmt.Sprintf("%016x", alerts-i/3); row[0] != want {
			t.Fatalf("row %d is of %s, want %s", i, row[0], want)
		}
	}
	if len(table) != 1+3*alerts {
		t.Errorf("%d lines, want %d", len(table), 1+3*alerts)
	}
	d.expectPage(fmt.Sprintf("only the newest %d of the %d warnings.", maxPageWarnings, alerts))
	d.insert("UPDATE alerts SET crowd = 999 WHERE seq > 5")
	d.expectPage("only the newest 5 of", "leaves out floods", "district 1 ")
}

func TestDownload(t *testing.T) {
	d := newDay(t)
	d.cell(1, "262-01").sent(Alert(1), 0, 5)
	for query, want := range map[string]string{
		"":                        "200 application/json [\n{",
		"format=csv":              "200 text/csv; charset=utf-8 \uFEFFid,",
		"format=html&origin=sim":  "200 text/html; charset=utf-8 <!doctype",
		"since=2030-01-01T00:00Z": "200 application/json [\n]",
		"format=pdf":              "400",
		"origin=x":                "400",
		"positions=maybe":         "400",
	} {
		answer := httptest.NewRecorder()
		Download(d.history).ServeHTTP(answer, httptest.NewRequest("GET", "/api/report?"+query, nil))
		if got := fmt.Sprint(answer.Code, " ", answer.Header().Get("Content-Type"), " ", answer.Body); !strings.HasPrefix(got, want) {
			t.Errorf("%s: %.80q, want %q", query, got, want)
		}
	}
}

// BenchmarkReport writes the whole of a history of 100,000 alerts, which makes 300,000 rows.
func BenchmarkReport(b *testing.B) {
	const alerts = 100_000
	d := newDay(b)
	d.fill(alerts)
	for _, name := range []string{"html", "csv", "json"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if n := Must(Must(FormatNamed(name)).Write(b.Context(), io.Discard, d.history, Options{Query: store.Query{Origin: "air"}})); n != alerts {
					b.Fatalf("%d warnings", n)
				}
			}
		})
	}
}
