package pws

import (
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
	"github.com/pwsrx/pwsrx/rrc"
)

// needs checks what the UE listens to; 1 is SIB1.
func (b *bench) needs(t *testing.T, when string, want ...int) {
	t.Helper()
	var got []int
	for _, sib := range []int{1, 6, 7, 8} {
		if sib == 1 && b.NeedsSIB1() || sib > 1 && b.NeedsSIB(sib) {
			got = append(got, sib)
		}
	}
	if !slices.Equal(got, want) {
		t.Fatalf("%s: it needs SIBs %v, want %v", when, got, want)
	}
}

type pair = proposal.Warning

var (
	first  = pair{MessageID: 4370, SerialNumber: 0x10}
	second = pair{MessageID: 4371, SerialNumber: 0x20}
)

func whole(w pair) rrc.Segment { return cut(int(w.MessageID), int(w.SerialNumber), "TEST", 1)[0] }

func TestStandard(t *testing.T) {
	b, all := newBench(t, UE{Policy: "standard"}), scheduling(1, 6, 7, 8)
	b.needs(t, "at first", 1)
	b.SIB1(0, scheduling(1))
	b.needs(t, "camped")
	b.ShortMessage(0, SystemInfoModification)
	b.needs(t, "before the modification period ends")
	b.ModificationBoundary()
	b.needs(t, "after it", 1)
	b.SIB1(0, all)
	b.needs(t, "scheduled, but not paged")
	b.ShortMessage(0, ETWSAndCMASIndication)
	b.needs(t, "paged", 1)
	b.SIB1(0, all)
	b.needs(t, "paged, with SIB1", 6, 7, 8)
	b.SystemInformation(0, &rrc.SystemInformation{SIB6: []rrc.SIB6{{MessageID: 4352}}})
	b.send(7, cut(4352, 0, "TEST", 2)...)
	b.send(8, whole(first), whole(first))
	b.ShortMessage(b.t, 0)
	b.needs(t, "with all three", 8)
	b.ModificationBoundary()
	b.SIB1(b.t, scheduling(1))
	b.needs(t, "no longer scheduled")
	b.Lost()
	b.SIB1(b.t, scheduling(2, 8))
	b.needs(t, "camping in mid-warning", 8)
	b.send(8, whole(first))
	if heard := only[event.Heard](b); len(b.texts()) != 3 || len(heard) != 1 || heard[0].NCI != 2 {
		t.Errorf("events: %+v", b.events)
	}
}

func TestOnlyMonitorAssemblesTwoSIB7s(t *testing.T) {
	one, two := cut(4352, 0x10, "one", 2), cut(4353, 0x20, "two", 2)
	for policy, want := range map[string]int{"monitor": 2, "standard": 0} {
		b := newBench(t, UE{Policy: policy})
		b.SIB1(0, scheduling(1, 7))
		if b.send(7, one[0], two[0], one[1], two[1]); len(b.texts()) != want {
			t.Errorf("%s: %q", policy, b.texts())
		}
	}
}

func TestCapability(t *testing.T) {
	b := newBench(t, UE{Policy: "standard", Capability: "etws"})
	b.SIB1(0, scheduling(1, 6, 7, 8))
	b.needs(t, "ETWS only", 6, 7)
	if b.send(8, whole(first)); b.events != nil {
		t.Errorf("events: %+v", b.events)
	}
}

func TestCarouselCountsFromThePage(t *testing.T) {
	b, sib1 := newBench(t, UE{Policy: "carousel"}), scheduling(1, 8)
	b.SIB1(0, sib1)
	b.send(8, whole(first), whole(first))
	b.needs(t, "after one cycle")
	b.page(sib1)
	long := cut(4372, 0x30, "TEST", 2)
	b.send(8, whole(first), long[0], whole(first))
	b.needs(t, "with a segment lost", 8)
	b.send(8, long[1], whole(first))
	b.needs(t, "with both")
}

func TestSIB1ListRechecksBeforeItStops(t *testing.T) {
	listing := func(list ...pair) *rrc.SIB1 { return signalling(0, proposal.SIB1{HasList: true, List: list}) }
	b := newBench(t, UE{Policy: "sib1-list"})
	b.SIB1(0, listing(first))
	b.send(8, whole(first))
	b.needs(t, "with all that was listed", 1, 8)
	b.SIB1(b.t, listing(first, second))
	b.needs(t, "with more listed", 8)
	b.send(8, whole(second))
	b.SIB1(b.t, listing(first, second))
	b.page(listing(second))
	b.needs(t, "paged for nothing new")
}

