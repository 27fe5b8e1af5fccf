package sim

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
	"github.com/pwsrx/pwsrx/internal/sim/lteenc"
)

// An lteSpoiler is a spoiler for LTE.
type lteSpoiler func(t *testing.T, rng *rand.Rand, c *lteCell, slot *Slot)

// spoilLTEMIB leaves the carrier as it is, and lies about it.
func spoilLTEMIB(_ *testing.T, rng *rand.Rand, c *lteCell, slot *Slot) {
	if slot.Number == 0 && slot.SFN%16 == 0 {
		c.mib = rrc.MIB{
			PRBs: pick(rng, rrcasn.BandwidthPRBs...), PHICHExtended: pick(rng, false, true), PHICHSixths: pick(rng, rrcasn.PHICHSixths...), Rest: edge(rng, 0, 1023),
		}
	}
}

// spoilLTEDCI sends grants of any size and place, in every kind of subframe, with no block behind them.
func spoilLTEDCI(_ *testing.T, rng *rand.Rand, c *lteCell, slot *Slot) {
	candidate := pick(rng, pdcch.CommonCandidates[:]...)
	format := pick(rng, pdcch.Format1A, pdcch.Format1C)
	for candidate.FirstCCE+candidate.Level <= slot.shape.cces {
		bits := format.Bits(c.Config)
		if dci, valid := pdcch.Unpack(c.Config, format, pick(rng, frame.SIRNTI, frame.PRNTI), rng.Uint64()>>(64-bits)); valid {
			slot.grants = append(slot.grants, lteGrant{candidate: candidate, dci: dci})
			return
		}
	}
}

// spoilLTESIBs sends SIB1s and SIB2s that disagree with the cell, and Paging messages of random bytes.
func spoilLTESIBs(t *testing.T, rng *rand.Rand, c *lteCell, slot *Slot) {
	for i := 0; i < len(slot.Paging); i++ {
		slot.Paging[i] = byte(rng.Uint32())
	}
	for _, block := range slot.Blocks {
		message := must(lteenc.SystemInformation(&rrc.SystemInformation{SIBs: []int{2}, SIB2: absurdSIB2(rng)}, uper.Least))(t)
		if block.SIB1 == (rng.IntN(8) > 0) {
			message = must(lteenc.SIB1(absurdLTESIB1(rng)))(t)
		}
		clear(block.Payload)
		copy(block.Payload, message)
	}
	if len(slot.grants) == 0 {
		spoilLTEDCI(t, rng, c, slot)
	}
}

func absurdLTESIB1(rng *rand.Rand) *rrc.SIB1 {
	sib1 := &rrc.SIB1{
		Networks: []rrc.Network{{PLMNs: []rrc.PLMN{{MCC: "001", MNC: "01"}}, ECI: int64(rng.IntN(2))}}, Bands: []int{pick(rng, 3, 41, edge(rng, 1, 256))},
		TDD:      pick(rng, nil, &rrc.TDD{Assignment: edge(rng, 0, 6), SpecialSubframe: edge(rng, 0, 8)}),
		WindowMs: pick(rng, 1, 15, 40), ValueTag: rng.IntN(2), Barred: rng.IntN(4) == 0,
	}
	for range edge(rng, 1, 6) {
		sib1.Messages = append(sib1.Messages, rrc.SIMessage{PeriodFrames: pick(rng, 8, 8, 512), SIBs: pick(rng, nil, []int{10, 11}, []int{12}, []int{12, 12})})
	}
	return sib1
}

func absurdSIB2(rng *rand.Rand) *rrc.SIB2 {
	cycle := pick(rng, 32, 256)
	return &rrc.SIB2{
		ModificationCoeff: pick(rng, 2, 16), PagingCycleFrames: cycle, PagingOccasions: pick(rng, cycle/32, 4*cycle), PB: rng.IntN(4),
		MBSFN: pick(rng, nil, []rrc.MBSFN{{PeriodFrames: pick(rng, 1, 32), OffsetFrames: edge(rng, 0, 7), Frames: pick(rng, 1, 4), Places: []int{0, 1, 2, 3, 4, 5}}}),
	}
}

// FuzzAbsurdLTECell is like FuzzAbsurdCell.
func FuzzAbsurdLTECell(f *testing.F) {
	spoilers := []lteSpoiler{spoilLTEMIB, spoilLTEDCI, spoilLTESIBs}
	for kind := range spoilers {
		f.Add(uint8(kind), uint64(0))
		f.Add(uint8(kind), uint64(3))
	}
	f.Add(uint8(2), uint64(191)) // a TDD cell whose SIB1 has no tdd-Config
	f.Fuzz(func(t *testing.T, kind uint8, seed uint64) {
		// The many PLMNs make a block with room for any SIB1.
		settings := onLTE + fmt.Sprintf(`cell = { band = %d, plmns = ["001-01", "001-02", "001-03", "001-04", "001-05", "001-06"] }
lte = { prbs = 15, ports = %d, extended_prefix = %v, special_subframe = 1, paged_tmsis = [1, 2], paging_load = 0.5 }`,
			[]int{3, 41}[seed>>1%2], 1<<(seed>>2%3), seed>>4%2 == 1)
		surviveNonsense(t, settings, seed%2 == 1, func(m modem) func(*Slot, bool) {
			cell, rng := m.(*lteModem).cell, rand.New(rand.NewPCG(seed, 0))
			sane := cell.mib
			return func(slot *Slot, spoil bool) {
				if spoil {
					spoilers[int(kind)%len(spoilers)](t, rng, cell, slot)
				} else {
					cell.mib = sane
				}
			}
		})
	})
}
