package sysinfo_test

import (
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/sysinfo"
	"github.com/pwsrx/pwsrx/internal/sim/lteenc"
	"github.com/pwsrx/pwsrx/internal/testkit/ltetruth"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestRecordedMessagesGiveTheirAlerts(t *testing.T) {
	for _, truth := range ltetruth.All(t) {
		var messages [][]byte
		for _, block := range truth.Blocks {
			messages = append(messages, truth.Payloads[block.Payload])
		}
		var texts, want []string
		var sib1 event.LTESIB1
		err := broadcast.Decode(broadcast.Config{}, cellid.LTE, new(sysinfo.Info), messages, func(e event.Event) {
			switch e := e.(type) {
			case event.Alert:
				texts = append(texts, e.Text)
			case event.LTESIB1:
				sib1 = e
			}
		})
		for _, alert := range truth.Alerts {
			want = append(want, alert.Text)
		}
		slices.Sort(want)
		if slices.Sort(texts); err != nil || !slices.Equal(texts, want) || sib1.ECI != truth.SIB1.ECI || !slices.Equal(sib1.Bands, truth.SIB1.Bands) {
			t.Errorf("%s: got %q, %+v, %v", truth.Name, texts, sib1, err)
		}
	}
}

func sib1(change func(*rrc.SIB1)) []byte {
	sib1 := &rrc.SIB1{
		Networks: []rrc.Network{{PLMNs: []rrc.PLMN{{MCC: "001", MNC: "01"}}}}, Bands: []int{3}, WindowMs: 20,
		Messages: []rrc.SIMessage{{PeriodFrames: 16}},
	}
	change(sib1)
	return must(lteenc.SIB1(sib1))
}

func TestSIB2HoldsUntilTheValueTagChanges(t *testing.T) {
	sib2 := must(lteenc.SystemInformation(&rrc.SystemInformation{
		SIBs: []int{2}, SIB2: &rrc.SIB2{ModificationCoeff: 2, PagingCycleFrames: 64, PagingOccasions: 16},
	}, uper.Least))
	warns := sib1(func(s *rrc.SIB1) { s.Messages[0].SIBs = []int{12} })
	var info sysinfo.Info
	for i, step := range []struct {
		payload   []byte
		occasions int
	}{
		{sib1(func(*rrc.SIB1) {}), 128}, {sib2, 16}, {warns, 16}, {sib1(func(s *rrc.SIB1) { s.ValueTag = 1 }), 128}, {sib2, 16},
	} {
		plan := info.Read(step.payload).Plan
		if plan.Timetable.POsPerCycle() != step.occasions || plan.AwaitsFirstSI != (step.occasions == 128) {
			t.Errorf("step %d: got %+v with %d paging occasions", i, plan, plan.Timetable.POsPerCycle())
		}
		if allocations := testing.AllocsPerRun(1, func() { info.Read(step.payload) }); allocations > 0 || info.Read(step.payload).Plan != plan {
			t.Errorf("step %d: a repeat took %v allocations, or changed the plan", i, allocations)
		}
	}
	if pos := info.Timetable().AppendPOs(nil, 49, 0); !slices.Equal(pos, []broadcast.PO{{FrameStart: 40}}) || info.Timetable().AppendPOs(nil, 59, 0) != nil {
		t.Errorf("subframe 49 has the occasions %v", pos)
	}
	if !info.Follow(event.LTECell{PRBs: 50, Ports: 2}).NewMIB || info.SIB1() != nil || info.Follow(event.LTECell{PRBs: 50, Ports: 2}).NewMIB {
		t.Error("only another carrier should drop the SIBs")
	}
}

func TestWhoMayUseTheCell(t *testing.T) {
	for name, c := range map[string]struct {
		change           func(*rrc.SIB1)
		barred, reserved bool
	}{
		"barred":   {func(s *rrc.SIB1) { s.Barred = true }, true, false},
		"closed":   {func(s *rrc.SIB1) { s.CSG = true }, false, true},
		"reserved": {func(s *rrc.SIB1) { s.Networks[0].PLMNs[0].ReservedForOperator = true }, false, true},
		"shared": {func(s *rrc.SIB1) {
			s.Networks[0].PLMNs = append(s.Networks[0].PLMNs, rrc.PLMN{MCC: "001", MNC: "02", ReservedForOperator: true})
		}, false, false},
	} {
		if plan := new(sysinfo.Info).Read(sib1(c.change)).Plan; plan.Refuses(finding.CellBarred) != c.barred || plan.Refuses(finding.CellReserved) != c.reserved {
			t.Errorf("%s: got %+v", name, plan)
		}
	}
}
