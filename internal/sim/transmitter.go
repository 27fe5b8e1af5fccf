package sim

import (
	"math/rand/v2"

	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

// A modem is the part of a transmitter that knows the technology.
type modem interface {
	// addSlot maps the first or second slot of a subframe, and passes each
	// symbol that holds something to t.addSymbol.
	addSlot(t *transmitter, slot *Slot, half int) error
}

// A footprint is what a cell takes of the spectrum.
type footprint struct {
	lowHz, centreHz, highHz float64
	subcarriers             int     // in its fullest symbol
	syncSpacingHz           float64 // that of its SSS
	ports                   int
}

// A transmitter turns one cell's slots into samples in memory, as they reach the
// radio, a subframe at a time. It works only on the symbols that hold something.
type transmitter struct {
	next       func() (*Slot, error)
	slots      int // in a subframe
	modem      modem
	clock      clock
	fading     []*fading // by port
	ports      []port
	restarting bool

	signal []complex64 // zero outside spans
	spans  []span
	ahead  []complex64 // a neighbour's samples that are made and not yet mixed
}

type span struct{ first, end int }

func newTransmitter(n *Network, r Radio, tuning radio.Tuning, amplitude float64, rng *rand.Rand) (*transmitter, error) {
	modem, err := n.scheduler.newModem(tuning.RateHz, rng)
	if err != nil {
		return nil, err
	}
	t := &transmitter{
		next: n.Next, slots: 1 << n.scs.Mu(), modem: modem, clock: newClock(tuning, r.PPM),
		signal: make([]complex64, int(1.01*subframeSeconds*tuning.RateHz)+1),
		ahead:  make([]complex64, int(n.scenario.Cell.DelayMs*1e-3*tuning.RateHz)),
	}
	for port := range n.scheduler.footprint().ports {
		f := newFading(r, amplitude, rng)
		if port > 0 && f.waves == nil {
			// Ports with one channel would hide a receiver that mixes them up.
			f.paths[0] = path{delay: float64(port) * 50e-9, gain: ofdm.Phasor(amplitude, rng.Float64())}
		}
		t.fading = append(t.fading, f)
	}
	return t, nil
}

// subframe leaves the next subframe in signal, and returns its length in samples
// and the loss that takes it, if any.
func (t *transmitter) subframe() (samples int, outage LossKind, err error) {
	for _, s := range t.spans {
		clear(t.signal[s.first:s.end])
	}
	t.spans = t.spans[:0]
	for half := range t.slots {
		slot, err := t.next()
		if err != nil {
			return 0, "", err
		}
		if outage = slot.Outage; outage == "" {
			if err := t.modem.addSlot(t, slot, half); err != nil {
				return 0, "", err
			}
		}
	}
	seconds := subframeSeconds
	if outage == LossRestart && !t.restarting {
		seconds *= 0.371 // so that the cell comes back between its old symbols
	}
	t.restarting = outage == LossRestart
	samples = t.clock.sampleAt(seconds)
	t.clock.advance(seconds)
	return samples, outage, nil
}

// addSymbol adds a symbol of the present subframe, from the subcarriers of each port.
func (t *transmitter) addSymbol(m *modulator, subframeStart float64, symbol int, byPort ...[]complex64) {
	middle := subframeStart + m.usefulStart(symbol) + 0.5/m.scs.Hz()
	t.ports = t.ports[:0]
	for i, subcarriers := range byPort {
		if subcarriers != nil {
			t.ports = append(t.ports, port{subcarriers, t.fading[i].at(middle)})
		}
	}
	if len(t.ports) > 0 {
		first, end := m.add(t.signal, &t.clock, symbol, t.ports...)
		t.spans = append(t.spans, span{first, end})
	}
}

// mixInto adds a neighbour's next samples to out. Its subframes need not line up with out.
func (t *transmitter) mixInto(out []complex64) error {
	for len(out) > 0 {
		if len(t.ahead) == 0 {
			samples, _, err := t.subframe()
			if err != nil {
				return err
			}
			t.ahead = t.signal[:samples]
		}
		n := min(len(out), len(t.ahead))
		vec.AddScaled(out[:n], t.ahead[:n], 1)
		out, t.ahead = out[n:], t.ahead[n:]
	}
	return nil
}
