package frame

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
)

// TS 36.211 Table 4.2-1 gives the DwPTS in samples at 30.72 Msps.
func TestDwPTSEndsWithASymbol(t *testing.T) {
	for extended, lengths := range map[bool][]float64{
		false: {6592, 19760, 21952, 24144, 26336, 6592, 19760, 21952, 24144, 13168, 13168},
		true:  {7680, 20480, 23040, 25600, 7680, 20480, 23040, 12800},
	} {
		c := Config{TDD: true, ExtendedPrefix: extended}
		for special, want := range lengths {
			symbols := c.DownlinkSymbols(TDDConfig{Known: true, Special: special}, 1)
			if got := c.UsefulStart(symbols-1)*30.72e6 + 2048; math.Abs(got-want) > 1e-6 {
				t.Errorf("extended %v, configuration %d: %g samples, want %g", extended, special, got, want)
			}
		}
	}
}

func TestUnknownTDDPromisesNoMoreThanAnyConfigurationGives(t *testing.T) {
	c := Config{TDD: true}
	for subframe := range SubframesPerFrame {
		least := c.Symbols()
		for assignment := range assignments {
			tdd := TDDConfig{Known: true, Assignment: assignment}
			least = min(least, c.DownlinkSymbols(tdd, subframe))
			if factor, _ := c.PHICHFactor(tdd, subframe); factor > 0 && c.Kind(tdd, subframe) == Uplink {
				t.Errorf("configuration %d has a PHICH in uplink subframe %d", assignment, subframe)
			}
		}
		for _, unknown := range []TDDConfig{{}, {Known: true, Assignment: 7, Special: 11}} {
			if got := c.DownlinkSymbols(unknown, subframe); got != least {
				t.Errorf("subframe %d: %d symbols, want %d", subframe, got, least)
			}
		}
	}
}

func TestCombineUndoesPrecode(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	random := func() complex64 { return complex(float32(rng.NormFloat64()), float32(rng.NormFloat64())) }
	for _, ports := range []int{1, 2, 4} {
		symbols := []complex64{random(), random(), random(), random(), random(), random()}
		sent, channels, received := make([][]complex64, ports), make([][]complex64, ports), make([]complex64, len(symbols))
		for port := range ports {
			h := random()
			sent[port], channels[port] = make([]complex64, len(symbols)), []complex64{h, h, h, h, h, h}
		}
		Precode(sent, symbols)
		for port := range ports {
			for i := range received {
				received[i] += sent[port][i] * channels[port][i]
			}
		}
		Combine(received, received, channels)
		for i, got := range received {
			power := channel.Power(channels[0][0])
			if ports > 1 {
				first, second := PairPorts(ports, i/2)
				power = (channel.Power(channels[first][0]) + channel.Power(channels[second][0])) / 2
			}
			if want := channel.Scale(symbols[i], power); channel.Power(got-want) > 1e-9 {
				t.Errorf("%d ports, symbol %d: %v, want %v", ports, i, got, want)
			}
		}
	}
}
