package station

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/output"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/web"
)

// standIns records what the page would say and play, and lets a test move its clocks.
const standIns = `
	window.notified = [];
	window.Notification = class {
		static permission = "default";
		static async requestPermission() { return "granted"; }
		constructor(title, {body}) { notified.push(title + ": " + body); }
	};
	window.tones = new Set();
	const start = OscillatorNode.prototype.start;
	OscillatorNode.prototype.start = function (at) { tones.add(this.frequency.value); start.call(this, at); };
	window.skew = 0;
	const now = performance.now.bind(performance);
	performance.now = () => now() + skew;`

func TestPageNeverPassesDeafnessForQuiet(t *testing.T) {
	f := serve(t, Config{Identity: named("roof", "air")})
	p := open(f, standIns)
	deaf := func(headline string) {
		t.Helper()
		p.see("#headline", headline)
		p.see("#quiet", "Warnings cannot be")
		p.notSee("body", "No alerts")
		p.await("document.title", headline)
	}
	hearing := func() {
		t.Helper()
		p.see("#headline", "Listening")
		p.see("#quiet", "No alerts heard")
	}
	deaf("Not listening yet")
	change := f.report(event.Status{Origin: "air", Stage: event.StageSearching, Scan: &event.Scan{Band: 78, Step: 3, Steps: 30}})
	deaf("searching for a cell")
	p.see("#detail", "band n78, step 3 of 30")
	p.photograph("searching")
	change(new(listening("air")))
	hearing()
	p.see("#readings dd", "21.3 dB|0.1 s ago|−4.2 ppm|32 dB")
	p.photograph("quiet")
	change(&event.Status{Origin: "air", Stage: event.StageNoSamples, Reason: "the radio was unplugged"})
	deaf("no samples")
	p.see("#detail", "The radio was unplugged.")
	change(new(listening("air")))
	hearing()

	change(nil)
	p.await("(skew += 6000, document.title)", "silent")
	deaf("the receiver is silent")
	p.notSee("#readings", "21.3")
	change(new(listening("air")))
	hearing()

	// A link that is open and carries nothing, as after a computer has slept.
	p.await(`(() => { const now = Date.now; Date.now = () => now() + 60000; document.dispatchEvent(new Event("visibilitychange")); Date.now = now; return document.title; })()`, "Connection lost")
	hearing()

	p.click("#notify")
	f.stop()
	deaf("Connection lost")
	p.photograph("lost")
	p.await("(skew += 61000, notified)", "pwsrx: Connection lost")
	missed := testAlert(1, "TEST heard while the page was away")
	missed.Origin = "air"
	unseen := serve(t, Config{Identity: f.config.Identity, DataDir: f.config.DataDir})
	unseen.hear(missed)
	unseen.stop()
	serve(t, Config{Identity: f.config.Identity, DataDir: f.config.DataDir, Web: web.Config{Listen: f.address()}}).report(listening("air"))
	p.see("#headline", "Listening")
	p.see(".card .text", missed.Text)
	p.await("notified", missed.Text)
}

func TestPageShowsAlerts(t *testing.T) {
	f := serve(t, Config{})
	f.report(listening("sim"))
	f.hear(testSegment)
	p := open(f, standIns)
	p.see("#headline", "Listening to a simulation")
	p.click("#notify")
	p.click("#sound")

	t.Log("segments fill in, and give way to their alert")
	p.see(".incoming", "2 of 4 segments")
	p.notSee("body", "No alerts")
	more := testSegment
	more.Held = []int{0, 1, 3}
	f.hear(more)
	p.see(".incoming", "3 of 4 segments")
	first := testAlert(1, "TEST first")
	f.hear(first)
	p.see(".card", "Could not be checked")
	p.notSee("body", "segments")
	p.see(".card .mark", "EXTREME|SIMULATED")
	p.await("notified", "SIMULATED: Extreme alert: TEST first")
	p.await(`document.querySelector("#announcer").textContent`, "TEST first")

	t.Log("an update and a language join it, and a lesser alert stands below")
	update, arabic, lesser := testAlert(2, "TEST update"), testAlert(3, "TEST هذا اختبار"), testAlert(4, "TEST lesser")
	update.Group, update.Replaces = first.Group, first.ID
	arabic.Group, arabic.Language, arabic.MessageID = first.Group, "ar", 4384
	lesser.Severity, lesser.Test = "minor", true
	for _, alert := range []event.Alert{update, arabic, lesser} {
		f.hear(alert)
	}
	p.see(".card .text", "TEST update|TEST هذا اختبار|TEST first|TEST lesser")
	p.see(".card .mark", "EXTREME|SIMULATED|UPDATE|MINOR|TEST|SIMULATED")
	p.see(".replaced", "TEST first")
	p.await(`getComputedStyle(document.querySelector(".text[lang=ar]")).direction`, "rtl")

	t.Log("the keyboard opens the raw bytes, and keeps its place when evidence comes")
	p.run(chromedp.Focus(chromedp.CSS(".card summary")), chromedp.KeyEvent(kb.Enter))
	p.see(".bytes", first.Segments[0])
	update.PCI = 2
	f.hear(update)
	p.see(".evidence", "Corroborated. Heard in 2 cells.")
	p.await("document.activeElement.localName + document.activeElement.parentNode.open", "summarytrue")

	t.Log("only a real alert gets the attention signal")
	for i, alert := range []event.Alert{
		{Origin: "replay"}, {Origin: "air", Test: true}, {Origin: "air", PLMNs: []string{"001-01"}},
	} {
		alert.ID, alert.Text = fmt.Sprint("quiet", i), fmt.Sprint("TEST quiet ", i)
		f.hear(alert)
		p.await("notified", alert.Text)
	}
	if got := p.value("[...tones]"); got != "523,659" {
		t.Errorf("the tones so far are %s Hz", got)
	}
	f.hear(event.Alert{ID: "real", Origin: "air", Text: "TEST", PLMNs: []string{"262-01"}})
	p.await("[...tones]", "853,960")
}

