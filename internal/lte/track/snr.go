package track

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/lte/syncsig"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// An snrMeter measures the SNR on the SSS. The reference signals would not do:
// each port has its own, and a cell may send them more strongly than the rest.
type snrMeter struct {
	sss   *syncsig.Sequence
	held  syncsig.Sequence
	holds bool
	looks int
	// Averages, in one subcarrier, of all power, of what it shares with its
	// neighbour, and of what it shares with all the others.
	power, near, flat float64
}

func (m *snrMeter) init(pci phy.PCI) { m.sss = syncsig.SSS(pci, 0) }

// due reports whether a frame's SSS should be measured. Few are enough for a strong cell.
func (m *snrMeter) due(frame int64) bool { return frame%4 == 0 || m.looks < 4 || m.snr() < 1 }

// hold keeps the central subcarriers of a frame's first SSS, until it is known whether they were read in their place.
func (m *snrMeter) hold(central []complex64) {
	vec.Mul(m.held[:], central[syncsig.First:], m.sss[:])
	m.holds = true
}

// settle takes in the SSS that is held if it was inPlace, and else drops it.
func (m *snrMeter) settle(inPlace bool) {
	const n = syncsig.Len
	inPlace, m.holds = inPlace && m.holds, false
	if !inPlace {
		return
	}
	matched := m.held[:]
	energy := float64(vec.Energy(matched))
	if !(energy > 0 && energy < math.MaxFloat32) {
		return
	}
	memory := 8
	if m.snr() < 0.25 {
		memory = 64
	}
	m.looks++
	weight := 1 / float64(min(m.looks, memory))
	// The two ends have one neighbour each, and count half, so that near falls short of power only by noise.
	ends := float64(channel.Power(matched[0])+channel.Power(matched[n-1])) / 2
	m.power += ((energy-ends)/(n-1) - m.power) * weight
	m.near += (float64(real(vec.Dot(matched[1:], matched)))/(n-1) - m.near) * weight
	m.flat += ((float64(channel.Power(vec.Sum(matched)))-energy)/(n*(n-1)) - m.flat) * weight
}

// snr counts every path where it can. For a weak cell that is too noisy, and the strongest path serves.
func (m *snrMeter) snr() float64 {
	signal := m.near
	if signal < m.power/3 {
		signal = m.flat
	}
	return min(max(signal/max(m.power-signal, 1e-30), 1e-3), 1e4)
}
