package pcap

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"testing"
	"time"

	"github.com/gopacket/gopacket/pcapgo"

	"github.com/pwsrx/pwsrx/event"
)

func TestPackets(t *testing.T) {
	var file bytes.Buffer
	w, err := NewWriter(&file, time.Time{})
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range []event.Event{
		event.Cell{T: 0.25, PCI: 1, SFN: 96, MIBHex: "0dc604"},
		event.Status{Origin: "sim"},
		event.Alert{Text: "TEST"},
		event.Block{T: 1.5, PCI: 1, SFN: 97, Slot: 2, Hex: "0010"},
	} {
		if err := w.Handle(e); err != nil {
			t.Fatal(err)
		}
	}
	r, err := pcapgo.NewReader(&file)
	if err != nil || r.LinkType() != 252 {
		t.Fatalf("got %v, %v", r, err)
	}
	for _, want := range []struct {
		millis int64
		packet string
	}{
		{250, "\x00\x0c\x00\x10nr-rrc.bcch.bch\x00" + "\x00\x21\x00\x10PCI 1, frame 96\x00" + "\x00\x00\x00\x00\x0d\xc6\x04"},
		{1500, "\x00\x0c\x00\x14nr-rrc.bcch.dl.sch\x00\x00" + "\x00\x21\x00\x20PCI 1, frame 97, slot 2 (sim)\x00\x00\x00" + "\x00\x00\x00\x00\x00\x10"},
	} {
		packet, info, err := r.ReadPacketData()
		if err != nil || string(packet) != want.packet || info.Timestamp.UnixMilli() != want.millis {
			t.Errorf("got %q at %v, %v", packet, info.Timestamp, err)
		}
	}
	if _, _, err := r.ReadPacketData(); !errors.Is(err, io.EOF) {
		t.Errorf("after the last packet: %v", err)
	}
}

func TestErrors(t *testing.T) {
	reader, pipe := io.Pipe()
	go func() {
		_, err := io.CopyN(io.Discard, reader, 24) // the header
		reader.CloseWithError(err)
	}()
	w, err := NewWriter(pipe, time.Time{})
	if err != nil {
		t.Fatal(err)
	}
	if err := w.Handle(event.Block{Hex: "001"}); !errors.Is(err, hex.ErrLength) {
		t.Errorf("bad hex gave %v", err)
	}
	if err := w.Handle(event.Block{Hex: "0010"}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("a failed write gave %v", err)
	}
}

func TestPacketsTakeTheRecordingsTimeAndPlace(t *testing.T) {
	var file bytes.Buffer
	start := time.Date(2026, 3, 1, 10, 15, 0, 0, time.UTC)
	w, err := NewWriter(&file, start)
	if err != nil {
		t.Fatal(err)
	}
	// The first keeps its microseconds. The second is of a capture that began an hour later.
	times := []time.Time{start.Add(1500250 * time.Microsecond), start.Add(time.Hour)}
	for i, seconds := range []float64{1.50025, 2} {
		at := event.Stamp{Time: times[i].Round(time.Millisecond), Position: &[2]float64{52.5, 13.4}}
		if err := w.Handle(event.Block{T: seconds, Hex: "00", Stamp: at}); err != nil {
			t.Fatal(err)
		}
	}
	r, err := pcapgo.NewReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range times {
		if packet, info, err := r.ReadPacketData(); err != nil || !info.Timestamp.Equal(want) || !bytes.Contains(packet, []byte("at 52.50000,13.40000")) {
			t.Errorf("got %q at %v, %v", packet, info.Timestamp, err)
		}
	}
}
