package rrc_test

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
	"github.com/pwsrx/pwsrx/internal/sim/lteenc"
	"github.com/pwsrx/pwsrx/internal/testkit"
)

// A sample is a message, and the values that Wireshark must find in some of its fields.
type sample struct {
	channel string
	data    []byte
	want    map[string][]string
}

func dissect(t *testing.T, samples []sample) {
	const upperPDULink, dissectorTag = 252, 12
	order := binary.BigEndian
	file := must(binary.Append(nil, order, []uint32{0xA1B2C3D4, 2<<16 | 4, 0, 0, 65535, upperPDULink}))
	path := filepath.Join(t.TempDir(), "messages.pcap")
	args := []string{"-n", "-r", path, "-T", "json"}
	for _, s := range samples {
		name := "lte-rrc." + s.channel
		packet := slices.Concat([]byte{0, dissectorTag, 0, byte(len(name))}, []byte(name), make([]byte, 4), s.data)
		file = append(must(binary.Append(file, order, []uint32{0, 0, uint32(len(packet)), uint32(len(packet))})), packet...)
		for field := range s.want {
			if !slices.Contains(args, "-elte-rrc."+field) {
				args = append(args, "-elte-rrc."+field)
			}
		}
	}
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Fatal(err)
	}
	var packets []struct {
		Source struct{ Layers map[string][]string } `json:"_source"`
	}
	output := must(exec.CommandContext(t.Context(), testkit.Program(t, "tshark"), args...).Output())
	if err := json.Unmarshal(output, &packets); err != nil || len(packets) != len(samples) {
		t.Fatalf("tshark read %d of %d packets: %v", len(packets), len(samples), err)
	}
	for i, s := range samples {
		for field, want := range s.want {
			if got := packets[i].Source.Layers["lte-rrc."+field]; !slices.Equal(got, want) {
				t.Errorf("%x: Wireshark reads %s as %v, not %v", s.data, field, got, want)
			}
		}
	}
}

// extendedSIB1 has every extension that the parser steps through, and behind
// them a late SI message and a second network with that TAC.
func extendedSIB1(choose uper.Chooser, tac int) []byte {
	w := &uper.Writer{}
	link := func(w *uper.Writer, types ...*uper.Type) {
		w.Bits(1<<64-1, len(types)+1)
		w.Fill(choose, types...)
	}
	w.Bits(0b01_111_0_000_1, 10)               // one PLMN, with its MCC
	w.Bits(0b0000_0000_0001_0_0000_0001_1, 22) // 001-01
	w.Bits(0b100, 16+28+3)                     // not barred
	w.Fill(choose, rrcasn.CellSelectionInfo, rrcasn.PMax)
	w.Bits(40<<13, 6+5+3+5)             // band 41, and one SI message
	w.Bits(0b010_0101_000_00000_11, 17) // TDD with special subframe 5; v890
	w.Wrap("the late extensions", func(w *uper.Writer) {
		w.Bits(0b11_000_100101_001, 14) // band 38 too; v9e0
		link(w, rrcasn.PmaxList, rrcasn.PmaxLists)
		link(w, rrcasn.PmaxListV10l0, rrcasn.PmaxListsV10l0)
		w.Bits(0b01_110, 5)                  // v10x0, v12j0
		w.Bits(0b00000_1_00000_0_0000, 16)   // SIB19 in the first message
		w.Bits(0b00000_011_00000_0_0011, 18) // SIB24 in another
	})
	link(w, rrcasn.Flag, rrcasn.CellSelectionInfoV920)
	w.Bits(0b111_1, 4) // v1130, with special subframe 9
	w.Fill(choose, rrcasn.QualityMinimum)
	w.Bits(0b111_1, 4) // v1250, with freqBandIndicatorPriority
	w.Fill(choose, rrcasn.QualityMinimum)
	link(w, rrcasn.HyperSFN, rrcasn.Flag, rrcasn.CellSelectionInfoCE, rrcasn.BandwidthReducedInfo)
	link(w, rrcasn.FrequencyHopping)
	link(w, rrcasn.CellSelectionInfoCE)
	link(w, rrcasn.CellSelectionInfoCE1V1360)
	w.Bits(0b1010_000_000_0_0_0000_0010_1, 21) // v1430, with MNC 02
	w.Bits(uint64(tac)<<28, 16+28)
	return must(w.Bytes())
}

// A field of the wrong width in our descriptions would make Wireshark lose its
// place, and miss what stands behind.
func TestWiresharkAgrees(t *testing.T) {
	const sch = "bcch.dl.sch"
	rng := rand.New(rand.NewPCG(1, 2))
	choose := func(lowest, highest int) int { return lowest + rng.IntN(highest-lowest+1) }
	samples := []sample{
		{"bcch.bch", must(lteenc.MIB(rrc.MIB{PRBs: 75, PHICHExtended: true, PHICHSixths: 3})), map[string][]string{
			"dl_Bandwidth": {"4"}, "phich_Duration": {"1"}, "phich_Resource": {"1"},
		}},
		{sch, must(lteenc.SIB1(fullSIB1)), map[string][]string{
			"cellBarred": {"0"}, "cellReservedForOperatorUse": {"1", "0", "1"}, "SIB_Type": {"0", "9", "15", "19"}, "specialSubframePatterns": {"8"},
			"freqBandIndicator_v9e0": {"66", "256"}, "systemInfoValueTag": {"31"},
		}},
		{"pcch", laterPaging(), map[string][]string{"cmas_Indication_r9": {"0"}}},
		{"pcch", must(lteenc.Paging([]lteenc.PagingRecord{{IMSI: "001010123456789"}, {STMSI: 0x12345678}}, rrc.PagingFlags{ETWS: true, CMAS: true})), map[string][]string{
			"m_TMSI": {"12345678"}, "etws_Indication": {"0"}, "cmas_Indication_r9": {"0"}, "systemInfoModification": nil,
		}},
	}
	for i := range 200 {
		si := *fullSI
		si.SIB12 = []rrc.Segment{{MessageID: 4370, SerialNumber: i, Number: 1, Data: []byte("TEST")}, segment}
		data := must(lteenc.SystemInformation(&si, choose))
		if got := must(rrc.Parse(data)); !reflect.DeepEqual(got, &si) {
			t.Errorf("%x: got %+v", data, got)
		}
		samples = append(samples, sample{sch, data, map[string][]string{
			"nB": {"4"}, "p_b": {"1"}, "radioframeAllocationOffset": {"1", "0"}, "warningMessageSegmentNumber": {"63"},
			"serialNumber_r9": {fmt.Sprintf("%04x", i), "4010"}, "warningAreaCoordinatesSegment_r15": {"0102"},
		}})

		data = extendedSIB1(choose, i)
		got := must(rrc.Parse(data)).(*rrc.SIB1)
		if !slices.Equal(got.PLMNs(), []string{"001-01", "001-02"}) || got.Networks[1].TAC != i || !slices.Equal(got.Bands, []int{38, 41}) ||
			got.TDD.LaterSpecialSubframe != 9 || fmt.Sprint(got.Messages) != "[{8 [2 19]} {64 [24]}]" {
			t.Errorf("%x: got %+v", data, got)
		}
		samples = append(samples, sample{sch, data, map[string][]string{"trackingAreaCode_r14": {fmt.Sprintf("%04x", i)}, "SIB_Type_v12j0": {"0", "3"}}})
	}
	dissect(t, samples)
}
