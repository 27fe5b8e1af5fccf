package pcap_test

import (
	"encoding/json"
	"fmt"
	"os"
	"testing"

	"github.com/pwsrx/pwsrx/event"
)

// The messages are srsENB's: SIB1, then SIB2, SIB3 and SIB10 in one, then two segments of SIB11.
func TestWiresharkReadsLTE(t *testing.T) {
	var truth struct{ Payloads []string }
	if err := json.Unmarshal(must(os.ReadFile("../../../testdata/recordings/lte/srsenb-fdd25-etws.truth.json")), &truth); err != nil {
		t.Fatal(err)
	}
	events := []event.Event{event.LTECell{PCI: 419, SFN: 12, MIBHex: "480c00"}}
	for _, payload := range truth.Payloads {
		events = append(events, event.LTEBlock{PCI: 419, SFN: 12, Subframe: 5, Hex: payload})
	}
	const bandwidth, band, identifier, segment = "lte-rrc.dl_Bandwidth", "lte-rrc.freqBandIndicator", "lte-rrc.messageIdentifier", "lte-rrc.warningMessageSegmentNumber"
	packets := dissect(t, events, bandwidth, band, identifier, segment)
	got := fmt.Sprint(packets[0][bandwidth], packets[1][band], packets[1][fieldPlace], packets[2][identifier], packets[3][segment], packets[4][segment])
	if want := "[2] [28] [LTE PCI 419, frame 12, subframe 5] [4352] [0] [1]"; got != want { // 2 is n25
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
