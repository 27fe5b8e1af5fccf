package station

import (
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// play gives the station what a perfect receiver would make of a scenario's first five seconds.
// It returns the event of the cell's MIB.
func (f *fixture) play(name string) (mib event.Event) {
	scenario := Must(sim.Load(name))
	scenario.Duration = 5
	listener := Must(broadcast.NewListener(broadcast.Config{Origin: "sim", Trace: true}, f.Handle))
	if err := Must(sim.NewNetwork(scenario)).Play(listener, func(e event.Event) { mib = e; f.Handle(e) }, nil); err != nil {
		f.T.Fatal(err)
	}
	return mib
}

func TestPageOfTheLab(t *testing.T) {
	f := serve(t, Config{})
	earlier := store.FindingNote(store.Stamp{Origin: "sim", Station: "roof", Time: time.Now().Add(-time.Hour)}, testFinding)
	if err := f.history.main.Save(t.Context(), earlier); err != nil {
		t.Fatal(err)
	}
	cell := f.play("fault-paging-incomplete").(event.Cell)
	status := listening("sim")
	status.T, status.Cells[0].PCI, status.Cells[0].SSBHz = 5, cell.PCI, cell.SSBHz
	change := f.report(status)

	t.Log("paging is judged live, and an earlier run's finding stands apart")
	p := open(f)
	p.click(`[href="#lab"]`)
	p.see("#view-lab > :first-child", "paging-incomplete")
	p.see("#earlier summary", "(1)")
	p.notSee("#faults, #findings", testFinding.Code)

	t.Log("the timeline has what came before the page was opened")
	p.await("timeline.ariaLabel", "From 3.0 to 5.0 s")
	p.await(`/SIB1 [1-9].* window [1-9].* outside it 0,.*Not watched for 0.0 s/.test(timeline.ariaLabel)`, "true")
	p.see("#timeline-legend", "Not watched")

	t.Log("under Hold it stands still, and pans")
	p.click("#hold")
	p.run(chromedp.Focus(chromedp.CSS("#pan")), chromedp.KeyEvent(kb.Home))
	p.await("timeline.ariaLabel", "From 0.0 to 2.0 s")
	p.await(`/warning [1-9]/.test(timeline.ariaLabel)`, "true")
	p.inspect("timeline")
	p.run(chromedp.Focus(chromedp.CSS("#pan")), chromedp.KeyEvent(kb.ArrowRight))
	p.await("timeline.ariaLabel", "From 1.0 to 3.0 s")

	t.Log("a lost cell is not watched, and takes its findings along")
	f.hear(event.CellLost{T: 5, PCI: cell.PCI, SSBHz: cell.SSBHz})
	change(&event.Status{T: 6.5, Origin: "sim", Stage: event.StageSearching})
	p.see("#findings", "None, but no cell is listened to.")
	p.await(`document.querySelector("#faults-panel").hidden`, "true")
	p.await("timeline.ariaLabel", "From 1.0 to 3.0 s")
	p.click("#hold")
	p.await("timeline.ariaLabel", "Not watched for 1.5 s")
}

func TestPageGivesStraySIALane(t *testing.T) {
	f := serve(t, Config{})
	f.play("lte:fault-sib-outside-window")
	p := open(f)
	p.click(`[href="#lab"]`)
	p.see("#faults", "sib-outside-window")
	p.await(`/outside it [1-9]/.test(timeline.ariaLabel)`, "true")
	p.see("#timeline-legend", "LTE cell")
}
