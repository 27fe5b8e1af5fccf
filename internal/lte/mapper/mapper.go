// Package mapper codes the channels of LTE's broadcast and puts them on a subframe's
// resource elements, in memory. The simulator builds its cell so, and the receiver
// rebuilds what a strong cell sent, to take it off a weak one.
package mapper

import (
	"errors"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/phy/conv"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/turbo"
	"github.com/pwsrx/pwsrx/phy/vec"
)

var (
	errCandidate = errors.New("mapper: the control region has too few CCEs for the PDCCH")
	errNoRoom    = errors.New("mapper: the subframe has no room for the PDSCH")
)

// A Subframe is the shape of what is to be mapped.
type Subframe struct {
	Number int             // 0 to 9
	CFI    int             // 1 to 3
	TDD    frame.TDDConfig // must be known in a TDD cell
	MBSFN  bool            // only the control region is sent
}

// A Mapper holds one subframe of a cell. A CRS has unit power on its port, and
// a symbol of a channel has unit power over all the ports.
type Mapper struct {
	// Elements holds the signal by port, symbol and subcarrier.
	Elements [][frame.MaxSymbols][]complex64
	// Divert, if set, is given the channels in place of Elements: each element, from one port after another.
	Divert func(e frame.Element, port int, value complex64)

	config  frame.Config
	place   pdsch.Place
	control []frame.Element
	regions map[pdcch.Region][]frame.Element
	pcfich  []frame.Element

	codec    *turbo.Codec
	coded    []byte
	symbols  []complex64
	precoded [][]complex64
	data     []frame.Element
}

// New returns a Mapper for a valid cell.
func New(c frame.Config) *Mapper {
	m := &Mapper{
		Elements: make([][frame.MaxSymbols][]complex64, c.Ports), config: c, regions: map[pdcch.Region][]frame.Element{},
		pcfich: pdcch.PCFICHElements(c), codec: turbo.NewCodec(), precoded: make([][]complex64, c.Ports),
	}
	for port := range m.Elements {
		for symbol := range c.Symbols() {
			m.Elements[port][symbol] = make([]complex64, c.Subcarriers())
		}
	}
	return m
}

// Start empties the grid, and adds a subframe's CRS and PCFICH. An uplink subframe stays empty.
func (m *Mapper) Start(s Subframe) {
	c := m.config
	for port := range m.Elements {
		for _, row := range m.Elements[port] {
			clear(row)
		}
	}
	region := pdcch.Region{CFI: s.CFI, Short: s.MBSFN || pdcch.ShortRegion(c, s.Number)}
	region.PHICHFactor, _ = c.PHICHFactor(s.TDD, s.Number)
	if m.Shape(s, region); m.place.EndSymbol > 0 {
		m.addCRS()
		pcfich := pdcch.PCFICH(c.PCI, s.Number, s.CFI)
		m.Put(m.pcfich, pcfich[:])
	}
}

// Shape says where the channels of a subframe lie, given its control region, and adds nothing.
func (m *Mapper) Shape(s Subframe, region pdcch.Region) {
	c := m.config
	m.place = pdsch.Place{Subframe: s.Number, FirstSymbol: region.Symbols(c), EndSymbol: c.DownlinkSymbols(s.TDD, s.Number)}
	if m.control = nil; m.place.EndSymbol == 0 {
		return
	}
	if s.MBSFN {
		m.place.EndSymbol = m.place.FirstSymbol
	}
	if m.regions[region] == nil {
		m.regions[region] = region.Elements(c)
	}
	m.control = m.regions[region]
}

func (m *Mapper) addCRS() {
	m.symbols = vec.Resized(m.symbols, 2*m.config.PRBs)
	for symbol := range m.place.EndSymbol {
		for port := range m.Elements {
			if offset, ok := m.config.CRSOffset(port, symbol); ok {
				m.config.CRS(m.symbols, m.place.Subframe, symbol)
				for i, x := range m.symbols {
					m.Elements[port][symbol][offset+i*frame.CRSSpacing] = x
				}
			}
		}
	}
}

// CCEs returns how many control channel elements the subframe has.
func (m *Mapper) CCEs() int { return len(m.control) / pdcch.ElementsPerCCE }

// CodedBits returns how many bits the subframe has room for under a grant.
func (m *Mapper) CodedBits(g pdsch.Grant) int {
	if m.data = m.data[:0]; m.place.EndSymbol > frame.ShortestDwPTS {
		m.data = pdsch.AppendElements(m.data, m.config, m.place, g)
	}
	return 2 * len(m.data)
}

// Control adds a PDCCH (TS 36.212 5.3.3, TS 36.211 6.8).
func (m *Mapper) Control(at pdcch.Candidate, dci pdcch.DCI) error {
	payload, err := dci.Pack(m.config)
	if err != nil {
		return err
	}
	return m.PackedControl(at, dci, payload)
}

// PackedControl is Control for a DCI whose bits are given, as those of a decoded one are.
func (m *Mapper) PackedControl(at pdcch.Candidate, dci pdcch.DCI, payload uint64) error {
	if at.FirstCCE < 0 || at.Level < 1 || at.FirstCCE+at.Level > m.CCEs() {
		return errCandidate
	}
	m.coded = vec.Resized(m.coded, at.Level*pdcch.BitsPerCCE)
	conv.Encode(m.coded, payload, dci.Format.Bits(m.config), uint16(dci.RNTI))
	gold := seq.NewGold(pdcch.ScramblingInit(m.config.PCI, m.place.Subframe))
	gold.Skip(at.FirstCCE * pdcch.BitsPerCCE)
	m.send(m.control[at.FirstCCE*pdcch.ElementsPerCCE:][:at.Level*pdcch.ElementsPerCCE], gold)
	return nil
}

// Block adds the PDSCH of a DCI (TS 36.212 5.3.2, TS 36.211 6.4). The payload must have the
// size that the DCI states. With format 1C, the caller sets the RV that is implied.
func (m *Mapper) Block(dci pdcch.DCI, payload []byte) error {
	if m.coded = vec.Resized(m.coded, m.CodedBits(dci.Grant)); len(m.coded) == 0 {
		return errNoRoom
	}
	if err := m.codec.Encode(m.coded, payload, dci.RV); err != nil {
		return err
	}
	m.send(m.data, seq.NewGold(pdsch.ScramblingInit(m.config.PCI, dci.RNTI, m.place.Subframe)))
	return nil
}

// send scrambles, modulates and puts the coded bits.
func (m *Mapper) send(elements []frame.Element, gold seq.Gold) {
	gold.Scramble(m.coded)
	m.symbols = vec.Resized(m.symbols, len(elements))
	seq.Modulate(m.symbols, m.coded)
	m.Put(elements, m.symbols)
}

// Put sends a channel's symbols on its elements, with transmit diversity if there are several ports.
func (m *Mapper) Put(elements []frame.Element, symbols []complex64) {
	for port := range m.precoded {
		m.precoded[port] = vec.Resized(m.precoded[port], len(symbols))
	}
	frame.Precode(m.precoded, symbols)
	for i, e := range elements {
		for port, values := range m.precoded {
			if m.Divert != nil {
				m.Divert(e, port, values[i])
			} else {
				m.Elements[port][e.Symbol][e.Subcarrier] = values[i]
			}
		}
	}
}