func TestPageKeepsHostileTextAsText(t *testing.T) {
	const markup = `<img src=x onerror="window.harmed=1"><script>window.harmed=1</script>"'><a href=//example.org>=1+1</a>`
	f := serve(t, Config{Identity: named(markup, "sim")})
	status := listening("sim")
	status.Device, status.Cells[0].Reason, status.Cells[0].Stage = markup, markup, event.StageMIB
	f.report(status)
	alert := testAlert(1, markup+"\x1b[2J\u202e"+strings.Repeat("W", 1000))
	alert.Name, alert.Language, alert.Severity, alert.Defects, alert.PLMNs = markup, markup, markup, []string{markup}, []string{markup}
	alert.Area = &event.Area{Polygons: [][][2]float64{nil, {{90, 180}}, {{-90, -180}, {90, 179}}}, Circles: []event.Circle{{Lat: 89, Lon: -179, RadiusM: 16e6}}}
	f.hear(alert)
	f.hear(event.Finding{Code: markup, Level: markup, Message: markup, Fix: markup})

	p := open(f)
	p.see(".card .text", markup+"‹U+001B›[2J‹U+202E›WWW")
	p.see(".evidence", "Its text holds a link.")
	p.click(".card summary")
	p.see(".particulars", markup)
	p.await(`document.querySelectorAll(".map .area").length`, "3")
	p.click(`[href="#history"]`)
	p.see(".result", markup)
	p.click(`[href="#lab"]`)
	p.see("#findings", markup)
	if got := p.value(`[window.harmed, document.querySelectorAll("body script, [onerror], [href*=example]").length]`); got != ",0" {
		t.Errorf("markup took effect: %s", got)
	}
}

func TestPageWorksWithoutItsHistory(t *testing.T) {
	f := serve(t, Config{Web: web.Config{Token: Token}})
	f.history.main.Close()
	f.report(listening("sim"))
	f.hear(testAlert(1, "TEST before"))

	p := open(f)
	p.run(chromedp.SendKeys(chromedp.CSS("input"), Token+kb.Enter))
	p.see("#history-problem", "written (sql: database is closed)")
	f.hear(testAlert(2, "TEST after"))
	p.see(".card .text", "TEST after|TEST before")
	p.see(".card .mark", "NOT SAVED")

	f.stop()
	serve(t, Config{Web: web.Config{Listen: f.address(), Token: Token + "2"}})
	p.see("#headline", "Signed out")
}

