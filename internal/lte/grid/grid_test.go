package grid_test

import (
	"math"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/mapper"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/testkit/enb"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// measure sends known symbols on the lowest PRBs. It returns by how many decibels the soft
// bits' SNR, and the information that is claimed for them, fall short of a known channel's.
func measure(c frame.Config, air *enb.Air) (lossDB, claimDB float64) {
	const subframes, settling = 150, 50
	elements := pdsch.AppendElements(nil, c, pdsch.Place{Subframe: 9, FirstSymbol: 3, EndSymbol: c.Symbols()}, pdsch.Grant{VRBs: 6})
	sent, soft, gold := make([]complex64, len(elements)), make([]complex64, len(elements)), seq.NewGold(1)
	var match, energy, ideal, claimed float64
	for i := range subframes {
		gold.QPSK(sent)
		air.Start(mapper.Subframe{Number: 9, CFI: 1})
		air.Put(elements, sent)
		g := air.Receive(9)
		g.Estimate(c.Symbols())
		if information := g.Equalise(soft, elements); i >= settling {
			match, energy, claimed = match+float64(real(vec.Dot(soft, sent))), energy+float64(vec.Energy(soft)), claimed+information
			for port := range c.Ports {
				ideal += float64(channel.Power(air.Channel(port, elements[i*37%len(elements)]))) / float64(c.Ports)
			}
		}
	}
	n := float64((subframes - settling) * len(elements))
	ideal *= math.Pow(10, air.SNRdB/10) / (subframes - settling)
	share := match * match / (energy * n)
	return 10 * math.Log10(ideal*(1-share)/share), 10 * math.Log10(ideal/(math.Exp2(claimed/n)-1))
}

func TestEstimateCostsLittle(t *testing.T) {
	still := []enb.Path{{Gain: 1, DelaySeconds: 0.15e-6}}
	moving := []enb.Path{{Gain: 0.75, DopplerHz: 90}, {Gain: 0.55, DelaySeconds: 0.4e-6, DopplerHz: -70}, {Gain: 0.35, DelaySeconds: 2.6e-6, DopplerHz: 20}}
	for _, c := range []struct {
		name          string
		prbs, ports   int
		paths         []enb.Path
		snrDB, mostDB float64
	}{
		{"still", 50, 2, still, -15, 0.5},
		{"still", 50, 2, still, -11, 0.4},
		{"moving", 50, 2, moving, -11, 1.3},
		{"moving", 50, 2, moving, -3, 1.2},
		{"four ports", 25, 4, still, -8, 0.4},
		{"narrow", 6, 1, still, -8, 0.4},
		{"narrow", 6, 1, still, 0, 0.6},
	} {
		cell := enb.Cell(c.prbs, c.ports)
		air := enb.NewAir(cell, (cell.Subcarriers()/128+1)*128, c.snrDB, 1)
		air.Paths = c.paths
		loss, claim := measure(cell, air)
		if loss > c.mostDB || math.Abs(claim-loss) > 2 {
			t.Errorf("%s at %g dB: %.2f dB lost and %.2f claimed, want at most %g", c.name, c.snrDB, loss, claim, c.mostDB)
		}
	}
}

func TestEstimateOutlastsAnyInput(t *testing.T) {
	c := enb.Cell(15, 4)
	air := enb.NewAir(c, 256, 10, 1)
	for _, gain := range []float64{0, 1e-22, 1e-12, 1e7, 0, 1e30, 1e7} {
		for _, symbols := range []int{0, 1, c.Symbols()} {
			air.Paths[0].Gain, air.SNRdB = gain, 1000
			air.Start(mapper.Subframe{CFI: 1})
			air.Receive(0).Estimate(symbols)
			air.Paths[0].Gain, air.SNRdB = 1, 10
			g := air.Receive(0)
			if g.Estimate(c.Symbols()); !(g.SNR() > 2 && g.SNR() < 20) {
				t.Errorf("an SNR of 10 reads %g after a gain of %g in %d symbols", g.SNR(), gain, symbols)
			}
		}
	}
}
