package pcap_test

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/nr/rrcasn"
)

// writeRandom writes any value of a type, without extensions.
func writeRandom(w *uper.Writer, t *uper.Type, random *rand.Rand) {
	w.Fill(func(lowest, highest int) int { return lowest + random.IntN(highest-lowest+1) }, t)
}

// A field of the wrong width in our descriptions would make Wireshark lose its
// place, and miss the warning behind them.
func TestWiresharkAgreesOnTheSIBsBeforeAWarning(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var events []event.Event
	for serial := range uint64(200) {
		var w uper.Writer
		w.Bits(5, 10) // a SystemInformation of six SIBs
		for number, sib := range rrcasn.OtherSIBs {
			if sib != nil {
				w.Bits(uint64(number-2), 4)
				writeRandom(&w, sib, random)
			}
		}
		w.Bits(0b0_100_00, 6) // a SIB6
		w.Bits(4355<<32|serial<<16|3<<9, 48)
		events = append(events, event.Block{Hex: hex.EncodeToString(must(w.Bytes()))})
	}
	for serial, got := range dissect(t, events) {
		want := packet{fieldID: {"4355"}, fieldSerial: {fmt.Sprintf("%04x", serial)}}
		ours, _ := fieldsOf(events[serial])
		compare(t, events[serial], got, want)
		compare(t, events[serial], ours, want)
	}
}

func TestWiresharkAgreesOnWhatStandsBeforeRelease17Scheduling(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var events []event.Event
	for position := range 100 {
		var w uper.Writer
		write := func(types ...*uper.Type) {
			for _, skipped := range types {
				writeRandom(&w, skipped, random)
			}
		}
		w.Bits(0b01_11100011001, 13) // a SIB1 without a serving cell
		write(rrcasn.CellSelectionInfo)
		w.Bits(0b00_0000_000_0000_1, 14) // one network of one PLMN
		w.Bits(0b0000_0000_0001_0_0000_0001, 21)
		w.Bits(1, 36+1)
		write(rrcasn.ConnEstFailureControl)
		w.Bits(0b0110_00000_0_000_00000_00_0_0110_0000, 29) // SIB8 in one SI message
		write(rrcasn.SIRequestConfig, rrcasn.SIRequestConfig, rrcasn.Timers, rrcasn.BarringInfo)
		w.Bits(0b0011, 4) // SIB1-v1610-IEs
		write(rrcasn.PosSchedulingInfo)
		w.Bits(0b11, 2) // SIB1-v1630-IEs
		write(rrcasn.BarringInfoV1630)
		w.Bits(0b0111_1100_0000, 12) // SIB1-v1700-IEs
		write(rrcasn.BarringInfoV1700, rrcasn.SDTConfig, rrcasn.RedCapConfig, rrcasn.FeaturePriorities)
		w.Bits(0, 1+5+1) // one SI message
		w.Bits(uint64(position), 8)
		w.Bits(0b000_00000_00_1, 11) // of one positioning SIB
		write(rrcasn.PosSIBType)
		events = append(events, event.Block{Hex: hex.EncodeToString(must(w.Bytes()))})
	}
	for position, got := range dissect(t, events) {
		want := packet{fieldWindow: {fmt.Sprint(position + 1)}}
		ours, _ := fieldsOf(events[position])
		compare(t, events[position], got, want)
		compare(t, events[position], ours, want)
	}
}
