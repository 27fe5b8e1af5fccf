package pws

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/rrc"
)

// TestMain seeds the property tests. -rapid.seed=0 draws a fresh seed.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "38331"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func TestMonitorDeliversEachCompleteWarningOnce(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		type sending struct {
			sib     int
			segment rrc.Segment
		}
		var air []sending
		var want []string
		for i := range rapid.IntRange(1, 80).Draw(r, "warnings") {
			text := fmt.Sprint("TEST ", i, strings.Repeat(" and on", rapid.IntRange(0, 60).Draw(r, "length")))
			sib, whole := rapid.IntRange(7, 8).Draw(r, "sib"), true
			for _, segment := range cut(4370+i%3, i/3, text, rapid.SampledFrom([]int{1, 2, 3, 5, 64}).Draw(r, "segments")) {
				times := rapid.SampledFrom([]int{1, 2, 3, 1, 2, 1, 0}).Draw(r, "times heard")
				whole = whole && times > 0
				air = append(air, slices.Repeat([]sending{{sib, segment}}, times)...)
			}
			if whole {
				want = append(want, text)
			}
		}
		b := newBench(t, UE{})
		for _, s := range rapid.Permutation(air).Draw(r, "order") {
			b.send(s.sib, s.segment)
		}
		slices.Sort(want)
		if got := slices.Sorted(slices.Values(b.texts())); !slices.Equal(got, want) {
			r.Fatalf("delivered %q, want %q", got, want)
		}
	})
}

func TestSixtyFourOfTheLargestWarningsFitAtOnce(t *testing.T) {
	b := newBench(t, UE{Policy: "standard"})
	b.SIB1(0, scheduling(1, 8))
	const largestSegment = 372
	for number := range 64 {
		for serial := range 64 {
			b.send(8, rrc.Segment{MessageID: 4370, SerialNumber: serial << 4, Number: number, Last: number == 63, Data: make([]byte, largestSegment)})
		}
	}
	if got := len(b.texts()); got != 64 {
		t.Errorf("%d alerts", got)
	}
}

func TestAnIncompleteWarningIsDroppedAfterThreeHours(t *testing.T) {
	for waitS, want := range map[float64]int{3*3600 - 1: 1, 3 * 3600: 0} {
		b, segments := newBench(t, UE{}), cut(4370, 1, "TEST", 2)
		b.send(8, segments[0])
		b.t += waitS
		b.send(8, segments[1])
		if got := len(b.texts()); got != want {
			t.Errorf("after %g s: %d alerts, want %d", waitS, got, want)
		}
	}
}

func TestDuplicatesAreDroppedForADay(t *testing.T) {
	b := newBench(t, UE{})
	for hour := range 24 {
		b.t = float64(hour) * 3600
		b.send(8, cut(4370, 1, "TEST", 1+hour%3)...) // cut anew, it is the same warning
	}
	if got := b.texts(); len(got) != 1 || b.codes() != nil {
		t.Fatalf("within a day: %q, findings %v", got, b.codes())
	}
	b.t = 24*3600 + 1
	b.send(8, cut(4370, 1, "TEST", 3)...)
	if got := b.texts(); len(got) != 2 || b.codes() != nil {
		t.Errorf("after a day: %q, findings %v", got, b.codes())
	}
}

func TestAChangedTextIsShownAndNotMixed(t *testing.T) {
	filler := strings.Repeat(".", 95)
	texts := []string{"Stay" + filler + "inside", "Stay" + filler + "away", "Go" + filler + "uphill"}
	b := newBench(t, UE{})
	for range 2 {
		for _, text := range texts {
			segments := cut(4370, 1, text, 2)
			b.send(8, slices.Concat(segments, segments)...)
		}
	}
	if !slices.Equal(b.texts(), texts) || !slices.Equal(b.codes(), []string{finding.SerialReused, finding.SerialReused}) {
		t.Errorf("delivered %q, findings %v", b.texts(), b.codes())
	}
}

