package rrc_test

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/sim/lteenc"
	"github.com/pwsrx/pwsrx/internal/testkit/ltetruth"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestRecordedMessages(t *testing.T) {
	for _, truth := range ltetruth.All(t) {
		var heard [][3]int
		for _, payload := range truth.Payloads {
			switch m := must(rrc.Parse(payload)).(type) {
			case *rrc.SIB1:
				want := truth.SIB1
				if n := m.Networks[0]; !slices.Equal(m.PLMNs(), want.PLMNs) || n.TAC != want.TAC || n.ECI != want.ECI ||
					!slices.Equal(m.Bands, want.Bands) || m.WindowMs != truth.WindowMs || (m.TDD != nil) != (truth.Duplex == "tdd") {
					t.Errorf("%s: got %+v, want %+v", truth.Name, m, want)
				}
			case *rrc.SystemInformation:
				for _, sib := range m.SIB10 {
					heard = append(heard, [3]int{10, sib.MessageID, sib.SerialNumber})
				}
				for i, segments := range [][]rrc.Segment{m.SIB11, m.SIB12} {
					for _, segment := range segments {
						heard = append(heard, [3]int{11 + i, segment.MessageID, segment.SerialNumber})
					}
				}
			}
		}
		for _, alert := range truth.Alerts {
			if !slices.Contains(heard, [3]int{alert.SIB, alert.MessageID, alert.SerialNumber}) {
				t.Errorf("%s: %+v is not among %v", truth.Name, alert, heard)
			}
		}
		for _, page := range slices.Concat(truth.WarningPages, truth.OtherPages) {
			if got := must(rrc.ParsePaging(page.Message)); got.ETWS != page.ETWS || got.CMAS != page.CMAS {
				t.Errorf("%s: got %+v, want %+v", truth.Name, got, page)
			}
		}
	}
}

