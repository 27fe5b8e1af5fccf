package station

import (
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/accessibility"
	"github.com/chromedp/chromedp"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/web"
)

// inspect checks a view on a desktop and, in the dark theme, on a small phone.
// `go test -artifacts` keeps a screenshot of each.
func (p *tab) inspect(name string) {
	p.t.Helper()
	tree, err := chromedp.Call(p.ctx, accessibility.GetFullAXTree, accessibility.GetFullAXTreeParams{})
	if err != nil {
		p.t.Fatal(err)
	}
	for _, node := range tree.Nodes {
		if node.Ignored || node.Role == nil {
			continue
		}
		switch role := string(node.Role.Value); role {
		case `"button"`, `"link"`, `"image"`, `"searchbox"`, `"combobox"`, `"Date"`, `"article"`, `"DisclosureTriangle"`:
			if node.Name == nil || len(node.Name.Value) <= len(`""`) {
				p.t.Errorf("%s: a screen reader has no name for a %s", name, role)
			}
		}
	}
	p.photograph(name + "-desktop")
	p.click("#dark")
	p.run(chromedp.EmulateViewport(360, 740))
	if excess := p.value("document.documentElement.scrollWidth - innerWidth"); excess != "0" {
		p.t.Errorf("%s is %s px too wide for a phone", name, excess)
	}
	p.photograph(name + "-phone")
	p.click("#dark")
	p.run(chromedp.EmulateViewport(1280, 800))
}

func (p *tab) onAPhone(check func()) {
	p.t.Helper()
	p.run(chromedp.EmulateViewport(360, 740))
	check()
	p.run(chromedp.EmulateViewport(1280, 800))
}

func TestPageOfAStation(t *testing.T) {
	f := serve(t, Config{})
	before := func(d time.Duration) store.Stamp {
		return store.Stamp{Origin: "sim", Station: "roof", Time: time.Now().Add(-d)}
	}
	if err := f.history.main.Save(t.Context(),
		store.DeafNote(before(18*time.Hour), "searching"), store.ListeningNote(before(18*time.Hour-time.Second), nil),
		store.DeafNote(before(6*time.Hour), "the radio was unplugged"), store.ListeningNote(before(5*time.Hour), nil)); err != nil {
		t.Fatal(err)
	}
	english, spanish, monthly := testAlert(1, "TEST. Flash flood warning until 18:00. Move to higher ground now. Do not drive through water."),
		testAlert(2, "TEST. Aviso de inundación repentina hasta las 18:00. Vaya a un terreno más alto."), testAlert(3, "TEST اختبار: تحذير من رياح شديدة في المنطقة.")
	english.Area = &event.Area{
		Polygons: [][][2]float64{{{37.9, -122.5}, {37.95, -122.1}, {37.4, -121.8}, {37.3, -122.3}}},
		Circles:  []event.Circle{{Lat: 38.2, Lon: -122.7, RadiusM: 15000}},
	}
	english.Inside = new(true)
	spanish.Group, spanish.Language, spanish.MessageID = english.Group, "es", 4384
	monthly.Name, monthly.Severity, monthly.Language, monthly.Test = "Monthly test", "minor", "ar", true
	save(t, f.history.main, time.Now().Add(-3*time.Hour), monthly)
	sib1 := testSIB1
	sib1.Full = []byte(`{"paging":{"cycle_frames":32},"search_spaces":[{"id":1,"candidates":[0,2]}]}`)
	for _, e := range []event.Event{testCell, sib1, testFinding} {
		f.hear(e)
	}
	f.hear(english)
	f.hear(spanish)
	f.report(listening("sim"))

	p := open(f)
	p.see("#detail", "NR cell 1 · Test network 001-01 · n3 · 1842.05 MHz")
	p.see("#coverage", "deaf for 1 h")
	p.see("figcaption p", "Polygon, 62 km west to east and 72 km north to south · centred ")
	p.see("figcaption p", "|Circle, 30 km across · centred 28 km south of Santa Rosa (California, United States of America) · 38.20° N, 122.70° W|This station is inside the area.")
	p.await(`document.querySelector(".map .land")?.getAttribute("d").length > 100`, "true")
	p.await(`document.querySelector(".map .region")?.getAttribute("d").length > 0`, "true")
	p.await(`document.querySelector(".map").textContent`, "San Francisco")
	p.onAPhone(func() {
		p.await(`document.querySelector(".card .text").getBoundingClientRect().bottom < innerHeight * 0.7`, "true")
	})
	p.inspect("alerts")

	p.click(`[href="#history"]`)
	p.see("#found", "3 alerts")
	p.click(".result summary")
	p.click(".result .card summary")
	p.inspect("history")

	if f.PlotsWanted() {
		t.Error("plots are wanted while the lab is closed")
	}
	p.click(`[href="#lab"]`)
	Eventually(t, "plots are wanted", f.PlotsWanted)
	publishPlots(f)
	p.await(`[...document.querySelectorAll("canvas")].map(c => c.ariaLabel).join("|")`, "11.52 MHz wide around 1842.50 MHz")
	p.await("constellation.ariaLabel", "432 PBCH symbols of NR cell 1")
	p.see("#taken-out", "Taken out: clicks.")
	p.await("snr.ariaLabel", "21.3 dB")
	p.see("#sib1s", "SIB8 every 320 ms")
	p.see("#sib1s", "CORESET#0 row")
	p.click("#sib1s summary")
	p.see("#sib1s details", "paging\n  cycle_frames: 32\nsearch_spaces\n  #1\n    id: 1\n    candidates: 0 2")
	p.see("#faults", testFinding.Fix)
	p.inspect("lab")
	p.click(`[href="#alerts"]`)
	Eventually(t, "plots are no longer wanted", func() bool { return !f.PlotsWanted() })
}

