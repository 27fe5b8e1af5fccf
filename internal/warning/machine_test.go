package warning

import (
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// The tests of package pws hold the procedure and the policies. These hold what NR's messages cannot reach.

func TestLargeOpenWarningsKeepToTheBudget(t *testing.T) {
	var codes []string
	m := New(UE{}, cellid.ID{}, NewLedger(), func(e event.Event) {
		if f, is := e.(event.Finding); is {
			codes = append(codes, f.Code)
		}
	})
	data := make([]byte, 372)
	for i := range 200 * 63 {
		m.SystemInformation(0.08*float64(i), []Segment{{Kind: CMAS, MessageID: 4370, SerialNumber: i / 63, Number: i % 63, Data: data}})
	}
	held := 0
	for a := range m.channel(CMAS).open.Values() {
		held += a.octets
	}
	if held > maxOpenOctets || !slices.Contains(codes, finding.TooManyOpen) {
		t.Errorf("%d octets are held, with findings %v", held, codes)
	}
}

func TestEachFlagStartsItsOwnSystem(t *testing.T) {
	all := &Plan{Entries: [...]Entry{{Scheduled: true}, {Scheduled: true}, {Scheduled: true}}}
	for _, c := range []struct {
		capability string
		page       Indication
		needs      []Kind
	}{
		{"", Indication{ETWS: true}, []Kind{Primary, Secondary}},
		{"", Indication{CMAS: true}, []Kind{CMAS}},
		{"etws", Indication{CMAS: true}, nil},
		{"", Indication{SIChange: true}, nil},
	} {
		m := New(UE{Policy: "standard", Capability: c.capability}, cellid.ID{RAT: cellid.LTE}, NewLedger(), func(event.Event) {})
		m.SIB1(0, new(Plan))
		if m.Paged(1, c.page); m.NeedsSIB1() != (c.needs != nil) {
			t.Errorf("%+v: NeedsSIB1 is %v", c, m.NeedsSIB1())
		}
		m.SIB1(1, all)
		if needs := slices.DeleteFunc(slices.Clone(Kinds[:]), func(k Kind) bool { return !m.Needs(k) }); !slices.Equal(needs, c.needs) {
			t.Errorf("%+v: it needs %v", c, needs)
		}
	}
}

func TestAWarningOnBothTechnologiesIsOneAlertWithTwoSightings(t *testing.T) {
	var events []event.Event
	ledger := NewLedger()
	for _, rat := range []cellid.RAT{cellid.LTE, cellid.NR, cellid.LTE} {
		m := New(UE{}, cellid.ID{RAT: rat, PCI: 1}, ledger, func(e event.Event) { events = append(events, e) })
		m.SystemInformation(1, []Segment{{Kind: Primary, MessageID: 4352, Last: true}})
	}
	if len(events) != 2 {
		t.Fatalf("%+v", events)
	}
	alert, heard := events[0].(event.Alert), events[1].(event.Heard)
	if alert.RAT != "lte" || alert.SIB != 6 || alert.LTESIB != 10 || heard.ID != alert.ID || heard.RAT != "" {
		t.Errorf("%+v", events)
	}
}