func TestAlertsAreLinked(t *testing.T) {
	b := newBench(t, UE{})
	b.SIB1(0, scheduling(1, 8))
	b.send(8, slices.Concat(cut(4375, 0x401F, "first", 1), cut(4388, 0x401F, "primero", 1), cut(4375, 0x4010, "update", 1), cut(4375, 0x4020, "other", 1))...)
	b.SystemInformation(b.t, &rrc.SystemInformation{SIB6: []rrc.SIB6{{MessageID: 4352, SerialNumber: 0x3050, WarningType: 0x0180}}})
	b.send(7, cut(4352, 0x3050, "secondary", 1)...)
	a := only[event.Alert](b)
	first, spanish, update, other, primary, secondary := a[0], a[1], a[2], a[3], a[4], a[5]
	if first.Group != spanish.Group || first.Group != update.Group || first.Group == other.Group || primary.Group != secondary.Group {
		t.Errorf("groups: %+v", a)
	}
	if update.Replaces != first.ID || spanish.Replaces+other.Replaces+secondary.Replaces != "" {
		t.Errorf("updates: %+v", a)
	}
	if first.Name != "EU-Alert level 3" || primary.WarningType != "earthquake" {
		t.Errorf("names: %q, %q", first.Name, primary.WarningType)
	}
}

func TestATriggerIsNotAnAlert(t *testing.T) {
	data, _ := cbs.EncodeTrigger(cbs.Trigger{Warnings: []cbs.Reference{{MessageID: 4370, SerialNumber: 0x4010}}})
	trigger := rrc.Segment{MessageID: cbs.TriggerID, Last: true, Data: data}
	b := newBench(t, UE{})
	b.send(8, trigger, trigger)
	if f := only[event.Finding](b); len(b.events) != 1 || !strings.Contains(f[0].Message, "4370 (serial 0x4010)") {
		t.Errorf("events: %+v", b.events)
	}
}

func TestUnfinishedWarnings(t *testing.T) {
	s := cut(4370, 1, "TEST of three parts", 3)
	for _, c := range []struct {
		name       string
		sent       []rrc.Segment
		from, tail float64
		want       string
	}{
		{"a gap", slices.Repeat([]rrc.Segment{s[0], s[2]}, 20), 5, 0, finding.SegmentMissing},
		{"no last", slices.Repeat(s[:2], 3), 5, 0, finding.NoLastSegment},
		{"given up", s[:1], 5, 5, finding.NoLastSegment},
		{"the signal ends", s[:2], 5, 0, finding.SignalTooShort},
		{"the signal starts", s[1:], -0.01, 5, finding.SignalTooShort},
	} {
		b := newBench(t, UE{})
		b.SIB1(0, scheduling(1, 8))
		b.t = c.from
		b.send(8, c.sent...)
		b.Finish(b.t + c.tail)
		if !slices.Equal(b.codes(), []string{c.want}) || b.texts() != nil || !b.Incomplete() {
			t.Errorf("%s: findings %v, alerts %q", c.name, b.codes(), b.texts())
		}
	}
}

func TestALossOfTheCellIsNotItsFault(t *testing.T) {
	b := newBench(t, UE{})
	b.SIB1(0, scheduling(1, 8))
	b.send(8, cut(4370, 1, "TEST", 2)[0])
	b.Lost()
	if b.Finish(60); !slices.Equal(b.codes(), []string{finding.SignalTooShort}) {
		t.Errorf("findings: %v", b.codes())
	}
}

func TestStoredSegmentsAreValidOnlyInTheirCellOrArea(t *testing.T) {
	inArea := func(nci int64, area int) *rrc.SIB1 {
		sib1 := scheduling(nci, 8)
		sib1.SI.AreaID, sib1.SI.Messages[0].SIBs[0].AreaScope = &area, true
		return sib1
	}
	for _, c := range []struct {
		name     string
		from, to *rrc.SIB1
		alerts   int
	}{
		{"the same cell", scheduling(1, 8), scheduling(1, 8), 1},
		{"another cell", scheduling(1, 8), scheduling(2, 8), 0},
		{"the same area", inArea(1, 7), inArea(2, 7), 1},
		{"another area", inArea(1, 7), inArea(2, 9), 0},
	} {
		b, segments := newBench(t, UE{Policy: "standard"}), cut(4370, 1, "TEST", 2)
		b.SIB1(0, c.from)
		b.send(8, segments[0])
		b.SIB1(b.t, c.to)
		b.send(8, segments[1])
		if got := len(b.texts()); got != c.alerts {
			t.Errorf("%s: %d alerts, want %d", c.name, got, c.alerts)
		}
	}
}

func TestValidate(t *testing.T) {
	for _, ue := range []UE{{Policy: "eager"}, {Capability: "etws,wea"}, {ID: -1}, {State: "asleep"}} {
		if _, err := New(ue, nil); err == nil {
			t.Errorf("%+v was accepted", ue)
		}
	}
	if err := (UE{"value-tag", "CMAS, etws", 1 << 20, "inactive"}).Validate(); err != nil {
		t.Error(err)
	}
}