func TestPageWithBothTechnologies(t *testing.T) {
	f := serve(t, Config{})
	status, alert := listening("sim"), testAlert(1, "TEST. Flash flood warning until 18:00. Move to higher ground now.")
	// A correction of its frequency, since its SIB1 was read, leaves it the same cell.
	status.Cells = append(status.Cells, event.CellState{RAT: "lte", PCI: 137, SSBHz: testLTEHz + 100_000, Stage: event.StageListening, SNRdB: 14})
	for _, e := range []event.Event{
		testCell, testSIB1, testLTECell, testLTESIB1, alert,
		event.Heard{ID: alert.ID, Origin: "sim", RAT: "lte", PCI: 137, SSBHz: testLTEHz, PLMNs: []string{"001-01"}},
		event.Segment{RAT: "lte", PCI: 137, SSBHz: testLTEHz, SIB: 7, MessageID: 4352, Held: []int{0}, Origin: "sim"},
		event.Finding{RAT: "lte", PCI: new(137), Code: "barred", Level: "note", Message: "the cell is barred"},
	} {
		f.hear(e)
	}
	change := f.report(event.Status{Origin: "sim", Stage: event.StageSearching, Scan: &event.Scan{RAT: "lte", Band: 20, Step: 1, Steps: 2}})
	p := open(f)
	p.see("#detail", "band b20")
	change(&status)
	p.see("#cells strong", "NR cell 1|LTE cell 137")
	p.see("#cells", "Test network 001-01 · b20 · 806.10 MHz")
	p.see(".incoming", "LTE cell 137")
	p.see(".evidence", "Heard in 2 cells.")
	p.click(".card summary")
	p.see(".particulars", "SIB8 and SIB12")
	p.see(".particulars td", "LTE cell 137")
	p.inspect("both-alerts")

	p.click(`[href="#lab"]`)
	Eventually(t, "plots are wanted", f.PlotsWanted)
	publishPlots(f)
	f.hear(noisyQPSK(event.Constellation{RAT: "lte", PCI: 137, SSBHz: testLTEHz}, 240, 0.2))
	p.await("constellation.ariaLabel", "432 PBCH symbols of NR cell 1, 240 PBCH symbols of LTE cell 137")
	p.see("#sib1s dd", "EARFCN 6300 · 50 PRBs · FDD · 2 ports|Test network 001-01|7|ECI 0x0019B01|b20|no|20 ms|SIB2, SIB3 every 160 ms|SIB12 every 320 ms")
	p.see("#findings", "LTE cell 137")
	p.inspect("both-lab")
	if metrics := Get(t, f.URL()+"metrics"); !strings.Contains(metrics, `snr_db{pci="137",rat="lte",ssb_hz="806100000"} 14`) || !strings.Contains(metrics, `snr_db{pci="1",ssb_hz=`) {
		t.Errorf("a cell is missing from\n%s", metrics)
	}
}

