package pws

import (
	"bytes"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/internal/warning/proposal"
	"github.com/pwsrx/pwsrx/rrc"
)

// A bench is a Machine, a clock, and the events so far.
type bench struct {
	*Machine
	t      float64
	events []event.Event
}

func newBench(tb testing.TB, ue UE) *bench {
	tb.Helper()
	b := new(bench)
	var err error
	if b.Machine, err = New(ue, func(e event.Event) { b.events = append(b.events, e) }); err != nil {
		tb.Fatal(err)
	}
	return b
}

// send gives each segment an SI window of its own.
func (b *bench) send(sib int, segments ...rrc.Segment) {
	for _, segment := range segments {
		b.t += 0.08
		si := &rrc.SystemInformation{SIB8: []rrc.Segment{segment}}
		if sib == 7 {
			si.SIB7, si.SIB8 = si.SIB8, nil
		}
		b.SystemInformation(b.t, si)
	}
}

// page sends a Short Message for a warning, and then SIB1.
func (b *bench) page(sib1 *rrc.SIB1) {
	b.ShortMessage(b.t, ETWSAndCMASIndication)
	b.SIB1(b.t, sib1)
}

func only[E event.Event](b *bench) (found []E) {
	for _, e := range b.events {
		if e, is := e.(E); is {
			found = append(found, e)
		}
	}
	return found
}

func (b *bench) texts() (texts []string) {
	for _, alert := range only[event.Alert](b) {
		texts = append(texts, alert.Text)
	}
	return texts
}

func (b *bench) codes() (codes []string) {
	for _, f := range only[event.Finding](b) {
		codes = append(codes, f.Code)
	}
	return codes
}

// cut returns a warning in this many segments.
func cut(id, serial int, text string, count int) []rrc.Segment {
	dcs, data, err := cbs.EncodeText(text, "en")
	if err != nil {
		panic(err)
	}
	segments := make([]rrc.Segment, count)
	for i := range segments {
		part := bytes.Clone(data[i*len(data)/count : (i+1)*len(data)/count])
		segments[i] = rrc.Segment{MessageID: id, SerialNumber: serial, Number: i, Last: i == count-1, Data: part}
	}
	segments[0].DCS = new(int(dcs))
	return segments
}

// scheduling returns the SIB1 of cell nci, with an SI message for each SIB.
func scheduling(nci int64, sibs ...int) *rrc.SIB1 {
	sib1 := &rrc.SIB1{Networks: []rrc.Network{{PLMNs: []rrc.PLMN{{MCC: "262", MNC: "01"}}, NCI: nci}}}
	for _, sib := range sibs {
		sib1.SI.Messages = append(sib1.SI.Messages, rrc.SIMessage{Broadcasting: true, PeriodFrames: 8, SIBs: []rrc.SIBInfo{{Type: sib}}})
	}
	return sib1
}

// signalling schedules SIB8 with a value tag and a container.
func signalling(tag int, container proposal.SIB1) *rrc.SIB1 {
	sib1 := scheduling(1, 8)
	sib1.SI.Messages[0].SIBs[0].ValueTag = &tag
	sib1.LateExtension, _ = container.Encode()
	return sib1
}