func TestValueTag(t *testing.T) {
	tagged := func(tag int) *rrc.SIB1 { return signalling(tag, proposal.SIB1{}) }
	b := newBench(t, UE{Policy: "value-tag"})
	b.SIB1(0, tagged(31))
	b.send(8, whole(first), whole(first))
	b.SIB1(b.t, tagged(31))
	b.needs(t, "after one cycle")
	b.page(tagged(31))
	b.needs(t, "paged under the same tag")
	b.page(tagged(1))
	b.send(8, whole(second), whole(first), whole(second))
	b.SIB1(b.t, tagged(1))
	b.needs(t, "with one of two new warnings", 8)
	b.send(8, cut(4372, 0x30, "TEST", 1)...)
	b.SIB1(b.t, tagged(1))
	b.needs(t, "with both")
	b.t += 5 * 60
	b.page(tagged(1))
	b.needs(t, "paged when the tag has expired", 8)
}

func TestValueTagLongSeesAWrap(t *testing.T) {
	naming := func(w pair) *rrc.SIB1 {
		return signalling(0, proposal.SIB1{Tags: &proposal.PerSIB{2: {Warning: w, Tag: 5}}})
	}
	b := newBench(t, UE{Policy: "value-tag-long"})
	b.SIB1(0, naming(first))
	b.send(8, whole(first), whole(first))
	b.SIB1(b.t, naming(first))
	b.t += 2 * 3600
	b.page(naming(first))
	b.needs(t, "paged two hours later")
	b.page(naming(second))
	b.needs(t, "the same count, another name", 8)
}

func TestPoliciesFallBackAndSaySo(t *testing.T) {
	for _, policy := range []string{"stop-on-clear", "end-flag", "sib1-list", "sib1-current", "value-tag", "value-tag-long"} {
		b := newBench(t, UE{Policy: policy})
		b.SIB1(0, scheduling(1, 8))
		b.send(8, whole(first), whole(first), whole(first))
		b.needs(t, policy, 8)
		b.Finish(b.t)
		if !b.FellBack() || !slices.Equal(b.codes(), []string{finding.PolicyFellBack}) || len(b.texts()) != 1 {
			t.Errorf("%s: %+v", policy, b.events)
		}
	}
}

// FuzzMachine reads its input as a run of four-octet steps.
func FuzzMachine(f *testing.F) {
	for policy := range Policies() {
		f.Add(policy, []byte("\x00\x07\x01\xff\x04\x08\x00\x00\x04\x08\x81\x00\x01\x40\x00\x00\x00\x07\x02\xff\x02\x00\x00\x00\x03\x00\x00\x09"))
	}
	f.Fuzz(func(t *testing.T, policy int, steps []byte) {
		b := newBench(t, UE{Policy: Policies()[uint(policy)%uint(len(Policies()))]})
		for ; len(steps) >= 4; steps = steps[4:] {
			x, y, z := int(steps[1]), int(steps[2]), int(steps[3])
			switch steps[0] % 8 {
			case 0:
				named := &proposal.PerSIB{1: {Warning: first}, 2: {Warning: pair{MessageID: 4370, SerialNumber: uint16(y & 3)}, Tag: uint8(y)}}
				sib1 := scheduling(int64(x>>7), []int{8, 7, 6}[:x&3]...)
				if z&1 != 0 {
					sib1 = signalling(y&31, proposal.SIB1{HasList: z&2 != 0, List: []pair{first}, Current: named, Tags: named})
				}
				b.SIB1(b.t, sib1)
			case 1:
				b.ShortMessage(b.t, steps[1])
			case 2:
				b.Lost()
			case 3:
				b.t += float64(z * z)
				b.ModificationBoundary()
			default:
				b.send(7+x>>3&1, rrc.Segment{
					MessageID: 4370 + 30*(x>>7), SerialNumber: x & 3, Number: y & 0x43, Last: y&0x80 != 0,
					Data: steps[3 : 3+z&1], Area: steps[:z>>6], LateExtension: proposal.EncodeEndFlag(x&0x10 != 0),
				})
			}
		}
		b.Finish(b.t)
		givenAt := map[string]float64{}
		for _, alert := range only[event.Alert](b) {
			if before, given := givenAt[alert.ID]; given && alert.T-before < cbs.DuplicateWindow.Seconds() {
				t.Fatalf("%+v was given twice", alert)
			}
			givenAt[alert.ID] = alert.T
		}
	})
}