func noisyQPSK(c event.Constellation, symbols int, deviation float64) event.Constellation {
	noise := rand.New(rand.NewPCG(1, uint64(symbols)))
	for i := range symbols {
		c.Points = append(c.Points, [2]float32{float32(float64(i&1*2-1) + deviation*noise.NormFloat64()), float32(float64(i&2-1) + deviation*noise.NormFloat64())})
	}
	return c
}

func publishPlots(f *fixture) {
	noise := rand.New(rand.NewPCG(1, 2))
	f.hear(noisyQPSK(event.Constellation{PCI: 1, SSBHz: testSSBHz}, 432, 1.0/9))
	for range 8 {
		spectrum := event.Spectrum{CentreHz: 1_842_500_000, RateHz: 11.52e6, Clicks: true, DBFS: make([]float32, 256)}
		for bin := range spectrum.DBFS {
			if spectrum.DBFS[bin] = float32(noise.NormFloat64() - 70); bin > 30 && bin < 226 {
				spectrum.DBFS[bin] += 22
			}
		}
		f.hear(spectrum)
	}
}

func TestPageOfAHub(t *testing.T) {
	f := serve(t, Config{Hub: true, Identity: named("", "air")})
	f.SetBrokerProblem("")
	p := open(f)
	p.see("#headline", "no station has reported")
	p.notSee("body", "No alerts")

	alert := testAlert(1, "TEST from the hub")
	alert.Origin = "air"
	for i, name := range []string{"harbour", "hill", "<b>school</b>"} {
		alert.PCI = i
		f.hearFrom(name, listening("air"))
		f.hearFrom(name, alert)
	}
	f.submit(Message{Station: "hill", Left: true})
	f.hearFrom("cellar", event.Status{Origin: "air", Stage: event.StageSearching, Reason: "no energy in the passband"})
	f.hearFrom("bench", testAlert(2, "TEST simulated"))

	p.see("#headline", "2 of 4 stations listening")
	p.see("#cards > h2, .card .text", "Last hour|TEST from the hub|Replayed or simulated at a station|TEST simulated")
	p.see(".evidence", "Heard in 3 cells, by 3 stations.")
	p.see("#troubled .spread > *", "hill|Silent|cellar|Deaf")
	p.click(".card summary")
	p.see(".particulars td", "<b>school</b>")
	p.inspect("hub")
	p.click(`[href="#stations"]`)
	p.see("#stations th", "hill|cellar|<b>school</b>|harbour")
	p.inspect("stations")
	p.onAPhone(func() {
		p.see("#stations", "No energy in the passband.")
		p.await(`[...document.querySelectorAll("#stations td")].every(cell => cell.getBoundingClientRect().right <= innerWidth)`, "true")
	})

	f.SetBrokerProblem("connection refused")
	p.see("#headline", "Not listening: the broker is out of reach")
}

func TestPageAsksForTilesWhenToldTo(t *testing.T) {
	asked := make(chan struct{}, 1)
	tiles := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		select {
		case asked <- struct{}{}:
		default:
		}
	}))
	defer tiles.Close()
	f := serve(t, Config{Web: web.Config{Tiles: tiles.URL + "/{z}/{x}/{y}.png"}})
	alert := testAlert(1, "TEST")
	alert.Area = &event.Area{Circles: []event.Circle{{Lat: 35, Lon: 139, RadiusM: 2000}}}
	f.hear(alert)
	open(f)
	Eventually(t, "a tile is asked for", func() bool { return len(asked) > 0 })
}
