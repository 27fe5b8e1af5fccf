package sim

import (
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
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
	err := network.Play(listener, func(event.Event) {}, func(slot *Slot, want broadcast.Want) broadcast.Want {
		if want&^broadcast.WantSIB1 != 0 || want != 0 && slices.ContainsFunc(slot.Blocks, func(b Block) bool { return b.SIB1 }) {
			o.awakeSlots++
		}
		if everything {
			return ^broadcast.Want(0)
		}
		return want
	})
	if err != nil {
		t.Fatal(err)
	}
	listener.Finish(scenario.Duration)
	o.fellBack = listener.FellBack()
	return o
}

// onBoth runs a test with each prefix to a scenario's name: none for NR, and the one for LTE.
func onBoth(t *testing.T, test func(t *testing.T, prefix string)) {
	t.Run("nr", func(t *testing.T) { test(t, "") })
	t.Run("lte", func(t *testing.T) { test(t, "lte:") })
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
	onBoth(t, func(t *testing.T, prefix string) {
		for _, name := range Names() {
			if strings.HasPrefix(name, "fault-") || prefix != "" && (name == "demo" || name == "tdd-beams" || name == "test-day") {
				continue
			}
			var want, got []string
			for _, b := range must(NewNetwork(must(Load(prefix + name))(t)))(t).Broadcasts() {
				if b.Start < 6 && b.MessageID != 4400 {
					want = append(want, b.Text)
				}
			}
			for _, alert := range listen(t, prefix+name, "monitor", false).alerts {
				got = append(got, alert.Text)
			}
			slices.Sort(want)
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Errorf("%s: got %q, want %q", name, got, want)
			}
		}
	})
}

func TestEachProposalSavesWhereItShould(t *testing.T) {
	onBoth(t, func(t *testing.T, prefix string) {
		for _, policy := range []string{stopOnClear, carousel, endFlag, sib1List, sib1Current, valueTag} {
			proposed, standard := listen(t, prefix+policy, policy, false), listen(t, prefix+policy, "standard", false)
			if len(proposed.alerts) != len(standard.alerts) || 3*proposed.awakeSlots > 2*standard.awakeSlots || proposed.fellBack {
				t.Errorf("%s: %d alerts in %d slots; standard has %d in %d", policy,
					len(proposed.alerts), proposed.awakeSlots, len(standard.alerts), standard.awakeSlots)
			}
		}
	})
}

func TestEachWeakPointShows(t *testing.T) {
	onBoth(t, func(t *testing.T, prefix string) {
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
			weak, strong := listen(t, prefix+c.scenario, c.misses, false), listen(t, prefix+c.scenario, c.catches, false)
			if len(weak.alerts) >= len(strong.alerts) {
				t.Errorf("%+v: %d alerts against %d", c, len(weak.alerts), len(strong.alerts))
			}
		}
		if o := listen(t, prefix+"sib1-list-overflow", sib1List, false); !o.fellBack || len(o.alerts) != 64 {
			t.Errorf("with an overflowing list: fell back %v, %d alerts", o.fellBack, len(o.alerts))
		}
	})
}

// playsOn reports whether a scenario plays with a prefix. One that names its technology takes none.
func playsOn(prefix, name string) bool {
	text, _ := Text(name)
	return prefix == "" || !strings.Contains(string(text), "\nrat = ")
}

func TestEachFaultGivesItsFinding(t *testing.T) {
	// Package lab finds these, with the whole signal or its waveform.
	elsewhere := []string{
		"paging-incomplete", "cell-silent", "si-too-large", "si-undecodable",
		"wrong-search-space", "wrong-dmrs-reference", "wrong-time-table", "wrong-redundancy-version",
	}
	onBoth(t, func(t *testing.T, prefix string) {
		for _, name := range Names() {
			if code, ok := strings.CutPrefix(name, "fault-"); ok && !slices.Contains(elsewhere, code) && playsOn(prefix, name) {
				if got := listen(t, prefix+name, "monitor", true).findings; !slices.Contains(got, code) {
					t.Errorf("%s: got %v", name, got)
				}
			}
		}
	})
}
