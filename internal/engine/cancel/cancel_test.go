package cancel

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

const testBins, testSymbols, testSeconds = 120, 4, 400e-6

// A sender has one piece. Its first symbol has a role of its own, and the others are pilots.
type sender struct {
	rateHz    float64
	role      Role
	groupBins int
	values    [testSymbols][testBins]complex64
	described int
}

func newSender(rateHz float64, seed uint64) *sender {
	s, rng := &sender{rateHz: rateHz, role: Shared}, rand.New(rand.NewPCG(seed, 0))
	for symbol := range s.values {
		for bin := range s.values[symbol] {
			s.values[symbol][bin] = ofdm.Phasor(1, float64(rng.IntN(4))/4)
		}
	}
	return s
}

func (s *sender) place(symbol int) ofdm.Symbol {
	return ofdm.Symbol{Start: (40e-6 + float64(symbol)*phy.SCS15.SymbolSeconds()) * s.rateHz, FirstHz: -1234567, Turns: 0.3 * float64(symbol)}
}

func (s *sender) Decoded() float64 { return 100 }

func (s *sender) AppendPieces(pieces []Piece, _, _ float64, _ bool) []Piece {
	return append(pieces, Piece{Sync: true})
}

func (s *sender) Describe(_ Piece, k *Known) {
	s.described++
	k.Reset(phy.SCS15, testBins, 1)
	k.GroupBins = s.groupBins
	k.Begin(Pilots)
	for symbol := range testSymbols {
		if k.AddSymbol(s.place(symbol), phy.SCS15.PrefixSeconds()); symbol > 0 {
			k.AddRow(symbol, s.values[symbol][:])
		}
	}
	k.Begin(s.role)
	k.AddRow(0, s.values[0][:])
}

// A path is one way through the air. gain, if set, changes elements before they are sent.
type path struct {
	amplitude, delaySeconds, dopplerHz float64
	gain                               func(symbol, bin int) complex64
}

// addTo adds the signal by its definition, as a sum of tones.
func (s *sender) addTo(air []complex64, paths ...path) {
	for _, p := range paths {
		for symbol := range s.values {
			place, values := s.place(symbol), s.values[symbol]
			for bin := 0; p.gain != nil && bin < testBins; bin++ {
				values[bin] *= p.gain(symbol, bin)
			}
			for n := range air {
				if t := (float64(n)-place.Start)/s.rateHz - p.delaySeconds; t >= -phy.SCS15.PrefixSeconds() && t < 1/phy.SCS15.Hz() {
					var tones [testBins]complex64
					vec.Mix(tones[:], values[:], 0, ofdm.Phasor(p.amplitude, place.FirstHz*t-place.Turns+p.dopplerHz*float64(n)/s.rateHz), t*phy.SCS15.Hz())
					air[n] += vec.Sum(tones[:])
				}
			}
		}
	}
}

func (s *sender) silence() []complex64 { return make([]complex64, int(testSeconds*s.rateHz)) }

// crowded returns a ring of some samples, in which each sender is a cell, with PCIs from 0.
func crowded(air []complex64, senders ...*sender) (*ring.Ring, *Crowd) {
	r, crowd := ring.New(radio.CF32), new(Crowd)
	r.Reset(radio.Tuning{RateHz: senders[0].rateHz})
	raw, _ := binary.Append(nil, binary.LittleEndian, air)
	r.Write(raw)
	for pci, s := range senders {
		crowd.Cells = append(crowd.Cells, Cell{Source: s, ID: cellid.ID{PCI: pci}, Carrier: steer.Span{HighHz: 1}, Rebuilder: new(Rebuilder)})
	}
	r.Canceller = crowd
	return r, crowd
}

// errorDB returns by how much a search's reading differs from what is wanted, in the mean of the sender's elements.
func errorDB(s *sender, air, wanted []complex64) float64 {
	var got, want [testBins]complex64
	r, _ := crowded(air, s)
	clean, _ := crowded(wanted, s)
	clean.Canceller = nil
	demod, sum := ofdm.New(s.rateHz, phy.SCS15, testBins), 0.0
	for symbol := range testSymbols {
		demod.Demodulate(got[:], ring.View{Ring: r}, s.place(symbol))
		demod.Demodulate(want[:], ring.View{Ring: clean}, s.place(symbol))
		vec.AddScaled(got[:], want[:], -1)
		sum += float64(vec.Energy(got[:]))
	}
	return 10 * math.Log10(sum/testSymbols/testBins)
}