func TestMIB(t *testing.T) {
	want := rrc.MIB{PRBs: 50, PHICHExtended: true, PHICHSixths: 6, SFN: 0b10110101_00, Rest: 0b11_0000_0001}
	if got, err := rrc.ParseMIB([]byte{0b011_1_10_10, 0b110101_11, 1}); got != want || err != nil {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, bad := range [][]byte{{0b110_00000, 0, 0}, {0, 0}} {
		if _, err := rrc.ParseMIB(bad); !errors.Is(err, rrc.ErrInvalid) {
			t.Errorf("%x gave %v", bad, err)
		}
	}
}

var (
	fullSIB1 = &rrc.SIB1{
		Networks: []rrc.Network{{TAC: 65535, ECI: 1<<28 - 2, PLMNs: []rrc.PLMN{
			{MCC: "001", MNC: "01"}, {MCC: "001", MNC: "002", ReservedForOperator: true}, {MCC: "999", MNC: "99"},
		}}},
		Barred: true, CSG: true, CSGIdentity: new(77), Bands: []int{66, 4, 256}, TDD: &rrc.TDD{Assignment: 6, SpecialSubframe: 8},
		Messages: []rrc.SIMessage{{PeriodFrames: 8, SIBs: []int{2}}, {PeriodFrames: 512, SIBs: []int{3, 12, 18, 24}}},
		WindowMs: 15, ValueTag: 31, LateExtension: []byte("TEST"),
	}
	segment = rrc.Segment{MessageID: 4370, SerialNumber: 0x4010, Number: 63, Last: true, Data: []byte("TEST"), DCS: new(15), Area: []byte{1, 2}, LateExtension: []byte{3}}
	fullSI  = &rrc.SystemInformation{
		SIBs: []int{2, 3, 4, 5, 6, 7, 8, 9, 16, 10, 11, 12, 12},
		SIB2: &rrc.SIB2{
			ModificationCoeff: 16, PagingCycleFrames: 128, PagingOccasions: 32, ReferencePowerDBm: -3, PB: 1,
			MBSFN: []rrc.MBSFN{{PeriodFrames: 2, OffsetFrames: 1, Frames: 1, Places: []int{0, 5}}, {PeriodFrames: 32, Frames: 4, Places: []int{23}}},
		},
		SIB10: []rrc.SIB10{{MessageID: 4355, SerialNumber: 1, WarningType: 0x0680, Area: []byte{4}}},
		SIB11: []rrc.Segment{segment},
		SIB12: []rrc.Segment{segment, {MessageID: 4371, Data: []byte{}}},
	}
)

func TestParseReadsWhatWasEncoded(t *testing.T) {
	for want, data := range map[rrc.Message][]byte{fullSIB1: must(lteenc.SIB1(fullSIB1)), fullSI: must(lteenc.SystemInformation(fullSI, uper.Least))} {
		if got, err := rrc.Parse(append(data, 0xFF)); !reflect.DeepEqual(got, want) || err != nil {
			t.Errorf("got %+v, %v, want %+v", got, err, want)
		}
	}
}

func TestAFaultHidesNoOtherWarning(t *testing.T) {
	data := must(lteenc.SystemInformation(fullSI, uper.Least))
	message, err := rrc.Parse(data[:len(data)-2])
	if si, _ := message.(*rrc.SystemInformation); !errors.Is(err, rrc.ErrInvalid) || si == nil || len(si.SIB11) != 1 || len(si.SIB12) != 1 {
		t.Errorf("cut short: got %+v, %v", message, err)
	}

	var w uper.Writer
	w.Bits(1, 4+5) // two SIBs
	w.ExtensibleIndex("SIB12", 10, 10)
	w.Octets("too little", []byte{0})
	w.ExtensibleIndex("SIB10", 8, 10)
	w.Bits(0b01<<48|4352<<32, 50) // with dummy
	for range 50 {
		w.Bits(0xFF, 8)
	}
	message, err = rrc.Parse(must(w.Bytes()))
	if si, _ := message.(*rrc.SystemInformation); err == nil || si == nil || !slices.Equal(si.SIBs, []int{10}) || si.SIB10[0].MessageID != 4352 {
		t.Errorf("behind a bad SIB12: got %+v, %v", message, err)
	}
}

func TestAFaultInAnExtensionKeepsSIB1(t *testing.T) {
	data := must(lteenc.SIB1(fullSIB1))
	if sib1 := must(rrc.Parse(data[:len(data)-3])).(*rrc.SIB1); sib1.ValueTag != 31 || sib1.LateExtension != nil {
		t.Errorf("got %+v", sib1)
	}
	if _, err := rrc.Parse(data[:10]); !errors.Is(err, rrc.ErrInvalid) {
		t.Errorf("a short SIB1 gave %v", err)
	}
}

// laterPaging has what the simulator does not send: a record of Release 15 with an
// extension of its own, and a lateNonCriticalExtension before cmas-Indication.
func laterPaging() []byte {
	var w uper.Writer
	w.Bits(0b0_1001_0000_1, 10) // one record, extended
	w.ExtensibleIndex("ng-5G-S-TMSI", 2, 2)
	w.Octets("the identity", bytes.Repeat([]byte{0xA5}, 6))
	w.Bools(true)
	w.Extensions(nil, func(w *uper.Writer) { w.Bits(0xA5, 8) })
	w.Bits(0b11, 2)
	w.Octets("lateNonCriticalExtension", []byte{0, 0})
	w.Bits(0b10, 2)
	return must(w.Bytes())
}

func TestPagingFlagsStandBehindRecords(t *testing.T) {
	records := slices.Repeat([]lteenc.PagingRecord{{STMSI: 1<<40 - 1}, {IMSI: "001010123456789"}}, 8)
	cases := map[string]rrc.PagingFlags{string(laterPaging()): {CMAS: true}}
	for n := range len(records) + 1 {
		flags := rrc.PagingFlags{ETWS: n&1 != 0, CMAS: n&2 != 0, SIChange: n&4 != 0}
		cases[string(must(lteenc.Paging(records[:n], flags)))] = flags
	}
	for message, want := range cases {
		data := []byte(message)
		allocations := testing.AllocsPerRun(1, func() {
			if got, err := rrc.ParsePaging(data); got != want || err != nil {
				t.Errorf("%x: got %+v, %v, want %+v", data, got, err, want)
			}
			if _, err := rrc.ParsePaging(data[:len(data)-1]); err == nil {
				t.Errorf("%x was read without its last byte", data)
			}
		})
		if allocations != 0 {
			t.Errorf("%x took %v allocations", data, allocations)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(must(lteenc.SIB1(fullSIB1)))
	f.Add(must(lteenc.SystemInformation(fullSI, func(_, highest int) int { return highest })))
	f.Add(extendedSIB1(func(_, highest int) int { return highest }, 1))
	f.Fuzz(func(t *testing.T, data []byte) {
		message, err := rrc.Parse(data)
		if message == nil && err == nil || err != nil && !errors.Is(err, rrc.ErrInvalid) && !errors.Is(err, rrc.ErrUnsupported) {
			t.Fatalf("got %v, %v", message, err)
		}
		if sib1, ok := message.(*rrc.SIB1); ok && (err != nil || len(sib1.PLMNs()) == 0 || len(sib1.Bands) == 0 || sib1.Messages[0].SIBs[0] != 2) {
			t.Fatalf("got %+v, %v", sib1, err)
		}
		if mib, err := rrc.ParseMIB(data); err == nil && !bytes.Equal(must(lteenc.MIB(mib)), data[:3]) {
			t.Fatalf("the MIB %+v is not %x", mib, data[:3])
		}
	})
}

// FuzzParsePaging also holds that an error is one of two, whatever the message was.
func FuzzParsePaging(f *testing.F) {
	f.Add(laterPaging())
	f.Add(must(lteenc.Paging([]lteenc.PagingRecord{{IMSI: "001010123456789"}}, rrc.PagingFlags{ETWS: true})))
	_, short := rrc.ParsePaging(nil)
	_, later := rrc.ParsePaging([]byte{0x80})
	f.Fuzz(func(t *testing.T, data []byte) {
		if flags, err := rrc.ParsePaging(data); err != nil && (flags != rrc.PagingFlags{} || err.Error() != short.Error() && err.Error() != later.Error()) {
			t.Fatalf("got %+v, %v", flags, err)
		}
	})
}
