package sim

import (
	"math/rand/v2"

	"github.com/pwsrx/pwsrx/internal/nr/mapper"
	"github.com/pwsrx/pwsrx/internal/sim/rrcenc"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ssb"
)

// An nrModem is the modem of an NR cell.
type nrModem struct {
	cell         *cell
	mapper       *mapper.Mapper
	common, sync *modulator
}

// footprint spans CORESET#0 and the SSB, and has its centre in CORESET#0's.
func (n *nrScheduler) footprint() footprint {
	c := n.cell
	rbHz := phy.SubcarriersPerRB * c.zero.SCS.Hz()
	lowestHz := c.raster.Hz + c.zero.OffsetHz
	return footprint{
		lowHz: lowestHz, centreHz: lowestHz + float64(c.zero.Size())*rbHz/2, highHz: lowestHz + float64(c.rbs())*rbHz,
		subcarriers: c.rbs() * phy.SubcarriersPerRB, syncSpacingHz: c.raster.Pattern.SCS().Hz(), ports: 1,
	}
}

func (n *nrScheduler) newModem(rateHz float64, rng *rand.Rand) (modem, error) {
	c := n.cell
	w := &nrModem{cell: c, mapper: mapper.New(phy.PCI(c.PCI), c.zero.Size(), c.zero.Size())}
	if n.scenario.Grants.PrecoderCycling {
		w.mapper.Cycling = rng
	}
	var err error
	if w.common, err = newModulator(c.zero.SCS, c.raster.Hz+c.zero.OffsetHz, c.zero.Size()*phy.SubcarriersPerRB, rateHz); err != nil {
		return nil, err
	}
	ssbSCS := c.raster.Pattern.SCS()
	w.sync, err = newModulator(ssbSCS, c.raster.Hz-ssb.Centre*ssbSCS.Hz(), ssb.Subcarriers, rateHz)
	return w, err
}

// addSlot adds a subframe's SSBs with its first slot.
func (w *nrModem) addSlot(t *transmitter, slot *Slot, half int) error {
	if err := w.mapSlot(slot); err != nil {
		return err
	}
	start := slot.T - float64(half)*w.cell.zero.SCS.SlotSeconds()
	for symbol, elements := range w.mapper.Elements {
		if w.mapper.Filled.Has(symbol) {
			t.addSymbol(w.common, start, half*phy.SymbolsPerSlot+symbol, elements)
		}
	}
	if half > 0 {
		return nil
	}
	subframe := slot.Number >> w.cell.zero.SCS.Mu()
	for index, first := range w.cell.ssbs(10*slot.SFN + subframe) {
		mib, err := rrcenc.MIB(w.cell.mib)
		if err != nil {
			return err
		}
		payload := ssb.Payload{Message: [3]byte(mib), SecondHalf: subframe >= 5, KSSBHigh: w.cell.KSSB >= 16}
		block := ssb.Block(phy.PCI(w.cell.PCI), index, w.cell.raster.MaxSSBs, payload.WithSFN(slot.SFN))
		for symbol := range block {
			t.addSymbol(w.sync, start, first+symbol, block[symbol][:])
		}
	}
	return nil
}

// mapSlot leaves a slot's PDCCHs and PDSCHs in the mapper.
func (w *nrModem) mapSlot(slot *Slot) error {
	w.mapper.Clear()
	for _, c := range slot.controls {
		if err := w.mapper.Control(c.coreset, c.candidate, c.dci, slot.Number, c.symbol); err != nil {
			return err
		}
	}
	for i := range slot.Blocks {
		if err := w.mapper.Block(&slot.Blocks[i].allocation, slot.Blocks[i].Payload, slot.Number); err != nil {
			return err
		}
	}
	return nil
}
