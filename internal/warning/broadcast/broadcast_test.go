package broadcast_test

import (
	"encoding/hex"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/sim/rrcenc"
	"github.com/pwsrx/pwsrx/internal/warning"
	. "github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/rrc"
)

// An OCUDU cell at 15 kHz. It pages in slot 0 of every frame, in a cycle of 32 and
// a modification period of 128. SIB8's window is every eighth frame.
const ocuduSIB1 = "7f8101701040040200002a000cd800180400000c2a081b00d1000033010289c0636c910f9b8201000008840002" +
	"0834050404c1036119920000019b8db244802002019928ff8012708837dfab6387500562da08a0"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sib1With(change func(*rrc.SIB1)) []byte {
	sib1 := must(rrc.Parse(must(hex.DecodeString(ocuduSIB1)))).(*rrc.SIB1)
	change(sib1)
	return must(rrcenc.SIB1(sib1))
}

func scheduled() []byte   { return sib1With(func(*rrc.SIB1) {}) }
func unscheduled() []byte { return sib1With(func(s *rrc.SIB1) { s.SI = rrc.SIScheduling{} }) }

// segments returns the SI messages of a warning around 47 N, 8 E.
func segments(text string, count int) (messages [][]byte) {
	data := must(cbs.EncodeTextAs(0x01, text, ""))
	for i := range count {
		segment := rrc.Segment{MessageID: 4371, SerialNumber: 0x4010, Number: i, Last: i == count-1, Data: data[i*len(data)/count : (i+1)*len(data)/count]}
		if i == 0 {
			segment.DCS, segment.Area = new(1), must(cbs.EncodeArea(event.Area{Circles: []event.Circle{{Lat: 47, Lon: 8, RadiusM: 1000}}}))
		}
		messages = append(messages, must(rrcenc.SystemInformation(&rrc.SystemInformation{SIB8: []rrc.Segment{segment}})))
	}
	return messages
}

func cellAt(t float64, pci int, hz int64) event.Cell {
	return event.Cell{T: t, PCI: pci, SSBHz: hz, SCSkHz: 15, MaxSSBs: 4, HasSIB1: true, SNRdB: 20, CommonSCSkHz: 15, Coreset0: 6}
}

func at(frame, slot int) At {
	return At{T: float64(frame)/100 + float64(slot)/1000, SFN: frame % 1024, Slot: slot}
}

type run struct {
	*Listener
	events []event.Event
}

// A cell is a Session, and the NR system information that it reads.
type cell struct {
	*Session
	info sysinfo.Info
}

func (r *run) find(report event.Cell) *cell {
	c := new(cell)
	c.Session = r.NewSession(&c.info)
	c.Found(c.info.Follow(report))
	return c
}

func (c *cell) Block(at At, sib1 bool, payload []byte, transmissions int) {
	c.Session.Block(Block{At: at, SIB1: sib1, Payload: payload, Transmissions: transmissions})
}

func (c *cell) ShortMessage(at At, bits byte) { c.Paged(at, sysinfo.IndicationOf(bits)) }

func newRun(config Config) *run {
	r := new(run)
	r.Listener = must(NewListener(config, func(e event.Event) { r.events = append(r.events, e) }))
	return r
}

func (r *run) camp(frame, pci int, sib1 []byte) *cell {
	s := r.find(cellAt(at(frame, 0).T, pci, 780_050_000))
	s.Block(at(frame, 1), true, sib1, 1)
	return s
}

func only[E event.Event](r *run) (found []E) {
	for _, e := range r.events {
		if e, is := e.(E); is {
			found = append(found, e)
		}
	}
	return found
}

func (r *run) codes() (codes []string) {
	for _, f := range only[event.Finding](r) {
		codes = append(codes, f.Code)
	}
	return codes
}

// wanted returns the frames, from one up to another, with a slot in which s wants this.
func wanted(s *cell, want Want, from, to int) (frames []int) {
	for i := from * 10; i < to*10; i++ {
		if s.Wants(at(i/10, i%10))&want != 0 {
			frames = append(frames, i/10)
		}
	}
	return slices.Compact(frames)
}

func TestWhatEachUEWants(t *testing.T) {
	for _, c := range []struct {
		ue   warning.UE
		want Want
		end  int
		in   []int
	}{
		{warning.UE{}, WantSIB1, 4, []int{1, 2, 3}},
		{warning.UE{}, WantPaging, 4, []int{1, 2, 3}},
		{warning.UE{}, WantSI, 20, []int{8, 16}},
		{warning.UE{Policy: "standard", ID: 1024 + 37}, WantPaging, 70, []int{5, 37, 69}},
		{warning.UE{Policy: "standard", ID: 5, State: "inactive"}, WantPaging, 70, []int{5, 37, 69}},
		{warning.UE{Policy: "standard", ID: 5, State: "connected"}, WantPaging, 70, []int{32, 64}},
		{warning.UE{Policy: "standard"}, WantSI, 20, []int{8, 16}},
		{warning.UE{Policy: "standard"}, WantSIB1, 130, []int{128, 129}},
		{warning.UE{Policy: "standard", Capability: "etws"}, WantSI | WantSIB1, 130, nil},
	} {
		if got := wanted(newRun(Config{UE: c.ue}).camp(0, 1, scheduled()), c.want, 1, c.end); !slices.Equal(got, c.in) {
			t.Errorf("%+v wants %03b in frames %v, want %v", c.ue, c.want, got, c.in)
		}
	}
}