func TestLittleIsLeftOfACell(t *testing.T) {
	first := func(gain complex64) func(symbol, _ int) complex64 {
		return func(symbol, _ int) complex64 { return map[bool]complex64{true: gain, false: 1}[symbol == 0] }
	}
	for name, c := range map[string]struct {
		role      Role
		groupBins int
		paths     []path
	}{
		"one path":          {role: Shared, paths: []path{{amplitude: 1, delaySeconds: 0.13e-6}}},
		"moving echoes":     {role: Shared, paths: []path{{0.8, 0, 100, nil}, {0.5, 0.3e-6, -70, nil}, {0.3, 1.9e-6, 30, nil}}},
		"a boosted PSS":     {role: Shared, paths: []path{{amplitude: 1, gain: first(math.Sqrt2)}}},
		"a weaker channel":  {role: Scaled, paths: []path{{amplitude: 1, gain: first(0.5)}}},
		"a channel unsent":  {role: Scaled, paths: []path{{amplitude: 1, gain: first(0)}}},
		"changing precoder": {Shared, 24, []path{{amplitude: 1, gain: func(_, bin int) complex64 { return ofdm.Phasor(1, 0.37*float64(bin/24*(bin/24))) }}}},
	} {
		for _, rateHz := range []float64{3.84e6, 4e6} {
			s := newSender(rateHz, 1)
			s.role, s.groupBins = c.role, c.groupBins
			air := s.silence()
			s.addTo(air, c.paths...)
			if left := errorDB(s, air, s.silence()); left > -30 {
				t.Errorf("%s at %g sps: %.1f dB is left", name, rateHz, left)
			}
		}
	}
}

func TestAWeakerCellWithTheSamePSSStays(t *testing.T) {
	const amplitude, amplitudeDB = 0.316, -10
	strong, weak := newSender(3.84e6, 1), newSender(3.84e6, 2)
	weak.values[0] = strong.values[0]
	air, alone := strong.silence(), strong.silence()
	strong.addTo(air, path{amplitude: 1})
	weak.addTo(air, path{amplitude: amplitude})
	weak.addTo(alone, path{amplitude: amplitude})
	if harm := errorDB(strong, air, alone) - amplitudeDB; harm > -18 {
		t.Errorf("it is changed by %.1f dB", harm)
	}
}

func TestNothingIsTakenOffForACellThatIsNotThere(t *testing.T) {
	absent, other := newSender(3.84e6, 1), newSender(3.84e6, 2)
	air := other.silence()
	other.addTo(air, path{amplitude: 1})
	if harm := errorDB(absent, air, air); harm > -100 {
		t.Errorf("the signal is changed by %.1f dB", harm)
	}
}

func TestOnlyStrongerCellsAreRebuiltAndOnlyOnce(t *testing.T) {
	strong, weak := newSender(3.84e6, 1), newSender(3.84e6, 2)
	air := strong.silence()
	r, crowd := crowded(air, strong, weak)
	read := func(pci, wantStrong int, wantEnd float64) {
		t.Helper()
		view := ring.View{Ring: r, Own: &cellid.ID{PCI: pci}}
		if view.Mix(air, 0, 1, 0); strong.described != wantStrong || weak.described != 0 || view.ClearEnd(false) != wantEnd {
			t.Errorf("cell %d: %d and %d were rebuilt, and it may decode up to %g", pci, strong.described, weak.described, view.ClearEnd(false))
		}
	}
	end := float64(len(air))
	read(0, 0, end)
	crowd.Cells[0].Doubtful = true
	read(1, 0, end)
	crowd.Cells[0].Doubtful, crowd.Cells[0].Carrier = false, steer.Span{LowHz: 2, HighHz: 3}
	read(1, 0, end)
	crowd.Cells[0].Carrier = crowd.Cells[1].Carrier
	read(1, 1, strong.Decoded())
	read(1, 1, strong.Decoded())
}

func TestAPieceIsForgottenOnceItsRoomIsUsedAgain(t *testing.T) {
	var s store
	for n := range int64(5) {
		s.add(Piece{Number: n})
		s.take(leastRoom/3, 0)
	}
	for n, want := range []bool{false, false, true, true, true} {
		if kept := s.find(Piece{Number: int64(n)}, 0) != nil; kept != want {
			t.Errorf("piece %d: kept is %v", n, kept)
		}
	}
}
