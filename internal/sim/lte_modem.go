package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/mapper"
	"github.com/pwsrx/pwsrx/internal/lte/pbch"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/lte/syncsig"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// An lteModem is the modem of an LTE cell.
type lteModem struct {
	cell      *lteCell
	settings  *LTE
	mapper    *mapper.Mapper
	modulator *modulator
	rng       *rand.Rand
	pbch      []frame.Element

	bins     [frame.MaxPorts][]complex64 // the subcarriers, with the empty centre between them
	elements []frame.Element
	symbols  []complex64
}

func (n *lteScheduler) footprint() footprint {
	c := n.cell
	halfHz := float64(c.Subcarriers()+1) / 2 * frame.SpacingHz
	return footprint{
		lowHz: c.centreHz - halfHz, centreHz: c.centreHz, highHz: c.centreHz + halfHz,
		subcarriers: c.Subcarriers(), syncSpacingHz: frame.SpacingHz, ports: c.Ports,
	}
}

func (n *lteScheduler) newModem(rateHz float64, rng *rand.Rand) (modem, error) {
	c := n.cell
	m, err := newModulator(phy.SCS15, c.centreHz+c.OffsetHz(0), c.Subcarriers()+1, rateHz)
	if err != nil {
		return nil, err
	}
	m.usefulStart, m.carrierHz = c.UsefulStart, c.centreHz
	w := &lteModem{cell: c, settings: &n.scenario.LTE, mapper: mapper.New(c.Config), modulator: m, rng: rng, pbch: pbch.Elements(c.Config)}
	for port := range c.Ports {
		w.bins[port] = make([]complex64, c.Subcarriers()+1)
	}
	return w, nil
}

func (w *lteModem) addSlot(t *transmitter, slot *Slot, _ int) error {
	if err := w.mapSubframe(slot); err != nil {
		return err
	}
	half := w.cell.Subcarriers() / 2
	for symbol := range w.cell.Symbols() {
		var byPort [frame.MaxPorts][]complex64
		for port := range w.mapper.Elements {
			if row := w.mapper.Elements[port][symbol]; slices.ContainsFunc(row, func(x complex64) bool { return x != 0 }) {
				byPort[port] = w.bins[port]
				copy(byPort[port], row[:half])
				copy(byPort[port][half+1:], row[half:])
			}
		}
		t.addSymbol(w.modulator, slot.T, symbol, byPort[:]...)
	}
	return nil
}

// mapSubframe leaves a subframe in the mapper. What is put later replaces what was there.
func (w *lteModem) mapSubframe(slot *Slot) error {
	w.mapper.Start(slot.shape.Subframe)
	if err := w.addLoad(slot.shape); err != nil {
		return err
	}
	for _, grant := range slot.grants {
		if err := w.mapper.Control(grant.candidate, grant.dci); err != nil {
			return err
		}
		if grant.payload == nil {
			continue // a test may send a DCI alone
		}
		grant.dci.RV += grant.rvError
		if err := w.mapper.Block(grant.dci, grant.payload); err != nil {
			return err
		}
	}
	w.addCSIRS(slot)
	return w.addSync(slot)
}

// addSync adds PSS and SSS, from port 0, and the PBCH.
func (w *lteModem) addSync(slot *Slot) error {
	const guard = 5 // empty subcarriers at each side of PSS and SSS
	c := w.cell
	put := func(at frame.Place, values *syncsig.Sequence) {
		if at.Subframe == slot.Number%5 {
			copy(w.mapper.Elements[0][at.Symbol][c.FirstCentral()+guard:], values[:])
		}
	}
	put(c.PSS(), syncsig.PSS(int(c.PCI)%3))
	put(c.SSS(), syncsig.SSS(c.PCI, slot.Number/5))
	if slot.Number != 0 {
		return nil
	}
	mib, err := c.encodeMIB(slot.SFN)
	if err == nil {
		w.mapper.Put(w.pbch, pbch.Symbols(c.Config, [3]byte(mib), slot.SFN))
	}
	return err
}

// addLoad adds other users: PDCCHs for made-up phones, and random symbols in the
// PDSCH. In an uplink or MBSFN subframe those stand in for what is sent there.
func (w *lteModem) addLoad(shape *lteShape) error {
	const level, lowestCRNTI, highestCRNTI = 2, 0x003D, 0xFFF3 // TS 36.321 Table 7.1-1
	if w.settings.Load == 0 {
		return nil
	}
	for cce := 0; cce+level <= shape.cces; cce += level {
		if w.rng.Float64() < w.settings.Load {
			dci := pdcch.DCI{
				RNTI:  frame.RNTI(lowestCRNTI + w.rng.IntN(highestCRNTI-lowestCRNTI)),
				Grant: pdsch.Grant{FirstVRB: w.rng.IntN(w.cell.PRBs), VRBs: 1, Bits: pdsch.Sizes1A[0][w.rng.IntN(10)]},
			}
			if err := w.mapper.Control(pdcch.Candidate{Level: level, FirstCCE: cce}, dci); err != nil {
				return err
			}
		}
	}
	place := shape.place
	if w.cell.Kind(w.cell.tdd, shape.Number) == frame.Uplink {
		place = pdsch.Place{Subframe: shape.Number, EndSymbol: w.cell.Symbols()}
	}
	for prb := range w.cell.PRBs {
		if place.EndSymbol > frame.ShortestDwPTS && w.rng.Float64() < w.settings.Load {
			w.elements = pdsch.AppendElements(w.elements[:0], w.cell.Config, place, pdsch.Grant{FirstVRB: prb, VRBs: 1})
			w.putRandom()
		}
	}
	return nil
}

// addCSIRS puts random symbols where the CSI-RS of eight ports lies in configuration
// 0 (TS 36.211 6.10.5.2). SI is not mapped around them, and so loses those elements.
func (w *lteModem) addCSIRS(slot *Slot) {
	// It avoids the synchronisation signals, SIB1, paging and special subframes.
	if !slices.Contains(w.settings.CSIRSSubframes, slot.Number) || slot.Number%5 == 0 || slot.Paging != nil ||
		w.cell.Kind(w.cell.tdd, slot.Number) != frame.Downlink || slot.shape.MBSFN {
		return
	}
	subcarriers := [...]int{2, 3, 8, 9}
	if w.cell.ExtendedPrefix {
		subcarriers = [...]int{2, 5, 8, 11}
	}
	w.elements = w.elements[:0]
	for symbol := w.cell.SymbolsPerSlot() - 2; symbol < w.cell.SymbolsPerSlot(); symbol++ {
		for prb := range w.cell.PRBs {
			for _, k := range subcarriers {
				w.elements = append(w.elements, frame.Element{Symbol: uint16(symbol), Subcarrier: uint16(prb*phy.SubcarriersPerRB + k)})
			}
		}
	}
	w.putRandom()
}

// putRandom sends random QPSK symbols on w.elements.
func (w *lteModem) putRandom() {
	levels := [2]float32{math.Sqrt2 / 2, -math.Sqrt2 / 2}
	w.symbols = vec.Resized(w.symbols, len(w.elements))
	for i := range w.symbols {
		bits := w.rng.Uint32()
		w.symbols[i] = complex(levels[bits&1], levels[bits>>1&1])
	}
	w.mapper.Put(w.elements, w.symbols)
}
