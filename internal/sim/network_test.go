package sim

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/rrc"
)

func play(t *testing.T, text string, each func(*Slot)) {
	t.Helper()
	network := must(NewNetwork(must(Parse([]byte(text)))(t)))(t)
	for {
		slot, err := network.Next()
		if errors.Is(err, io.EOF) {
			return
		}
		each(must(slot, err)(t))
	}
}

func TestLossTakesItsShareOfOneKind(t *testing.T) {
	sib1s, others := 0, 0
	play(t, "duration = 20\nloss = [{ kind = 'sib1', probability = 0.25 }]\n"+aWarning+"text = 'TEST'", func(slot *Slot) {
		for _, block := range slot.Blocks {
			if block.SIB1 {
				sib1s++
			} else {
				others++
			}
		}
	})
	if sib1s < 700 || sib1s > 800 || others != 249 {
		t.Errorf("got %d of 1000 SIB1s, and %d of 249 SI messages", sib1s, others)
	}
}

func TestRestartBeginsTheFramesAgain(t *testing.T) {
	var last Slot
	play(t, "duration = 1\nloss = [{ kind = 'restart', start = 0.3, end = 0.505 }]", func(slot *Slot) {
		if last = *slot; slot.Outage != "" && len(slot.Blocks) > 0 {
			t.Errorf("a block at %.3f s, while the cell is off", slot.T)
		}
	})
	if last.SFN != 49 || last.Number != 4 {
		t.Errorf("it ended in frame %d, slot %d; want 49, 4", last.SFN, last.Number)
	}
}

func TestSIChangeWaitsForTheModificationPeriod(t *testing.T) {
	const text = "duration = 1\nschedule.message = [{ sibs = [2], period_frames = 16 }]\npage = [{ at = 0.1, si_change = true }]"
	play(t, text, func(slot *Slot) {
		for _, block := range slot.Blocks {
			if sib1, ok := must(rrc.Parse(block.Payload))(t).(*rrc.SIB1); ok && *sib1.SI.Messages[0].SIBs[0].ValueTag != slot.SFN/64 {
				t.Errorf("frame %d has the wrong value tag", slot.SFN)
			}
		}
	})
}

func TestTheManualsExampleRuns(t *testing.T) {
	_, example, _ := strings.Cut(string(must(os.ReadFile("../../docs/simulator.md"))(t)), "```toml")
	example, _, _ = strings.Cut(example, "```")
	pages := 0
	play(t, example, func(slot *Slot) { pages += len(slot.ShortMessages) })
	if pages != 3*8 {
		t.Errorf("got %d Short Messages, want a cycle of 8 for its start, its update and its end", pages)
	}
}
