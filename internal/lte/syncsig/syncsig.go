// Package syncsig makes LTE's synchronisation signals, the PSS and the SSS (TS 36.211 6.11).
package syncsig

import (
	"math/bits"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
)

const (
	// Len is the subcarriers of either signal.
	Len = 62
	// First is the lowest of them, among the 72 around the carrier's centre.
	First = 5
	// A PCI is three times its group, which the SSS tells, plus its sector, which the PSS tells.
	Sectors, Groups = 3, 168
	// PeriodSeconds is half a frame: each half has both signals.
	PeriodSeconds = phy.FrameSeconds / 2
	// ZadoffChuLen is the length of the PSS's sequence, whose middle element is not sent.
	ZadoffChuLen = 63
)

// A Sequence holds a signal's subcarriers, lowest first.
type Sequence [Len]complex64

// Sector returns N_ID^(2).
func Sector(pci phy.PCI) int { return int(pci) % Sectors }

// Root returns the Zadoff-Chu root of a sector's PSS (Table 6.11.1.1-1).
func Root(sector int) int { return [Sectors]int{25, 29, 34}[sector] }

// PSS returns a sector's primary synchronisation signal (6.11.1.1).
func PSS(sector int) *Sequence {
	var d Sequence
	for i := range d {
		n := i + i/(Len/2)
		d[i] = ofdm.Phasor(1, -float64(Root(sector)*n*(n+1))/(2*ZadoffChuLen))
	}
	return &d
}

// SSS returns a cell's secondary synchronisation signal in half 0 or 1 of a frame (6.11.2.1).
func SSS(pci phy.PCI, half int) *Sequence {
	s, c, z := mSequence(0b00101), mSequence(0b01001), mSequence(0b10111)
	group, sector := int(pci)/Sectors, Sector(pci)
	q := group / 30
	q = (group + q*(q+1)/2) / 30
	m := group + q*(q+1)/2
	m0, m1 := m%mLen, (m%mLen+m/mLen+1)%mLen
	if half == 1 {
		m0, m1 = m1, m0
	}
	var d Sequence
	for n := range mLen {
		d[2*n] = complex(s[(n+m0)%mLen]*c[(n+sector)%mLen], 0)
		d[2*n+1] = complex(s[(n+m1)%mLen]*c[(n+sector+3)%mLen]*z[(n+m0%8)%mLen], 0)
	}
	return &d
}

const mLen = 31

// mSequence returns 1-2x(i), where x starts 0, 0, 0, 0, 1, and x(i+5) is the
// sum of those x(i+j) for which taps has bit j.
func mSequence(taps uint) (signs [mLen]float32) {
	state := uint(0b10000)
	for i := range signs {
		signs[i] = 1 - 2*float32(state&1)
		state = state>>1 | uint(bits.OnesCount(state&taps)&1)<<4
	}
	return signs
}
