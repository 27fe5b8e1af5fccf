package sim

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// An outcome is what one policy made of a scenario's messages.
type outcome struct {
	alerts     []event.Alert
	findings   []string
	awakeSlots int
	fellBack   bool
}

// listen plays a shipped scenario to a policy, with no waveform. If everything is
// set the policy also gets what it did not ask for.
func listen(t *testing.T, name, policy string, everything bool) (o outcome) {
	t.Helper()
	scenario := must(Load(name))(t)
	if scenario.Duration == 0 {
		scenario.Duration = 5
	}
	network := must(NewNetwork(scenario))(t)
	listener := must(broadcast.NewListener(broadcast.Config{UE: warning.UE{Policy: policy}, Origin: "sim"}, func(e event.Event) {
		switch e := e.(type) {
		case event.Alert:
			o.alerts = append(o.alerts, e)
		case event.Finding:
			o.findings = append(o.findings, e.Code)
		}
	}))(t)
	info, heard := new(sysinfo.Info), false
	session := listener.NewSession(info)
	for {
		slot, err := network.Next()
		switch {
		case errors.Is(err, io.EOF):
			listener.Finish(scenario.Duration)
			o.fellBack = listener.FellBack()
			return o
		case err != nil:
			t.Fatal(err)
		case slot.Outage != "":
			if heard {
				session.Lost(slot.T)
			}
			heard = false
			continue
		case !heard:
			heard = true
			session.Found(info.Follow(must(network.Cell(slot))(t)))
		}
		at := broadcast.At{T: slot.T, SFN: slot.SFN, Slot: slot.Number}
		want := session.Wants(at)
		if want&^broadcast.WantSIB1 != 0 || want != 0 && slices.ContainsFunc(slot.Blocks, func(b Block) bool { return b.SIB1 }) {
			o.awakeSlots++
		}
		if everything {
			want = ^broadcast.Want(0)
		}
		for _, block := range slot.Blocks {
			if block.SIB1 && want&broadcast.WantSIB1 != 0 || !block.SIB1 && want&broadcast.WantSI != 0 {
				session.Block(broadcast.Block{At: at, SIB1: block.SIB1, Payload: block.Payload})
			}
		}
		for _, message := range slot.ShortMessages {
			if at.Symbol = message.Symbol; want&broadcast.WantPaging != 0 {
				session.Paged(at, sysinfo.IndicationOf(message.Bits()))
			}
		}
	}
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func TestMonitorHearsEveryWarningOnce(t *testing.T) {
	for _, name := range Names() {
		if strings.HasPrefix(name, "fault-") {
			continue
		}
		var want, got []string
		for _, b := range must(NewNetwork(must(Load(name))(t)))(t).Broadcasts() {
			if b.Start < 6 && b.MessageID != 4400 {
				want = append(want, b.Text)
			}
		}
		for _, alert := range listen(t, name, "monitor", false).alerts {
			got = append(got, alert.Text)
		}
		slices.Sort(want)
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestEachProposalSavesWhereItShould(t *testing.T) {
	for _, policy := range []string{stopOnClear, carousel, endFlag, sib1List, sib1Current, valueTag} {
		proposed, standard := listen(t, policy, policy, false), listen(t, policy, "standard", false)
		if len(proposed.alerts) != len(standard.alerts) || 3*proposed.awakeSlots > 2*standard.awakeSlots || proposed.fellBack {
			t.Errorf("%s: %d alerts in %d slots; standard has %d in %d", policy,
				len(proposed.alerts), proposed.awakeSlots, len(standard.alerts), standard.awakeSlots)
		}
	}
}

func TestEachWeakPointShows(t *testing.T) {
	for _, c := range []struct{ scenario, misses, catches string }{
		{"monitor", "standard", "monitor"},
		{"stop-on-clear-si-change", stopOnClear, "standard"},
		{"carousel-uneven", carousel, "standard"},
		{"end-flag", carousel, endFlag},
		{"sib1-current-concurrent", sib1Current, "standard"},
		{"value-tag-wrap", valueTag, "standard"},
		{"value-tag-long", valueTag, valueTagLong},
		{"unpaged-second", sib1List, "standard"},
	} {
		weak, strong := listen(t, c.scenario, c.misses, false), listen(t, c.scenario, c.catches, false)
		if len(weak.alerts) >= len(strong.alerts) {
			t.Errorf("%+v: %d alerts against %d", c, len(weak.alerts), len(strong.alerts))
		}
	}
	if o := listen(t, "sib1-list-overflow", sib1List, false); !o.fellBack || len(o.alerts) != 64 {
		t.Errorf("with an overflowing list: fell back %v, %d alerts", o.fellBack, len(o.alerts))
	}
}

// Missing paging occasions are found only by package lab, which sees the whole signal.
func TestEachFaultGivesItsFinding(t *testing.T) {
	for _, name := range Names() {
		if code, ok := strings.CutPrefix(name, "fault-"); ok && code != "paging-incomplete" {
			if got := listen(t, name, "monitor", true).findings; !slices.Contains(got, code) {
				t.Errorf("%s: got %v", name, got)
			}
		}
	}
}
