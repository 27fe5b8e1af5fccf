// Package mapper codes PDCCHs and PDSCHs and puts them on a slot's resource
// elements, in memory. The simulator builds its cell so, and the receiver
// rebuilds what a strong cell sent, to take it off a weak one.
package mapper

import (
	"math/bits"
	"math/rand/v2"

	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ldpc"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A Mapper holds one slot of a cell, from CORESET#0's lowest RB up.
type Mapper struct {
	// Elements holds the slot's signal, in the symbols that Filled names.
	Elements [phy.SymbolsPerSlot][]complex64
	Filled   pdsch.SymbolSet
	// Cycling, if set, gives each group of RBs that shares a precoder a random phase.
	Cycling *rand.Rand
	// GroupRBs is the size of those groups in the latest channel. The one that holds RB 0 has SkippedRBs below it.
	GroupRBs, SkippedRBs int

	pci      phy.PCI
	size     int // of CORESET#0
	precoder []complex64

	codec  *ldpc.Codec
	coded  []byte
	data   []complex64
	pilots []complex64

	rbs, pilotRBs []int
}

// New returns a Mapper of so many RBs, for a cell whose CORESET#0 has a size.
func New(pci phy.PCI, size, rbs int) *Mapper {
	m := &Mapper{pci: pci, size: size, precoder: make([]complex64, rbs), codec: ldpc.NewCodec()}
	for symbol := range m.Elements {
		m.Elements[symbol] = make([]complex64, rbs*phy.SubcarriersPerRB)
	}
	return m
}

// Clear empties the slot.
func (m *Mapper) Clear() { m.Filled = 0 }

// rb returns the twelve elements of an RB in a symbol.
func (m *Mapper) rb(symbol, rb int) []complex64 {
	if !m.Filled.Has(symbol) {
		m.Filled |= 1 << symbol
		clear(m.Elements[symbol])
	}
	return m.Elements[symbol][rb*phy.SubcarriersPerRB:][:phy.SubcarriersPerRB]
}

// precode chooses a phase for each group of RBs. The group that holds RB 0 has
// skipped of its RBs below it.
func (m *Mapper) precode(groupRBs, skipped int) {
	m.GroupRBs, m.SkippedRBs = groupRBs, skipped
	phase := complex64(1)
	for rb := range m.precoder {
		if m.Cycling != nil && (rb+skipped)%groupRBs == 0 {
			phase = ofdm.Phasor(1, m.Cycling.Float64())
		}
		m.precoder[rb] = phase
	}
}

// modulate scrambles the coded bits, and returns their QPSK symbols.
func (m *Mapper) modulate(init uint32) []complex64 {
	gold := seq.NewGold(init)
	gold.Scramble(m.coded)
	m.data = vec.Resized(m.data, len(m.coded)/2)
	seq.Modulate(m.data, m.coded)
	return m.data
}

func (m *Mapper) sequence(init uint32, length int) []complex64 {
	gold := seq.NewGold(init)
	m.pilots = vec.Resized(m.pilots, length)
	gold.QPSK(m.pilots)
	return m.pilots
}

// Control adds a PDCCH in a slot of the frame (TS 38.212 7.3, TS 38.211 7.3.2 and 7.4.1.3).
func (m *Mapper) Control(coreset *pdcch.Coreset, candidate pdcch.Candidate, dci pdcch.DCI, slot, firstSymbol int) error {
	m.coded = vec.Resized(m.coded, candidate.Level*pdcch.BitsPerCCE)
	if err := dci.Encode(m.coded, m.size); err != nil {
		return err
	}
	data := m.modulate(pdcch.ScramblingInit(m.pci))
	m.rbs = coreset.AppendRBs(m.rbs[:0], candidate)
	m.pilotRBs = coreset.AppendPilotRBs(m.pilotRBs[:0], candidate)
	if coreset.Wideband {
		m.precode(len(m.precoder)+1, 1)
	} else {
		m.precode(coreset.BundleRBs(), coreset.DMRSOffset)
	}
	for symbol := firstSymbol; symbol < firstSymbol+coreset.Symbols; symbol++ {
		pilots := m.sequence(coreset.DMRSInit(slot, symbol), coreset.DMRSIndex(len(m.precoder)))
		for _, rb := range m.pilotRBs {
			elements := m.rb(symbol, rb)
			for i, pilot := range pilots[coreset.DMRSIndex(rb):][:pdcch.DMRSPerREG] {
				elements[4*i+1] = pilot * m.precoder[rb]
			}
		}
		for _, rb := range m.rbs {
			const dataSubcarriers = 0b1101_1101_1101
			data = spread(m.rb(symbol, rb), dataSubcarriers, data, m.precoder[rb])
		}
	}
	return nil
}

// Block adds a PDSCH in a slot of the frame (TS 38.212 7.2, TS 38.211 7.3.1 and 7.4.1.1).
func (m *Mapper) Block(a *pdsch.Allocation, payload []byte, slot int) error {
	m.coded = vec.Resized(m.coded, a.CodedBits())
	if err := m.codec.Encode(m.coded, payload, a.Block(), a.RV, a.Qm); err != nil {
		return err
	}
	data := m.modulate(pdsch.ScramblingInit(m.pci))
	m.precode(2, a.DMRSOffset) // TS 38.214 5.1.2.3
	for symbol := a.FirstSymbol; symbol < a.FirstSymbol+a.Symbols; symbol++ {
		var pilots []complex64
		if a.DMRSSymbols.Has(symbol) {
			pilots = m.sequence(pdsch.DMRSInit(m.pci, slot, symbol), a.DMRSIndex(len(m.precoder)))
		}
		for i, prb := range a.PRBs() {
			elements := m.rb(symbol, prb)
			if a.HasDMRS(symbol, i) {
				const evenSubcarriers = 0x555
				spread(elements, evenSubcarriers, pilots[a.DMRSIndex(prb):], m.precoder[prb]*complex(a.DMRSAmplitude(), 0))
			}
			data = spread(elements, a.DataSubcarriers(symbol, i), data, m.precoder[prb])
		}
	}
	return nil
}

// spread puts values on the subcarriers of a mask, and returns those left over.
func spread(elements []complex64, mask uint16, values []complex64, gain complex64) []complex64 {
	for ; mask != 0; mask &= mask - 1 {
		elements[bits.TrailingZeros16(mask)] = values[0] * gain
		values = values[1:]
	}
	return values
}
