package station

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	cdplog "github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/testkit"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// browser is the one Chromium that all tests share.
var browser struct {
	once sync.Once
	ctx  context.Context
	err  error
}

func TestMain(m *testing.M) {
	m.Run()
	if browser.ctx != nil {
		_ = chromedp.Cancel(browser.ctx)
	}
}

func startBrowser(path string) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, _ := chromedp.NewExecAllocator(context.Background(), options...)
	browser.ctx, _ = chromedp.NewContext(allocator)
	browser.err = chromedp.Do(browser.ctx)
}

// A tab shows one server's page. It fails its test on an exception, on a breach
// of the content security policy, and on a request to another host.
type tab struct {
	t   testing.TB
	ctx context.Context
}

// open loads the page, after running each script in it.
func open(f *fixture, scripts ...string) *tab {
	t := f.T
	t.Helper()
	path := testkit.Program(t, "chromium")
	if browser.once.Do(func() { startBrowser(path) }); browser.err != nil {
		t.Fatal(browser.err)
	}
	ctx, cancel := chromedp.NewContext(browser.ctx)
	var (
		mu     sync.Mutex
		faults []string
	)
	err := chromedp.Listen(ctx, func(happening any) {
		mu.Lock()
		defer mu.Unlock()
		switch h := happening.(type) {
		case *runtime.EventExceptionThrown:
			faults = append(faults, fmt.Sprintf("%s %+v", h.ExceptionDetails.Text, h.ExceptionDetails.Exception))
		case *cdplog.EventEntryAdded:
			if h.Entry.Source == cdplog.EntrySourceSecurity {
				faults = append(faults, h.Entry.Text)
			}
		case *network.EventRequestWillBeSent:
			if address := h.Request.URL; !strings.HasPrefix(address, f.URL()) && !strings.HasPrefix(address, "data:") && f.config.Web.Tiles == "" {
				faults = append(faults, "a request for "+address)
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cancel()
		mu.Lock()
		defer mu.Unlock()
		for _, fault := range faults {
			t.Error("in the page:", fault)
		}
	})
	p := &tab{t, ctx}
	p.run(chromedp.EmulateViewport(1280, 800))
	for _, script := range scripts {
		if _, err := chromedp.Call(ctx, cdppage.AddScriptToEvaluateOnNewDocument, cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: script}); err != nil {
			t.Fatal(err)
		}
	}
	p.run(chromedp.Navigate(f.URL()))
	return p
}

func (p *tab) run(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	if err := chromedp.Do(p.ctx, actions...); err != nil {
		p.t.Fatal(err)
	}
}

// value returns what an expression gives, as text.
func (p *tab) value(expression string) string {
	p.t.Helper()
	asUser := func(e *runtime.EvaluateParams) { e.UserGesture = new(true) }
	text, err := chromedp.Run(p.ctx, chromedp.Evaluate[string]("(async () => String("+expression+"))()", chromedp.EvalAwaitPromise, asUser))
	if err != nil {
		p.t.Fatalf("%s: %v", expression, err)
	}
	return text
}

// await waits until an expression's text holds want.
func (p *tab) await(expression, want string) {
	p.t.Helper()
	var got string
	for deadline := time.Now().Add(Patience); !strings.Contains(got, want); time.Sleep(25 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("%s gives %q, which lacks %q", expression, got, want)
		}
		got, _ = chromedp.Run(p.ctx, chromedp.Evaluate[string]("String("+expression+")")) // it fails while a page loads
	}
}

func shownText(selector string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.innerText).join("|")`, selector)
}

// see waits until the visible elements that match hold a text. "|" parts one element from the next.
func (p *tab) see(selector, want string) {
	p.t.Helper()
	p.await(shownText(selector), want)
}

func (p *tab) notSee(selector, unwanted string) {
	p.t.Helper()
	if got := p.value(shownText(selector)); strings.Contains(got, unwanted) {
		p.t.Errorf("%s shows %q: %q", selector, unwanted, got)
	}
}

func (p *tab) click(selector string) {
	p.t.Helper()
	p.value(fmt.Sprintf("document.querySelector(%q).click()", selector))
}

func (p *tab) reload() {
	p.t.Helper()
	p.value("(window.old = true, void setTimeout(() => location.reload()))")
	p.await("window.old", "undefined")
}

// photograph saves a screenshot, if `go test -artifacts` asks for them.
func (p *tab) photograph(name string) {
	p.t.Helper()
	if flag.Lookup("test.artifacts").Value.String() != "true" {
		return
	}
	time.Sleep(time.Second) // for the map and the plots
	png, err := chromedp.Run(p.ctx, chromedp.FullScreenshot(100))
	if err == nil {
		err = os.WriteFile(filepath.Join(p.t.ArtifactDir(), name+".png"), png, 0o600)
	}
	if err != nil {
		p.t.Fatal(err)
	}
}

// report publishes a status twice a second, as a receiver would. The returned
// function changes it, or with nil stops it.
func (f *fixture) report(status event.Status) func(*event.Status) {
	var current atomic.Pointer[event.Status]
	publish := func() {
		if s := current.Load(); s != nil {
			f.hear(*s)
		}
	}
	change := func(s *event.Status) {
		current.Store(s)
		publish()
	}
	change(&status)
	go func() {
		for ctx := f.T.Context(); ctx.Err() == nil; time.Sleep(time.Second / 2) {
			publish()
		}
	}()
	return change
}