func TestPageSearchesAndSurvivesAFlood(t *testing.T) {
	f := serve(t, Config{})
	needle := testAlert(0, "TEST needle: Großbrand, πυρκαγιά, Łodzi, 震度５, Hochwasserwarnung")
	needle.PCI, needle.Severity = 2, "moderate"
	save(t, f.history.main, time.Now().Add(-2*time.Hour), needle)
	var flood []event.Alert
	for n := 1; n <= 400; n++ {
		flood = append(flood, testAlert(n, fmt.Sprintf("TEST hay %d.", n)))
	}
	save(t, f.history.main, time.Now(), flood...)

	p := open(f)
	p.see("#more-alerts", "more alerts than fit")
	p.see(".card .text", "TEST needle")

	p.click(`[href="#history"]`)
	p.see(".result:first-child", "hay 400.")
	p.see("#found, #page-number", "401 alerts|Page 1 of 17")
	p.run(chromedp.Focus(chromedp.CSS("#older")), chromedp.KeyEvent(kb.Enter))
	p.see(".result:first-child", "hay 375.")
	p.await(`[document.activeElement.id, older.getBoundingClientRect().bottom <= innerHeight]`, "older,true")
	p.reload()
	p.see(".result:first-child", "hay 375.")
	p.click("#newer")
	p.see(".result:first-child", "hay 400.")
	p.run(chromedp.SendKeys(chromedp.CSS("[name=q]"), "need"))
	p.see("#found", "1 alert")
	p.see(".result", "TEST needle")
	p.await(`document.querySelector("[data-format=csv]").href`, "api/export?format=csv&origin=sim&q=need")
	p.reload()
	p.see("#found", "1 alert")
	p.await(`document.querySelector("[name=q]").value`, "need")

	p.value(`location.hash = "#history?q=absent"`)
	p.see("#found", "Nothing stored matches")
	p.value(`location.hash = "#history?q=warnung 震度5 lodzi ΠΥΡΚΑΓΙΑ GROSSBRAND"`)
	p.see(".result", "TEST needle")

	t.Log("a last page that is full offers no further one")
	p.value(`location.hash = "#history?q=hay&before=27"`)
	p.see(".result:last-child", "hay 1.")
	p.await(`[results.children.length, older.ariaDisabled, found.textContent]`, "25,true,400 alerts")
	p.value(`location.hash = "#history?since=2030-02-02&until=2030-02-01"`)
	p.see("#found", "From is after To")
}

func TestPageSignsInAndOut(t *testing.T) {
	f := serve(t, Config{Web: web.Config{Token: Token}})
	p := open(f)
	p.notSee("body", "not this station's token")
	p.run(chromedp.Navigate(f.URL() + "#history?q=flood"))
	p.run(chromedp.SendKeys(chromedp.CSS("input"), "wrong"+kb.Enter))
	p.see("#wrong", "not this station's token")
	p.run(chromedp.SendKeys(chromedp.CSS("input"), Token+kb.Enter))
	p.see("#found", "Nothing stored matches")
	p.await(`document.querySelector("[name=q]").value`, "flood")
	p.see("#sign-out", "Sign out")
	p.inspect("signed-in")

	other := open(f)
	other.see("#headline", "Not listening yet")
	p.click("#sign-out")
	p.see(".login", "until you sign in")
	if got := p.value(`(await fetch("api/state").catch(() => ({status: "blocked"}))).status + location.hash`); got != "401#history?q=flood" {
		t.Errorf("after signing out: %s", got)
	}
	other.await("headline.textContent", "Signed out")
}

func TestPageSaysThatItsBrokerIsDown(t *testing.T) {
	refuser := httptest.NewUnstartedServer(http.NotFoundHandler())
	refuser.Config.ReadTimeout = time.Millisecond // it hangs up on whoever speaks MQTT
	refuser.Start()
	t.Cleanup(refuser.Close)
	f := serve(t, Config{Outputs: output.Config{Broker: Must(broker.New(broker.Settings{URL: "mqtt://" + refuser.Listener.Addr().String(), Prefix: "pwsrx"}))}})
	f.report(listening("sim"))
	p := open(f)
	p.see("#broker-problem", "The MQTT broker is out of reach")
	p.see("#headline", "Listening")
	p.notSee(".top", "Sign out")
}

// BenchmarkAlertToPage times an alert from the web server until its card is in
// Chromium's document, while 199 other clients are served too.
func BenchmarkAlertToPage(b *testing.B) {
	f := serve(b, Config{})
	f.report(listening("sim"))
	for range 199 {
		conn := f.Dial("")
		go func() {
			for err := error(nil); err == nil; {
				_, _, err = conn.ReadMessage()
			}
		}()
	}
	p := open(f)
	p.see("#headline", "Listening")
	var waits []time.Duration
	for b.Loop() {
		text := fmt.Sprintf("TEST %d.", len(waits))
		p.value(fmt.Sprintf(`void (window.shown = new Promise((resolve) => new MutationObserver((_, observer) => {
			if (cards.textContent.includes(%q)) { observer.disconnect(); resolve(Date.now()); }
		}).observe(cards, {childList: true, subtree: true})))`, text))
		time.Sleep(300 * time.Millisecond)
		start := time.Now()
		f.page.Publish(testAlert(len(waits), text))
		var ms int64
		if _, err := fmt.Sscan(p.value("await shown"), &ms); err != nil {
			b.Fatal(err)
		}
		waits = append(waits, time.UnixMilli(ms+1).Sub(start))
	}
	ReportWaits(b, waits)
	b.ReportMetric(0, "ns/op")
}
