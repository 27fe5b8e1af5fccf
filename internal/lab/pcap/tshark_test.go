package pcap_test

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/lab/pcap"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/testkit"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/rrc"
)

// A packet holds the values that Wireshark finds for each field.
type packet map[string][]string

const (
	fieldID     = "nr-rrc.messageIdentifier"
	fieldSerial = "nr-rrc.serialNumber"
	fieldPage   = "nr-rrc.warningMessageSegment.decoded_page"
	fieldPlace  = "exported_pdu.col_proto_str"
	fieldZero   = "nr-rrc.controlResourceSetZero"
	fieldPower  = "nr-rrc.ss_PBCH_BlockPower"
	fieldTags   = "nr-rrc.valueTag"
	fieldWindow = "nr-rrc.si_WindowPosition_r17"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// dissect returns a packet for each event, and fails if Wireshark finds one malformed.
func dissect(t *testing.T, events []event.Event, moreFields ...string) []packet {
	tshark := testkit.Program(t, "tshark")
	file := must(os.Create(filepath.Join(t.TempDir(), "cell.pcap")))
	defer file.Close()
	w := must(pcap.NewWriter(file, time.Time{}))
	for _, e := range events {
		if err := w.Handle(e); err != nil {
			t.Fatal(err)
		}
	}
	// Only a second pass shows the text of a warning of one segment.
	args := []string{"-n", "-2", "-r", file.Name(), "-T", "json"}
	for _, field := range append(moreFields, fieldID, fieldSerial, fieldPage, fieldPlace, fieldZero, fieldPower, fieldTags, fieldWindow, "_ws.malformed") {
		args = append(args, "-e", field)
	}
	var output []struct {
		Source struct{ Layers packet } `json:"_source"`
	}
	if err := json.Unmarshal(must(exec.CommandContext(t.Context(), tshark, args...).Output()), &output); err != nil || len(output) != len(events) {
		t.Fatalf("tshark read %d of %d packets: %v", len(output), len(events), err)
	}
	packets := make([]packet, len(output))
	for i := range output {
		if packets[i] = output[i].Source.Layers; packets[i]["_ws.malformed"] != nil {
			t.Errorf("Wireshark finds %+v malformed", events[i])
		}
	}
	return packets
}

// simulate returns a scenario's first MIB, and each distinct block.
func simulate(t *testing.T, name string) []event.Event {
	network := must(sim.NewNetwork(must(sim.Load(name))))
	var events []event.Event
	seen := map[string]bool{}
	for {
		slot, err := network.Next()
		if errors.Is(err, io.EOF) || (err == nil && slot.T > 30) {
			return events
		} else if err != nil {
			t.Fatal(err)
		}
		if events == nil {
			events = append(events, must(network.Cell(slot)))
		}
		for _, block := range slot.Blocks {
			if payload := hex.EncodeToString(block.Payload); !seen[payload] {
				seen[payload] = true
				events = append(events, event.Block{T: slot.T, SFN: slot.SFN, Slot: slot.Number, Hex: payload})
			}
		}
	}
}

// fieldsOf returns what pwsrx reads from an event, as Wireshark writes it.
func fieldsOf(e event.Event) (fields packet, segments []rrc.Segment) {
	fields = packet{}
	add := func(field string, value any) { fields[field] = append(fields[field], fmt.Sprint(value)) }
	block, isBlock := e.(event.Block)
	if !isBlock {
		add(fieldZero, must(rrc.ParseMIB(must(hex.DecodeString(e.(event.Cell).MIBHex)))).CORESETZero)
		return fields, nil
	}
	add(fieldPlace, fmt.Sprintf("PCI 0, frame %d, slot %d", block.SFN, block.Slot))
	switch message := must(rrc.Parse(must(hex.DecodeString(block.Hex)))).(type) {
	case *rrc.SIB1:
		if message.Serving != nil {
			add(fieldPower, message.Serving.SSBPowerDBm)
		}
		for _, si := range message.SI.Messages {
			if si.WindowPosition != 0 {
				add(fieldWindow, si.WindowPosition)
			}
			for _, sib := range si.SIBs {
				if sib.ValueTag != nil {
					add(fieldTags, *sib.ValueTag)
				}
			}
		}
	case *rrc.SystemInformation:
		for _, sib := range message.SIB6 {
			add(fieldID, sib.MessageID)
			add(fieldSerial, fmt.Sprintf("%04x", sib.SerialNumber))
		}
		segments = slices.Concat(message.SIB7, message.SIB8)
		for _, sib := range segments {
			add(fieldID, sib.MessageID)
			add(fieldSerial, fmt.Sprintf("%04x", sib.SerialNumber))
		}
	}
	return fields, segments
}

func compare(t *testing.T, e event.Event, got, want packet) {
	t.Helper()
	for field, values := range want {
		if !slices.Equal(got[field], values) {
			t.Errorf("%s: Wireshark reads %v and pwsrx %v from %+v", field, got[field], values, e)
		}
	}
}

func TestWiresharkReadsTheSimulatorAsWeDo(t *testing.T) {
	for _, name := range []string{"demo", "tdd-beams", "all-proposals"} {
		t.Run(name, func(t *testing.T) {
			events := simulate(t, name)
			pages, warnings := map[[2]int][]string{}, map[[2]int][]rrc.Segment{}
			for i, got := range dissect(t, events) {
				want, segments := fieldsOf(events[i])
				compare(t, events[i], got, want)
				for _, segment := range segments {
					key := [2]int{segment.MessageID, segment.SerialNumber}
					warnings[key] = append(warnings[key], segment)
					if got[fieldPage] != nil {
						pages[key] = got[fieldPage]
					}
				}
			}
			if len(warnings) == 0 {
				t.Error("the scenario sent no text")
			}
			for key, segments := range warnings {
				dcs, data := join(segments)
				theirs := ""
				for _, page := range pages[key] {
					if dcs == 0x11 { // Wireshark shows the language prefix as one more character
						page = string([]rune(page)[1:])
					}
					theirs += page
				}
				if ours := cbs.DecodeText(dcs, data).Body; ours == "" || ours != theirs {
					t.Errorf("Wireshark reads %q and pwsrx %q", theirs, ours)
				}
			}
		})
	}
}

func join(segments []rrc.Segment) (dcs byte, data []byte) {
	pieces := make([][]byte, 64)
	for _, segment := range segments {
		pieces[segment.Number] = segment.Data
		if segment.DCS != nil {
			dcs = byte(*segment.DCS)
		}
	}
	return dcs, slices.Concat(pieces...)
}

func TestWiresharkShowsPages(t *testing.T) {
	packets := dissect(t, []event.Event{
		event.ShortMessage{PCI: 1, SFN: 7, Slot: 2, PWS: true}, event.LTEPaging{PCI: 3, SFN: 8, Subframe: 9, CMAS: true, SIChange: true},
	})
	for i, want := range []string{
		"Short Message: etwsAndCmasIndication; PCI 1, frame 7, slot 2, symbol 0",
		"Paging flags, as noted by pwsrx: cmas-Indication, systemInfoModification; LTE PCI 3, frame 8, subframe 9",
	} {
		if !slices.Equal(packets[i][fieldPlace], []string{want}) {
			t.Errorf("packet %d is %v", i+1, packets[i])
		}
	}
}
