package rrcenc

import (
	"reflect"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/rrc"
)

// fullSIB1 uses every field.
func fullSIB1() *rrc.SIB1 {
	return &rrc.SIB1{
		Networks: []rrc.Network{
			{PLMNs: []rrc.PLMN{{MCC: "001", MNC: "01"}, {MCC: "999", MNC: "070"}}, TAC: new(1<<24 - 1), NCI: 1<<36 - 1},
			{PLMNs: []rrc.PLMN{{MCC: "999", MNC: "99"}}, NCI: 7, ReservedForOperator: true},
		},
		ReservedForOtherUse: true, ReservedForFutureUse: true,
		LateExtension: []byte("TEST"),
		SI: rrc.SIScheduling{WindowSlots: 20, AreaID: new(0xABCDEF), Messages: []rrc.SIMessage{
			{Broadcasting: true, PeriodFrames: 16, SIBs: []rrc.SIBInfo{{Type: 8, ValueTag: new(31), AreaScope: true}, {Type: 14}, {Type: 0}}},
			{PeriodFrames: 512, WindowPosition: 256, SIBs: []rrc.SIBInfo{{Type: 19, ValueTag: new(0)}, {Type: 0}}},
		}},
		Serving: &rrc.ServingCell{
			Bands: []int{78, 77}, OffsetToPointA: 2199,
			Carriers:   []rrc.Carrier{{SCSkHz: 30, OffsetRBs: 2, RBs: 273}, {SCSkHz: 15, RBs: 52}},
			InitialBWP: rrc.BWP{SCSkHz: 30, StartRB: 3, RBs: 270, ExtendedCP: true},
			PDCCH: rrc.PDCCH{
				CORESETZero: new(12), SearchSpaceZero: new(4),
				CommonCORESET: &rrc.CORESET{
					ID: 1, RBGroups: []int{0, 2, 44}, Symbols: 3, Interleaved: true, BundleSize: 3, InterleaverSize: 6,
					ShiftIndex: new(274), WidebandPrecoding: true, ScramblingID: new(65535),
				},
				SearchSpaces: []rrc.SearchSpace{
					{ID: 1, PeriodSlots: 1, DurationSlots: 1, FirstSymbols: []int{0}, Candidates: [5]int{0, 0, 4, 2, 1}},
					{ID: 39, CORESET: 1, PeriodSlots: 40, OffsetSlots: 39, DurationSlots: 3, FirstSymbols: []int{1, 7}, Candidates: [5]int{8}},
				},
				SIB1SearchSpace: new(0), OtherSISearchSpace: new(39), PagingSearchSpace: new(1),
				FirstPagingOccasions: []int{17919},
			},
			TimeAllocations:   []rrc.TimeAllocation{{SLIV: 40}, {K0: 32, MappingTypeB: true, SLIV: 127}},
			ModificationCoeff: 16,
			Paging:            rrc.Paging{CycleFrames: 64, FrameSpacing: 4, FrameOffset: 3, Occasions: 2, FirstOccasions: []int{0, 1119}, OccasionsPerSSB: 4},
			SSBs:              []int{0, 3, 7}, SSBPeriodMs: 40, SSBPowerDBm: -60,
			TDD: &rrc.TDD{SCSkHz: 30, Patterns: []rrc.TDDPattern{
				{PeriodMicros: 3000, DownlinkSlots: 3, DownlinkSymbols: 6, UplinkSlots: 2, UplinkSymbols: 4},
				{PeriodMicros: 2000, DownlinkSlots: 4},
			}},
		},
	}
}

func roundTrip[M rrc.Message](t *testing.T, encode func(M) ([]byte, error), want M) {
	t.Helper()
	data, err := encode(want)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := rrc.Parse(data); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("%x came back as %+v, %v", data, got, err)
	}
}

func TestSIB1RoundTrip(t *testing.T) {
	sib1 := fullSIB1()
	roundTrip(t, SIB1, sib1)
	roundTrip(t, SIB1, &rrc.SIB1{Networks: sib1.Networks})
	for rbs := 1; rbs <= 275; rbs++ {
		for _, start := range []int{0, (275 - rbs) / 2, 275 - rbs} {
			sib1.Serving.InitialBWP = rrc.BWP{SCSkHz: 15, StartRB: start, RBs: rbs}
			roundTrip(t, SIB1, sib1)
		}
	}
}

func TestSystemInformationRoundTrip(t *testing.T) {
	full := rrc.Segment{MessageID: 65535, SerialNumber: 2, Number: 63, Last: true, Data: make([]byte, 200), DCS: new(0), Area: []byte{1}, LateExtension: []byte{}}
	bare := rrc.Segment{Data: []byte{}}
	roundTrip(t, SystemInformation, &rrc.SystemInformation{
		SIBs: []int{8, 2, 6, 7, 7, 6, 8},
		SIB6: []rrc.SIB6{{MessageID: 4352, SerialNumber: 1, WarningType: 0x0180, Area: []byte{2}, LateExtension: []byte{3}}, {}},
		SIB7: []rrc.SIB7{full, bare},
		SIB8: []rrc.SIB8{bare, full},
	})
}

func TestErrorsNameTheValue(t *testing.T) {
	for says, spoil := range map[string]func(*rrc.SIB1){
		"the number of networks": func(s *rrc.SIB1) { s.Networks = nil },
		"a digit of the MNC":     func(s *rrc.SIB1) { s.Networks[0].PLMNs[0].MNC = "0x" },
		"cellIdentity":           func(s *rrc.SIB1) { s.Networks[0].NCI = -1 },
		"si-WindowLength is 7":   func(s *rrc.SIB1) { s.SI.WindowSlots = 7 },
		"SIB15":                  func(s *rrc.SIB1) { s.SI.Messages[0].SIBs[0].Type = 15 },
		"initial BWP":            func(s *rrc.SIB1) { s.Serving.InitialBWP.StartRB = 6 },
		"TDD patterns":           func(s *rrc.SIB1) { s.Serving.TDD.Patterns = nil },
	} {
		sib1 := fullSIB1()
		spoil(sib1)
		if _, err := SIB1(sib1); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: got %v", says, err)
		}
	}
	for says, si := range map[string]*rrc.SystemInformation{
		"no content for SIB8": {SIBs: []int{8}},
		"no place":            {SIBs: []int{2}, SIB6: []rrc.SIB6{{}}},
		"the number of SIBs":  {},
	} {
		if _, err := SystemInformation(si); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%s: got %v", says, err)
		}
	}
}
