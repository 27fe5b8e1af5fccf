package station

import (
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/lab"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// These tests are of the page as a record: broadcasts, the report, radios, a drive, and recordings.

func broadcastOf(a event.Alert, state string, t, lastT float64) event.Broadcast {
	return event.Broadcast{
		T: t, ID: a.ID, PCI: a.PCI, SSBHz: a.SSBHz, PLMNs: a.PLMNs, NCI: a.NCI, Origin: a.Origin,
		State: state, FirstT: a.T, LastT: lastT, Repeats: 1 + int(2*(lastT-a.T)), PeriodS: 0.5,
	}
}

func TestPageFollowsABroadcastToTheEndOfAFile(t *testing.T) {
	f := serve(t, Config{})
	change, alert := f.report(listening("sim")), testAlert(1, "TEST flood")
	p := open(f)
	p.see("#headline", "Listening")
	f.hear(alert)
	for state, want := range map[string]string{"on_air": "On air now", "ended": "Ended at ", "not_listening": "; we stopped listening"} {
		f.hear(broadcastOf(alert, state, 9, 5))
		p.see(".airing", want)
	}
	f.hear(broadcastOf(alert, "on_air", 10, 10))
	p.reload()
	p.see(".airing", "On air now")
	p.see("#headline", "Listening")

	change(nil)
	f.hear(broadcastOf(alert, "not_listening", 11, 11))
	f.hear(event.Summary{T: 11, Origin: "sim"})
	f.stop()
	p.await(`(import("./assets/model.js").then(m => window.link = m.model.link), window.link)`, "lost")
	p.see("#headline", "The signal is over")
	p.see("#detail", "pwsrx view FILE")
	p.see(".airing", "; we stopped listening")
}

func TestPageShowsEachRadioAndTheWatchList(t *testing.T) {
	f := serve(t, Config{Identity: named("roof", "air"), Radios: []string{"hackrf", "rtlsdr"}})
	working := listening("air")
	working.Radio = "hackrf"
	working.Cells = append(working.Cells, event.CellState{RAT: "lte", PCI: 137, SSBHz: testLTEHz, Stage: event.StageSearching, Away: true})
	working.Watched = []event.Watched{
		{Hz: testSSBHz, Share: 0.48, Cell: &event.WatchedCell{PCI: 1, PLMNs: []string{"262-01"}}},
		{Hz: testLTEHz, Share: 0.45, Cell: &event.WatchedCell{PCI: 137, RAT: "lte", PLMNs: []string{"262-02"}}},
	}
	f.report(working)
	change := f.report(event.Status{Origin: "air", Stage: event.StageNoSamples, Reason: "the radio was unplugged", Stamp: event.Stamp{Radio: "rtlsdr"}})
	p := open(f)
	p.see("#headline", "Listening with 1 of 2 radios")
	p.see("#radios li:last-child", "The radio was unplugged.")
	p.see("#watched strong", "Telekom 262-01|Vodafone 262-02")
	p.see("#cells .state", "21.3 dB|Tuned away")
	p.inspect("radios")

	mended := listening("air")
	mended.Radio, mended.T, mended.Cells[0].PCI = "rtlsdr", 61, 5
	change(&mended)
	p.see("#detail", "Watching Telekom 262-01, Vodafone 262-02 · 2 radios")
	p.see("#cells", "NR cell 5")
	p.notSee("#headline", "radios")
}

// playDrive gives a station a recording of 2019, made on the way north from Berlin. Of two operators one sends a warning.
func playDrive(f *fixture, watch *lab.Watch, text string) {
	start := time.Date(2019, 9, 12, 9, 0, 0, 0, time.UTC)
	stamp := func(t float64) event.Stamp {
		return event.Stamp{Time: start.Add(time.Duration(t * float64(time.Second))), Position: &[2]float64{52.52 + t/4000, 13.4 + t*t/1e6}}
	}
	watch.Begin("drive", 0, start)
	cell, sib1, lteCell, lteSIB1, finding, alert := testCell, testSIB1, testLTECell, testLTESIB1, testFinding, testAlert(1, text)
	sib1.PLMNs, lteSIB1.PLMNs = []string{"262-01"}, []string{"262-02"}
	cell.Stamp, sib1.Stamp, lteCell.Stamp, lteSIB1.Stamp, finding.Stamp = stamp(0), stamp(0), stamp(0), stamp(0), stamp(2)
	alert.T, alert.Origin, alert.PLMNs, alert.Stamp = 100, "replay", sib1.PLMNs, stamp(100)
	ended := broadcastOf(alert, "ended", 200, 190)
	ended.Stamp = stamp(200)
	for _, e := range []event.Event{cell, sib1, lteCell, lteSIB1, finding} {
		f.hear(e)
	}
	for t := 10.0; t <= 400; t += 10 {
		status := listening("replay")
		status.T, status.Stamp = t, stamp(t)
		status.Cells = []event.CellState{
			{PCI: 1, SSBHz: testSSBHz, PLMN: "262-01", NCI: sib1.NCI, Stage: event.StageListening, SNRdB: 25 - t/40, Listened: [2]float64{0.1, t}},
			{RAT: "lte", PCI: 137, SSBHz: testLTEHz, PLMN: "262-02", NCI: lteSIB1.ECI, Stage: event.StageListening, SNRdB: t / 40, Listened: [2]float64{0.1, t}},
		}
		f.hear(status)
		f.hear(event.Spectrum{T: t, CentreHz: testSSBHz, RateHz: 11.52e6, DBFS: []float32{-80, -40, float32(-t / 10), -80}, Stamp: stamp(t)})
		switch t {
		case alert.T:
			f.hear(alert)
		case ended.T:
			f.hear(ended)
		}
	}
	f.hear(event.Summary{T: 400, Origin: "replay", Stamp: stamp(400)})
	f.End()
}

func TestPageOfARecordingThatIsOver(t *testing.T) {
	watch := lab.NewWholeWatch(false)
	f := serve(t, Config{Identity: named("car", "replay"), Study: true, Lab: watch})
	early := open(f)
	early.see("#headline", "Not listening yet")
	playDrive(f, watch, "TEST <img src=x onerror=alert(1)></main><main> flood")
	early.see("#headline", "The signal is over")
	early.see(".airing", "Ended at Sep 12, 2019")

	p := open(f)
	p.see("#headline", "The signal is over")
	p.see(".card time", "Sep 12, 2019")
	p.see(".airing", "Ended at Sep 12, 2019")
	p.see("#cells", "Vodafone 262-02")
	p.inspect("view-alerts")

	p.click(`[href="#lab"]`)
	p.see("#faults", testFinding.Fix)
	p.await("spectrum.ariaLabel", "11.52 MHz wide")
	p.await("snr.ariaLabel", "SNR between 0.3 and 24.8 dB")
	p.await("timeline.ariaLabel", "From 0.0 to 400.0 s")
	p.inspect("view-lab")

	p.click(`[href="#report"]`)
	p.see("#report .state", "Sent|Silent while we listened")
	p.see("#report", "09:01:40.0")
	p.see("#report .mark", "REPLAY")
	p.see("#report .text", "<img src=x onerror=alert(1)></main><main> flood")
	if csv := p.value(`await (await fetch(document.querySelector("#report-downloads [data-format=csv]").href)).text()`); !strings.Contains(csv, ",silent,") || strings.Contains(csv, "52.5") {
		t.Errorf("the download is %q", csv)
	}
	p.inspect("report")
	p.value(`location.hash = "#report?since=2019-09-13"`)
	p.see("#report", "No warning was heard")
	p.value(`location.hash = "#report?until=2019-09-12&positions=true"`)
	p.see("#report", "52.54500, 13.41000")

	p.click(`[href="#map"]`)
	p.see("#drive-summary", "2 cells · warnings heard in 1 place")
	p.see("#drive-places", "Berlin")
	p.await(`document.querySelector("#drive .way")?.getAttribute("d").includes("L")`, "true")
	p.value(`document.querySelector("#drive .warning").dispatchEvent(new MouseEvent("click", {bubbles: true}))`)
	p.see(".leaflet-popup", "NR cell 1 · Telekom 262-01")
	p.inspect("map")
}

func TestPageOfAHubHasTheReport(t *testing.T) {
	f := serve(t, Config{Identity: named("hub", "air"), Hub: true})
	f.hearFrom("north", Alert(1))
	p := open(f)
	p.see(".card", "TEST warning number 1")
	p.notSee(".top nav", "Map")
	p.click(`[href="#report"]`)
	p.see("#report tbody", "Telekom 262-01")
}
