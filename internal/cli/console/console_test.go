package console

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func printed(options Options, events ...event.Event) string {
	var out strings.Builder
	p := New(&out, options)
	for _, e := range events {
		p.Print(e)
	}
	return out.String()
}

func TestHostileTextStaysText(t *testing.T) {
	a := Alert(1)
	a.Text, a.Name, a.Language = HostileText+"\r  0.100 s  ALERT forged\x9b", HostileText, HostileText
	events := []event.Event{a, event.Finding{Message: HostileText, Fix: HostileText}, event.Summary{Reason: HostileText}}
	for _, options := range []Options{{}, {JSON: true}} {
		if out := printed(options, events...); strings.ContainsAny(out, "\x00\a\r\x1b\u009b\u202e") || strings.Contains(out, "\x9b") {
			t.Errorf("%q", out)
		}
	}
	if out := printed(Options{}, a); !strings.Contains(out, "\n  |   0.100 s  ALERT forged") {
		t.Errorf("a line of the text passes for ours:\n%s", out)
	}
	a.Text = HostileText
	if back := Must(event.Unmarshal([]byte(printed(Options{JSON: true}, a)))); back.(event.Alert).Text != HostileText {
		t.Errorf("JSON changed the text: %+v", back)
	}
}

func TestAlertsAreMarked(t *testing.T) {
	for want, a := range map[string]event.Alert{
		"ALERT Extreme":          {Origin: "air"},
		"ALERT [TEST] Extreme":   {Origin: "air", Test: true},
		"ALERT [REPLAY] Extreme": {Origin: "replay"},
		"ALERT [SIM] [TEST] Ext": {Origin: "sim", Test: true},
	} {
		if a.Name = "Extreme"; !strings.Contains(printed(Options{}, a), want) {
			t.Errorf("no %q in %q", want, printed(Options{}, a))
		}
	}
}

