package sim

import (
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/pwsrx/pwsrx/internal/pdcch"
	"github.com/pwsrx/pwsrx/internal/pdsch"
	"github.com/pwsrx/pwsrx/internal/phy"
	"github.com/pwsrx/pwsrx/internal/phy/ldpc"
	"github.com/pwsrx/pwsrx/internal/phy/polar"
	"github.com/pwsrx/pwsrx/internal/phy/seq"
)

// A mapper codes a slot's PDCCHs and PDSCHs, and puts them on its resource elements.
type mapper struct {
	pci      phy.PCI
	size     int // of CORESET#0
	elements [phy.SymbolsPerSlot][]complex64
	filled   pdsch.SymbolSet
	cycling  *rand.Rand // nil without precoder cycling
	precoder [pdsch.MaxRBs]complex64

	codec  *ldpc.Codec
	coded  []byte
	data   []complex64
	pilots []complex64

	rbs, pilotRBs []int
}

func newMapper(c *cell) *mapper {
	m := &mapper{pci: phy.PCI(c.PCI), size: c.zero.Size(), codec: ldpc.NewCodec()}
	for symbol := range m.elements {
		m.elements[symbol] = make([]complex64, m.size*phy.SubcarriersPerRB)
	}
	return m
}

// mapSlot leaves a slot's signal in the symbols of elements that filled names.
func (m *mapper) mapSlot(slot *Slot) error {
	m.filled = 0
	for i := range slot.controls {
		if err := m.mapControl(&slot.controls[i], slot.Number); err != nil {
			return err
		}
	}
	for i := range slot.Blocks {
		if err := m.mapBlock(&slot.Blocks[i], slot.Number); err != nil {
			return err
		}
	}
	return nil
}

// rb returns the twelve elements of an RB in a symbol.
func (m *mapper) rb(symbol, rb int) []complex64 {
	if !m.filled.Has(symbol) {
		m.filled |= 1 << symbol
		clear(m.elements[symbol])
	}
	return m.elements[symbol][rb*phy.SubcarriersPerRB:][:phy.SubcarriersPerRB]
}

// precode chooses a phase for each group of RBs. The group that holds RB 0 has
// skipped of its RBs below it.
func (m *mapper) precode(groupRBs, skipped int) {
	phase := complex64(1)
	for rb := range m.size {
		if m.cycling != nil && (rb+skipped)%groupRBs == 0 {
			phase = turn(m.cycling.Float64())
		}
		m.precoder[rb] = phase
	}
}

func sized[T any](buffer []T, n int) []T { return slices.Grow(buffer[:0], n)[:n] }

// modulate scrambles the coded bits, and returns their QPSK symbols.
func (m *mapper) modulate(init uint32) []complex64 {
	gold := seq.NewGold(init)
	gold.Scramble(m.coded)
	m.data = sized(m.data, len(m.coded)/2)
	seq.Modulate(m.data, m.coded)
	return m.data
}

func (m *mapper) sequence(init uint32, length int) []complex64 {
	gold := seq.NewGold(init)
	m.pilots = sized(m.pilots, length)
	gold.QPSK(m.pilots)
	return m.pilots
}

// mapControl is TS 38.212 7.3, and TS 38.211 7.3.2 and 7.4.1.3.
func (m *mapper) mapControl(c *control, slot int) error {
	m.coded = sized(m.coded, c.candidate.Level*pdcch.BitsPerCCE)
	code, err := polar.NewCode(pdcch.DCISize(m.size), len(m.coded))
	if err != nil {
		return err
	}
	code.Encode(m.coded, c.dci.Pack(m.size), polar.Check{LeadingOnes: true, RNTI: uint16(c.dci.RNTI)})
	data := m.modulate(pdcch.ScramblingInit(m.pci))
	m.rbs = c.coreset.AppendRBs(m.rbs[:0], c.candidate)
	m.pilotRBs = appendPilotRBs(m.pilotRBs[:0], c.coreset, c.candidate)
	if c.coreset.Wideband {
		m.precode(m.size+1, 1)
	} else {
		m.precode(c.coreset.BundleRBs(), c.coreset.DMRSOffset)
	}
	for symbol := c.symbol; symbol < c.symbol+c.coreset.Symbols; symbol++ {
		pilots := m.sequence(c.coreset.DMRSInit(slot, symbol), c.coreset.DMRSIndex(m.size))
		for _, rb := range m.pilotRBs {
			elements := m.rb(symbol, rb)
			for i, pilot := range pilots[c.coreset.DMRSIndex(rb):][:pdcch.DMRSPerREG] {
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

// mapBlock is TS 38.212 7.2, and TS 38.211 7.3.1 and 7.4.1.1.
func (m *mapper) mapBlock(b *Block, slot int) error {
	a := &b.allocation
	m.coded = sized(m.coded, a.CodedBits())
	if err := m.codec.Encode(m.coded, b.Payload, ldpc.Block{Bits: a.TBSize, Rate: float64(a.Rate) / 1024}, a.RV, a.Qm); err != nil {
		return err
	}
	data := m.modulate(pdsch.ScramblingInit(m.pci))
	m.precode(2, a.DMRSOffset) // TS 38.214 5.1.2.3
	for symbol := a.FirstSymbol; symbol < a.FirstSymbol+a.Symbols; symbol++ {
		var pilots []complex64
		if a.DMRSSymbols.Has(symbol) {
			pilots = m.sequence(pdsch.DMRSInit(m.pci, slot, symbol), a.DMRSIndex(m.size))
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
