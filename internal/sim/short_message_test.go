package sim

import (
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/receiver"
)

// shortMessagesHeard gives each paging DCI of a cell these fields, and counts the Short Messages that are reported.
func shortMessagesHeard(t *testing.T, indicator, bits int) (heard int) {
	source := must(NewSource(briefCell(t, "duration = 0.2"), false))(t)
	next := source.waveform.cells[0].next
	source.waveform.cells[0].next = func() (*Slot, error) {
		slot, err := next()
		for i := 0; err == nil && i < len(slot.controls); i++ {
			if dci := &slot.controls[i].dci; dci.RNTI == pdcch.PRNTI {
				dci.Indicator, dci.ShortMessage = indicator, bits
			}
		}
		return slot, err
	}
	err := receiver.Run(t.Context(), source, receiver.Options{Trace: true}, func(e event.Event) {
		if _, ok := e.(event.ShortMessage); ok {
			heard++
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return heard
}

func TestShortMessageNeedsItsIndicator(t *testing.T) {
	for indicator, want := range []bool{0b00: false, 0b01: false, 0b10: true, 0b11: true} {
		if heard := shortMessagesHeard(t, indicator, pdcch.ShortMessagePWS); heard > 0 != want {
			t.Errorf("indicator %02b gave %d Short Messages", indicator, heard)
		}
	}
}

func TestShortMessageWithReservedBitsIsDropped(t *testing.T) {
	for bit, want := range map[int]bool{0x01: false, 0x02: false, 0x04: false, 0x08: true} {
		if heard := shortMessagesHeard(t, pdcch.IndicatorShortMessage, pdcch.ShortMessagePWS|bit); heard > 0 != want {
			t.Errorf("bit %#02x gave %d Short Messages", bit, heard)
		}
	}
}