func TestOnlyStagesThatLastArePrinted(t *testing.T) {
	var events []event.Event
	for _, s := range []struct {
		t      float64
		stage  event.Stage
		reason string
	}{
		{0, event.StageSearching, ""}, {0.1, event.StageMIB, ""}, {0.2, event.StageListening, ""}, {1, event.StageListening, ""},
		{2, event.StageNoSamples, "unplugged"}, {2, event.StageNoSamples, "unplugged"},
		{2, event.StageSSB, "SNR -9 dB"}, {3, event.StageSSB, "SNR -9 dB"}, {60, event.StageSSB, "SNR -8.5 dB"}, {61, event.StageSSB, "overload"},
	} {
		events = append(events, event.Status{T: s.t, Stage: s.stage, Reason: s.reason})
	}
	want := `  0.200 s  listening for warnings
  2.000 s  not listening; no samples: unplugged
  3.000 s  not listening; a cell's synchronisation signal, but no MIB: SNR -9 dB
 61.000 s  not listening; a cell's synchronisation signal, but no MIB: overload
`
	if got := printed(Options{}, events...); got != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestJSONLeavesOutPlotsAndTrace(t *testing.T) {
	got := printed(Options{JSON: true, HideTrace: true}, event.Status{}, event.Spectrum{}, event.Constellation{}, event.Block{},
		event.ShortMessage{T: 1, PWS: true}, event.ShortMessage{T: 2, PWS: true}, event.ShortMessage{T: 3}, event.ShortMessage{T: 30})
	if strings.Count(got, "\n") != 3 || strings.Count(got, "short_message") != 3 || strings.Contains(got, `"t":2`) {
		t.Errorf("got:\n%s", got)
	}
}

type fullDisk struct{}

var errFull = errors.New("full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestFailuresAreReported(t *testing.T) {
	p := New(fullDisk{}, Options{})
	if p.Print(Alert(1)); !errors.Is(p.Err(), errFull) {
		t.Errorf("a full disk: %v", p.Err())
	}
	p = New(new(Buffer), Options{JSON: true})
	if p.Print(event.Cell{PPM: math.NaN()}); p.Err() == nil {
		t.Error("an event was lost in silence")
	}
}

func TestSurvey(t *testing.T) {
	var (
		survey Survey
		out    strings.Builder
	)
	for _, e := range []event.Event{
		event.Cell{PCI: 9, SSBHz: 3610560000, GSCN: 7923, Band: 78, SNRdB: 3},
		event.Cell{PCI: 5, SSBHz: 3489600000, GSCN: 7839, Band: 77, HasSIB1: true},
		event.Cell{PCI: 5, SSBHz: 3489600000, GSCN: 7839, Band: 77, HasSIB1: true, SNRdB: 18},
		event.SIB1{PCI: 5, SSBHz: 3489600000, PLMNs: []string{"001-01"}, Bands: []int{78}},
		event.LTECell{PCI: 5, CentreHz: 3489600000, Band: 42, SNRdB: -2},
		event.LTECell{PCI: 137, CentreHz: 2110000000, EARFCN: new(0), Band: 65, SNRdB: 9},
		event.LTESIB1{PCI: 137, CentreHz: 2110100000, PLMNs: []string{"001-01"}, Bands: []int{1}, Barred: true},
		event.Summary{Cells: []event.CellState{{RAT: "lte", PCI: 5, SSBHz: 3489600000, Reason: "too weak"}}},
	} {
		survey.Add(e)
	}
	want := `Cell  Frequency    Channel    Band  PCI  PLMN    SNR      Can carry warnings
LTE   2110 MHz     EARFCN 0   b1    137  001-01  9.0 dB   yes, but it is barred to phones
NR    3489.6 MHz   GSCN 7839  n78   5    001-01  18.0 dB  yes
LTE   3489.6 MHz   -          b42   5    -       -2.0 dB  not known: too weak
NR    3610.56 MHz  GSCN 7923  n78   9    -       3.0 dB   no: it is non-standalone, so warnings come on LTE
`
	if err := survey.Write(&out); err != nil || out.String() != want {
		t.Errorf("%v:\n%s", err, &out)
	}
}

func TestLTEHasItsOwnWords(t *testing.T) {
	const hz = 806_000_000
	schedule := []event.SIMessage{{SIBs: []int{2, 3}}, {SIBs: []int{12}}}
	for _, c := range []struct {
		e    event.Event
		want string
	}{
		{
			event.LTECell{PCI: 7, CentreHz: hz, EARFCN: new(6300), PRBs: 50, Ports: 1, Duplex: "fdd", ExtendedCP: true, SNRdB: 9},
			"LTE cell 7 at 806 MHz: 50 PRBs, FDD, 1 port, extended prefix, EARFCN 6300, SNR 9.0 dB",
		},
		{event.LTESIB1{PCI: 7, PLMNs: []string{"001-01"}, TAC: 3, ECI: 411, Bands: []int{20}, SI: schedule}, "TAC 3, ECI 411, band b20, schedules SIB2 SIB3 SIB12"},
		{event.LTEPaging{PCI: 7, SFN: 4, Subframe: 9, CMAS: true, SIChange: true}, "frame 4, subframe 9: a CMAS warning is on air, and system information will change"},
		{event.LTEBlock{PCI: 7, SFN: 4, Subframe: 5, Kind: "sib1", Hex: "40"}, "LTE cell 7, frame 4, subframe 5: sib1 40"},
		{event.Segment{RAT: "lte", PCI: 7, MessageID: 4371}, "LTE cell 7: warning 4371"},
		{event.Alert{RAT: "lte", PCI: 7, SSBHz: hz, SIB: 8, MessageID: 4371}, "SIB12, identifier 4371, serial 0x0000, LTE cell 7 at 806 MHz"},
		{event.Heard{RAT: "lte", PCI: 7}, "also heard in LTE cell 7"},
		{event.CellLost{RAT: "lte", PCI: 7}, "LTE cell 7 is lost"},
		{event.Finding{RAT: "lte", PCI: new(7), Code: "barred"}, "(barred, LTE cell 7)"},
		{event.Summary{Cells: []event.CellState{{RAT: "lte", Stage: event.StageListening, ShortMessages: 2}}}, "2 flagged pages"},
	} {
		var out strings.Builder
		if New(&out, Options{}).Print(c.e); !strings.Contains(out.String(), c.want) {
			t.Errorf("no %q in %q", c.want, &out)
		}
	}
}

func TestWithoutTraceEachCellsPagingShowsOnce(t *testing.T) {
	var out strings.Builder
	p := New(&out, Options{JSON: true, HideTrace: true})
	for _, t := range []float64{0, 1, 2, 9} { // the last after a silence
		p.Print(event.ShortMessage{T: t, PCI: 7, SSBHz: 806e6, PWS: true})
		p.Print(event.ShortMessage{T: t, PCI: 7, SSBHz: 816e6, SIChange: true})
		p.Print(event.LTEPaging{T: t, PCI: 7, CentreHz: 806e6, ETWS: true, CMAS: t == 2})
		p.Print(event.LTEBlock{T: t})
	}
	if text := out.String(); strings.Count(text, "short_message") != 4 || strings.Count(text, "lte_paging") != 3 || strings.Contains(text, "block") {
		t.Errorf("got\n%s", text)
	}
}

func TestOnlyTheEndOfABroadcastIsPrinted(t *testing.T) {
	var events []event.Event
	for _, state := range strings.Fields("on_air on_air not_listening on_air ended ended on_air on_air not_listening") {
		events = append(events, event.Broadcast{T: 30, ID: "ab", PCI: 7, State: state, FirstT: 1, LastT: 11, Repeats: 50, Origin: "replay"})
	}
	want := ` 30.000 s  [REPLAY] alert ab has ended in cell 7: heard 50 times in 10.0 s, last 19.0 s ago
 30.000 s  [REPLAY] alert ab is on air again in cell 7
`
	if got := printed(Options{}, events...); got != want {
		t.Errorf("got:\n%s", got)
	}
}

func TestEachRadioHasItsOwnStage(t *testing.T) {
	var events []event.Event
	for second := range 4 {
		events = append(events,
			event.Status{T: float64(second), Stage: event.StageListening, Stamp: event.Stamp{Radio: "hackrf"}},
			event.Status{Stage: event.StageNoSamples, Stamp: event.Stamp{Radio: "rtlsdr"}})
	}
	if got := printed(Options{}, events...); got != "  0.000 s  hackrf: listening for warnings\n  0.000 s  rtlsdr: not listening; no samples\n" {
		t.Errorf("got:\n%s", got)
	}
}

func TestARecordingsOwnTimeAndPlace(t *testing.T) {
	a := Alert(1)
	a.Stamp = event.Stamp{Time: time.Date(2019, 3, 1, 10, 15, 0, 25e7, time.UTC), Position: &[2]float64{52.5, -13.4}}
	got := printed(Options{Clock: time.Now}, a)
	if !strings.HasPrefix(got, "\n2019-03-01 10:15:00 UTC  ALERT") || !strings.Contains(got, "Heard on 2019-03-01 10:15:00.250 UTC at 52.50000,-13.40000.") {
		t.Errorf("got:\n%s", got)
	}
	if got := printed(Options{JSON: true, File: `a"b`}, a); !strings.HasSuffix(got, `,"file":"a\"b"}`+"\n") {
		t.Error(got)
	}
}

func TestAStageIsNotSaidTwice(t *testing.T) {
	const reason = "no cell found; the input is overloaded"
	if got := DescribeStage(event.StageSearching, reason); got != reason {
		t.Error(got)
	}
}
