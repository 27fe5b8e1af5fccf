package proposal

import (
	"encoding/hex"
	"reflect"
	"testing"
)

var everything = SIB1{
	HasList: true,
	List:    []Warning{{4370, 0x4010}},
	Current: &PerSIB{0: {Warning: Warning{4352, 0x3000}}},
	Tags:    &PerSIB{2: {Warning{4370, 0x4010}, 3, 17}},
}

func TestLayout(t *testing.T) {
	octets, err := everything.Encode()
	if want := "50575358" + "e0" + "01" + "11124010" + "80" + "1100300000" + "20" + "111240100311"; err != nil || hex.EncodeToString(octets) != want {
		t.Fatalf("encoded %x, %v; want %s", octets, err, want)
	}
	if got := ParseSIB1(octets); !reflect.DeepEqual(got, everything) {
		t.Errorf("read back %+v", got)
	}
	for cut := range octets {
		if got := ParseSIB1(octets[:cut]); !reflect.DeepEqual(got, SIB1{}) {
			t.Errorf("%d octets signal %+v", cut, got)
		}
	}
	if _, err := (SIB1{HasList: true, List: make([]Warning, MaxListed+1)}).Encode(); err == nil {
		t.Error("a list of 65 was accepted")
	}
}

func TestEndFlag(t *testing.T) {
	for _, want := range []bool{false, true} {
		if last, signalled := ParseEndFlag(EncodeEndFlag(want)); last != want || !signalled {
			t.Errorf("%v came back as %v, %v", want, last, signalled)
		}
	}
	if _, signalled := ParseEndFlag([]byte("other\x01")); signalled {
		t.Error("someone else's extension was taken for ours")
	}
}

func FuzzSIB1(f *testing.F) {
	octets, _ := everything.Encode()
	f.Add(octets)
	f.Fuzz(func(t *testing.T, octets []byte) {
		ParseEndFlag(octets)
		first := ParseSIB1(octets)
		again, err := first.Encode()
		if second := ParseSIB1(again); err != nil || !reflect.DeepEqual(first, second) {
			t.Fatalf("%+v came back as %+v, %v", first, second, err)
		}
	})
}

func TestShortTagsStandLast(t *testing.T) {
	want := SIB1{HasList: true, ShortTags: [3]*int{0: new(0), 2: new(31)}}
	octets, err := want.Encode()
	if got := ParseSIB1(octets); err != nil || hex.EncodeToString(octets) != "50575358"+"90"+"00"+"a0"+"001f" || !reflect.DeepEqual(got, want) {
		t.Errorf("encoded %x, %v; read back %+v", octets, err, got)
	}
}
