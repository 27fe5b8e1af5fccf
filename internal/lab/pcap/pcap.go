// Package pcap writes a cell's MIB, SIB1, SI messages and pages as a capture file
// that Wireshark opens with no set-up.
//
// Each packet is an "exported PDU": tags that name Wireshark's dissector and say
// where the message was heard, and then the message. The two headers of the file
// format are written here: gopacket's writer brings tables of protocols that
// every command would pay for at start-up. The tests read the files with it.
package pcap

import (
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/stamp"
)

const (
	linkTypeExportedPDU = 252
	maxPacketBytes      = 65535

	// From Wireshark's wsutil/exported_pdu_tlvs.h.
	tagEnd       = 0
	tagDissector = 12
	tagText      = 33 // shown as exported_pdu.col_proto_str; Wireshark 4.0 knows no other text tag
)

// A Writer turns events into packets.
type Writer struct {
	out    io.Writer
	start  time.Time
	starts map[string]time.Time // of the radios whose events have shown another
	origin string
	stamp  event.Stamp // of the event in hand
}

// NewWriter writes the file's header to out. Packets are dated from start, the
// time of the signal's first sample, unless their events have a date.
func NewWriter(out io.Writer, start time.Time) (*Writer, error) {
	w := &Writer{out: out}
	w.Begin(start)
	const magic, version = 0xA1B2C3D4, 4<<16 | 2 // microseconds; 2.4
	if err := w.record(nil, magic, version, 0, 0, maxPacketBytes, linkTypeExportedPDU); err != nil {
		return nil, err
	}
	return w, nil
}

// Begin dates the packets of a further signal. The zero time counts as 1970.
func (w *Writer) Begin(start time.Time) {
	if w.start, w.starts = start, map[string]time.Time{}; start.Unix() < 0 {
		w.start = time.Unix(0, 0)
	}
}

// timeOf dates a packet. An event's own time is rounded to a millisecond, which is a slot or two,
// so it is followed only where it shows that the count of seconds has another start.
func (w *Writer) timeOf(seconds float64) time.Time {
	elapsed, start := stamp.Duration(max(seconds, 0)), cmp.Or(w.starts[w.stamp.Radio], w.start)
	if own := w.stamp.Time; !own.IsZero() && own.Sub(start.Add(elapsed)).Abs() > time.Millisecond {
		start = own.Add(-elapsed)
		w.starts[w.stamp.Radio] = start
	}
	if at := start.Add(elapsed); at.Unix() >= 0 && at.Unix() <= math.MaxUint32 {
		return at
	}
	return time.Unix(0, 0).Add(elapsed) // the file has no room for such a date
}

// Handle writes the MIB of a cell event, or the message of a block, of either
// technology. From an event.Status it learns whether to mark them as air, replay
// or sim. A page becomes a line of text: Wireshark has no dissector for NR's Short
// Message, and LTE's Paging message names people's phones.
func (w *Writer) Handle(e event.Event) error {
	w.stamp = stamp.Of(e)
	switch e := e.(type) {
	case event.Status:
		w.origin = e.Origin
	case event.Cell:
		return w.write(e.T, "nr-rrc.bcch.bch", e.MIBHex, fmt.Sprintf("PCI %d, frame %d", e.PCI, e.SFN))
	case event.Block:
		return w.write(e.T, "nr-rrc.bcch.dl.sch", e.Hex, fmt.Sprintf("PCI %d, frame %d, slot %d", e.PCI, e.SFN, e.Slot))
	case event.LTECell:
		return w.write(e.T, "lte-rrc.bcch.bch", e.MIBHex, fmt.Sprintf("LTE PCI %d, frame %d", e.PCI, e.SFN))
	case event.LTEBlock:
		return w.write(e.T, "lte-rrc.bcch.dl.sch", e.Hex, fmt.Sprintf("LTE PCI %d, frame %d, subframe %d", e.PCI, e.SFN, e.Subframe))
	case event.ShortMessage:
		return w.note(e.T, "Short Message", fmt.Sprintf("PCI %d, frame %d, slot %d, symbol %d", e.PCI, e.SFN, e.Slot, e.Symbol),
			flag{"etwsAndCmasIndication", e.PWS}, flag{"systemInfoModification", e.SIChange})
	case event.LTEPaging:
		return w.note(e.T, "Paging flags, as noted by pwsrx", fmt.Sprintf("LTE PCI %d, frame %d, subframe %d", e.PCI, e.SFN, e.Subframe),
			flag{"etws-Indication", e.ETWS}, flag{"cmas-Indication", e.CMAS}, flag{"systemInfoModification", e.SIChange})
	}
	return nil
}

type flag struct {
	name string
	set  bool
}

// note writes the flags of a page. Wireshark shows the place in its list of packets, so they go there too.
func (w *Writer) note(seconds float64, title, place string, flags ...flag) error {
	var set []string
	for _, f := range flags {
		if f.set {
			set = append(set, f.name)
		}
	}
	line := title + ": " + cmp.Or(strings.Join(set, ", "), "no warning and no change")
	return w.write(seconds, "data-text-lines", hex.EncodeToString([]byte(line)), line+"; "+place)
}

func (w *Writer) write(seconds float64, dissector, messageHex, place string) error {
	message, err := hex.DecodeString(messageHex)
	if err != nil {
		return fmt.Errorf("the message of %s is not hex: %w", place, err)
	}
	if len(message) == 0 {
		return nil
	}
	if w.stamp.Radio != "" {
		place += ", by " + w.stamp.Radio
	}
	if w.stamp.Position != nil {
		place += fmt.Sprintf(", at %.5f,%.5f", w.stamp.Position[0], w.stamp.Position[1])
	}
	if w.origin != "" {
		place += " (" + w.origin + ")"
	}
	packet := appendTag(nil, tagDissector, dissector)
	packet = appendTag(packet, tagText, place)
	packet = append(appendTag(packet, tagEnd, ""), message...)
	at, kept := w.timeOf(seconds), min(len(packet), maxPacketBytes)
	return w.record(packet[:kept], uint32(at.Unix()), uint32(at.Nanosecond()/1000), uint32(kept), uint32(len(packet)))
}

// record gives out a header and its body in one Write: a reader of a pipe, or
// of a killed run's file, then meets no half packet.
func (w *Writer) record(body []byte, header ...uint32) error {
	var record []byte
	for _, field := range header {
		record = binary.LittleEndian.AppendUint32(record, field)
	}
	if _, err := w.out.Write(append(record, body...)); err != nil {
		return fmt.Errorf("cannot write the pcap file: %w", err)
	}
	return nil
}

// appendTag pads the value to four bytes; the length counts the padding.
func appendTag(packet []byte, tag uint16, value string) []byte {
	padding := -len(value) & 3
	packet = binary.BigEndian.AppendUint16(packet, tag)
	packet = binary.BigEndian.AppendUint16(packet, uint16(len(value)+padding))
	return append(append(packet, value...), make([]byte, padding)...)
}