func TestAnSIChangeWaitsForTheModificationPeriodAndAWarningDoesNot(t *testing.T) {
	for bits, want := range map[byte]int{pws.SystemInfoModification: 1024, pws.ETWSAndCMASIndication: 930} {
		s := newRun(Config{UE: warning.UE{Policy: "standard"}}).camp(900, 1, unscheduled())
		wanted(s, WantSIB1, 901, 930)
		s.ShortMessage(at(930, 0), bits)
		if got := wanted(s, WantSIB1, 930, 1030); len(got) == 0 || got[0] != want {
			t.Errorf("after 0x%02X it wants SIB1 in frames %v, want from %d", bits, got, want)
		}
	}
}

func TestAUELeavesAWindowOnceItHasTheMessage(t *testing.T) {
	s := newRun(Config{UE: warning.UE{Policy: "standard"}}).camp(0, 1, scheduled())
	s.Block(at(8, 2), false, segments("TEST", 1)[0], 1)
	if s.Wants(at(8, 3))&WantSI != 0 || s.Wants(at(16, 0))&WantSI == 0 {
		t.Error("it should skip the rest of this window, and no more")
	}
}

func TestOneAlertOverAllCellsAndLosses(t *testing.T) {
	r := newRun(Config{Origin: "air", Location: &[2]float64{47, 8.001}})
	first := r.camp(0, 1, scheduled())
	first.Block(at(8, 2), false, segments("TEST", 1)[0], 1)
	first.Lost(0.1)
	first.Found(first.info.Follow(cellAt(0.15, 1, 780_250_000)))
	first.Block(at(16, 2), false, segments("TEST", 1)[0], 1)
	for pci := 2; pci < 100; pci++ {
		other := r.camp(16, pci, scheduled())
		for _, message := range slices.Repeat(segments("TEST", 2), 2) {
			other.Block(at(24, 2), false, message, 1)
		}
	}
	alerts, heard := only[event.Alert](r), only[event.Heard](r)
	if len(alerts) != 1 || alerts[0].PCI != 1 || alerts[0].Origin != "air" || !*alerts[0].Inside {
		t.Fatalf("alerts: %+v", alerts)
	}
	if len(heard) != warning.MaxSightings-1 || heard[0].ID != alerts[0].ID || heard[0].PCI != 2 {
		t.Errorf("%d heard events", len(heard))
	}
}

func TestAUETakesWhatItHoldsToTheNextCell(t *testing.T) {
	for areaScope, listens := range map[bool]bool{true: false, false: true} {
		inCell := func(nci int64) []byte {
			return sib1With(func(s *rrc.SIB1) {
				s.Networks[0].NCI, s.SI.AreaID = nci, new(7)
				s.SI.Messages[0].SIBs[0].AreaScope, s.SI.Messages[0].SIBs[0].ValueTag = areaScope, new(3)
			})
		}
		r := newRun(Config{UE: warning.UE{Policy: "value-tag"}})
		s := r.camp(0, 1, inCell(1))
		s.Block(at(8, 2), false, segments("TEST", 1)[0], 1)
		s.Block(at(16, 2), false, segments("TEST", 1)[0], 1)
		s.Block(at(18, 1), true, inCell(1), 1)
		s.Lost(0.2)
		if got := wanted(r.camp(30, 2, inCell(2)), WantSI, 31, 50); (got != nil) != listens {
			t.Errorf("with area scope %v it listens in frames %v", areaScope, got)
		}
	}
}

func TestEventsComeOnlyOnAChange(t *testing.T) {
	r := newRun(Config{})
	s := r.camp(0, 1, scheduled())
	held := s.info.SIB1()
	s.Block(at(2, 1), true, append(scheduled(), 0, 0, 0), 1)
	if s.info.SIB1() != held || len(r.events) != 1 {
		t.Errorf("padding changed SIB1: %+v", r.events)
	}
	s.Block(at(4, 1), true, unscheduled(), 1)
	for _, frame := range []int{5, 6, 37, 200} {
		s.ShortMessage(at(frame, 0), pws.ETWSAndCMASIndication)
	}
	s.ShortMessage(at(201, 0), 0)
	if len(only[event.SIB1](r)) != 2 || len(only[event.ShortMessage](r)) != 3 || len(r.events) != 5 {
		t.Errorf("events: %+v", r.events)
	}
}

func TestAStaleSIB1IsNotHeldAgainstTheCell(t *testing.T) {
	for _, c := range []struct {
		next []byte
		want []string
	}{{scheduled(), nil}, {unscheduled(), []string{finding.SIBNotScheduled}}} {
		r := newRun(Config{})
		s := r.camp(0, 1, unscheduled())
		s.ShortMessage(at(7, 0), pws.ETWSAndCMASIndication)
		for frame := 8; frame < 800; frame += 8 {
			s.Block(at(frame, 2), false, segments("TEST", 1)[0], 1)
			s.Block(at(frame+2, 1), true, c.next, 1)
		}
		if !slices.Equal(r.codes(), c.want) || len(only[event.Alert](r)) != 1 {
			t.Errorf("findings %v, want %v", r.codes(), c.want)
		}
	}
}

func TestWhatIsNotHeardCountsOnlyOnAStrongSignal(t *testing.T) {
	for combined, want := range map[int][]string{1: {finding.SegmentMissing, finding.NoShortMessage}, 4: {finding.SignalTooWeak}} {
		r := newRun(Config{})
		s := r.camp(0, 1, scheduled())
		for frame := 8; frame < 200; frame += 8 {
			s.Block(at(frame, 2), false, segments("TEST", 2)[1], 1)
			s.Block(at(frame+2, 1), true, scheduled(), combined)
		}
		r.Finish(2)
		if !slices.Equal(r.codes(), want) {
			t.Errorf("with SIB1 from %d transmissions: %v, want %v", combined, r.codes(), want)
		}
	}
}

func TestIncompleteIsBoundedInTime(t *testing.T) {
	r := newRun(Config{})
	s := r.camp(0, 1, unscheduled())
	if r.Incomplete() {
		t.Error("a quiet cell holds the receiver")
	}
	s.ShortMessage(at(5, 0), pws.ETWSAndCMASIndication)
	if !r.Incomplete() {
		t.Error("an announced warning does not hold the receiver")
	}
	s.Block(at(6, 1), true, scheduled(), 1)
	var last int
	for frame := 8; frame < 1000; frame += 8 {
		if s.Block(at(frame, 2), false, segments("TEST", 20)[19], 1); r.Incomplete() {
			last = frame
		}
	}
	if last < 20*8 || last > 300 {
		t.Errorf("a warning of 20 segments that makes no progress holds it until frame %d", last)
	}
}

func TestAFloodOfFaultsGivesFewFindings(t *testing.T) {
	r := newRun(Config{})
	s := r.camp(0, 1, scheduled())
	for i := range 5000 {
		s.Block(at(i, 2), false, []byte{0x00, 0x19, byte(i >> 8), byte(i)}, 1)
	}
	if codes := r.codes(); len(codes) != 121 || codes[120] != finding.FindingFlood {
		t.Errorf("%d findings", len(codes))
	}
}

func TestASteadyCellAllocatesNothing(t *testing.T) {
	r := newRun(Config{})
	sib1, padded, si := scheduled(), append(scheduled(), 0), segments("TEST", 2)
	s, frame := r.camp(0, 1, sib1), 0
	if allocations := testing.AllocsPerRun(100, func() {
		frame += 16
		s.Wants(at(frame, 0))
		s.ShortMessage(at(frame, 0), pws.ETWSAndCMASIndication)
		s.Block(at(frame, 1), true, sib1, 1)
		s.Block(at(frame, 2), false, si[0], 1)
		s.Block(at(frame+8, 1), true, padded, 1)
		s.Block(at(frame+8, 2), false, si[1], 1)
	}); allocations != 0 {
		t.Errorf("%g allocations in each cycle", allocations)
	}
}

func BenchmarkWants(b *testing.B) {
	s, slot := newRun(Config{}).camp(0, 1, scheduled()), 0
	for b.Loop() {
		slot++
		s.Wants(At{SFN: slot / 10 % 1024, Slot: slot % 10})
	}
}

func BenchmarkRepeatedBlock(b *testing.B) {
	s, si := newRun(Config{}).camp(0, 1, scheduled()), segments("TEST", 1)[0]
	for b.Loop() {
		s.Block(at(8, 2), false, si, 1)
	}
}

func FuzzSession(f *testing.F) {
	for policy := range pws.Policies() {
		f.Add(uint8(policy), uint8(0), scheduled(), segments("TEST", 2)[0], segments("TEST", 2)[1])
	}
	f.Fuzz(func(t *testing.T, policy, mib uint8, sib1, first, second []byte) {
		r := newRun(Config{UE: warning.UE{Policy: pws.Policies()[int(policy)%len(pws.Policies())], ID: int(policy)}, Location: &[2]float64{}})
		report := cellAt(0, 1, 780_050_000)
		report.CommonSCSkHz, report.Coreset0, report.SearchSpace0 = 15<<(mib&1), int(mib>>4), int(mib&15)
		s := r.find(report)
		for i, payload := range [][]byte{sib1, first, second, sib1, second, first} {
			s.Block(at(4*i, 1), i%3 == 0, payload, 1)
			s.ShortMessage(at(4*i, 1), mib<<i)
			wanted(s, WantSI, 4*i+1, 4*i+3)
		}
		r.Finish(1)
		for _, e := range r.events {
			if _, err := event.Marshal(e); err != nil {
				t.Fatal(err)
			}
		}
	})
}
