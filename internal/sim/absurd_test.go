package sim

import (
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim/rrcenc"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/receiver"
	"github.com/pwsrx/pwsrx/rrc"
)

// A spoiler puts values in a slot that can be coded, and make no sense.
type spoiler func(t *testing.T, rng *rand.Rand, c *cell, slot *Slot)

// surviveNonsense spoils a cell for a second and then lets it be. The receiver must
// not fail or invent a warning, and must hear the one that comes afterwards.
// spoiler is given the cell's modem, and returns what to do with each slot.
func surviveNonsense(t *testing.T, settings string, everySlot bool, spoiler func(modem) func(slot *Slot, spoil bool)) {
	const seconds = 1
	scenario := briefCell(t, settings+"\nschedule.dormant = true\npage = [{ at = 0, si_change = true }]")
	scenario.Warnings[0].Start, scenario.Duration = seconds, seconds+0.6
	source := must(NewSource(scenario, false))(t)
	w := source.waveform.cells[0]
	next, each := w.next, spoiler(w.modem)
	w.next = func() (*Slot, error) {
		slot, err := next()
		if err == nil {
			each(slot, slot.T < seconds)
		}
		return slot, err
	}
	var alerts []string
	err := receiver.Run(t.Context(), source, receiver.Options{RATs: []string{scenario.RAT}, EverySlot: everySlot}, func(e event.Event) {
		if alert, ok := e.(event.Alert); ok {
			alerts = append(alerts, alert.Text)
		}
	})
	if err != nil || len(alerts) != 1 || alerts[0] != roundTripText {
		t.Errorf("got alerts %q and error %v", alerts, err)
	}
}

func pick[T any](rng *rand.Rand, values ...T) T { return values[rng.IntN(len(values))] }

// edge favours the ends of a range.
func edge(rng *rand.Rand, low, high int) int { return pick(rng, low, high, low+rng.IntN(high-low+1)) }

func spoilMIB(_ *testing.T, rng *rand.Rand, c *cell, slot *Slot) {
	if slot.Number == 0 && slot.SFN%8 == 0 {
		c.KSSB = rng.IntN(32)
		c.mib = rrc.MIB{
			SCSkHz: pick(rng, 15, 30), SubcarrierOffset: c.KSSB % 16, DMRSTypeAPosition: pick(rng, 2, 3),
			CORESETZero: edge(rng, 0, 15), SearchSpaceZero: rng.IntN(16), Barred: rng.IntN(2) == 0,
		}
	}
}

func spoilDCI(_ *testing.T, rng *rand.Rand, c *cell, slot *Slot) {
	if len(slot.controls) == 0 {
		slot.controls = append(slot.controls, control{coreset: &c.zero.Coreset, candidate: pick(rng, c.sib1.candidates...)})
	}
	for i := range slot.controls {
		slot.controls[i].dci = pdcch.DCI{ // each field is cut to its width when it is sent
			RNTI: pick(rng, pdcch.SIRNTI, pdcch.SIRNTI, pdcch.PRNTI), Frequency: rng.Int(), Time: rng.Int(), MCS: rng.Int(), RV: rng.Int(),
			Interleaved: pick(rng, false, true), OtherSI: pick(rng, false, true), Indicator: rng.Int(), ShortMessage: rng.Int(), TBScaling: rng.Int(),
		}
	}
}

// spoilSIB1 also adds DCIs, so that the receiver acts on what SIB1 says.
func spoilSIB1(t *testing.T, rng *rand.Rand, c *cell, slot *Slot) {
	for _, block := range slot.Blocks {
		if block.SIB1 {
			clear(block.Payload)
			copy(block.Payload, must(rrcenc.SIB1(absurdSIB1(rng, c.serving)))(t))
		}
	}
	if len(slot.controls) == 0 {
		spoilDCI(t, rng, c, slot)
	}
}

func absurdSIB1(rng *rand.Rand, serving rrc.ServingCell) *rrc.SIB1 {
	sometimes := func() bool { return rng.IntN(3) == 0 }
	if sometimes() {
		serving.Bands, serving.OffsetToPointA = []int{edge(rng, 1, 1024)}, edge(rng, 0, 2199)
	}
	if sometimes() {
		start := edge(rng, 0, 274)
		serving.Carriers = []rrc.Carrier{{SCSkHz: pick(rng, 15, 30, 240), OffsetRBs: edge(rng, 0, 2199), RBs: edge(rng, 1, 275)}}
		serving.InitialBWP = rrc.BWP{SCSkHz: pick(rng, 15, 60, 240), StartRB: start, RBs: edge(rng, 1, 275-start), ExtendedCP: sometimes()}
	}
	if sometimes() {
		serving.PDCCH = absurdPDCCH(rng)
	}
	for sometimes() && len(serving.TimeAllocations) < 4 {
		serving.TimeAllocations = append(serving.TimeAllocations, rrc.TimeAllocation{K0: edge(rng, 0, 32), MappingTypeB: sometimes(), SLIV: edge(rng, 0, 127)})
	}
	if sometimes() {
		serving.Paging = rrc.Paging{CycleFrames: pick(rng, 32, 256), FrameSpacing: 1, Occasions: pick(rng, 1, 4), FirstOccasions: []int{edge(rng, 0, 139)}}
	}
	if sometimes() {
		serving.SSBs, serving.SSBPeriodMs = pick(rng, nil, []int{7}, []int{0, 1, 2, 3, 4, 5, 6, 7}), pick(rng, 5, 160)
	}
	if sometimes() {
		serving.TDD = &rrc.TDD{SCSkHz: pick(rng, 15, 240), Patterns: []rrc.TDDPattern{{
			PeriodMicros: pick(rng, 500, 625, 10000), DownlinkSlots: edge(rng, 0, 320), UplinkSlots: edge(rng, 0, 320), UplinkSymbols: edge(rng, 0, 13),
		}}}
	}
	sib1 := &rrc.SIB1{Networks: []rrc.Network{{PLMNs: []rrc.PLMN{{MCC: "001", MNC: "01"}}}}, Serving: pick(rng, &serving, &serving, &serving, nil)}
	sib1.SI.WindowSlots = pick(rng, 5, 20, 1280)
	for range rng.IntN(6) {
		sib1.SI.Messages = append(sib1.SI.Messages, rrc.SIMessage{
			Broadcasting: !sometimes(), PeriodFrames: pick(rng, 8, 8, 512), SIBs: []rrc.SIBInfo{{Type: pick(rng, 0, 6, 7, 8, 8)}},
		})
	}
	return sib1
}

func absurdPDCCH(rng *rand.Rand) rrc.PDCCH {
	period := pick(rng, 1, 1, 2560)
	return rrc.PDCCH{
		CORESETZero: new(rng.IntN(16)), SearchSpaceZero: new(rng.IntN(16)),
		OtherSISearchSpace: pick(rng, nil, new(1), new(1), new(39)), PagingSearchSpace: pick(rng, nil, new(1), new(1), new(39)),
		CommonCORESET: &rrc.CORESET{
			ID: 1, RBGroups: pick(rng, nil, []int{0}, []int{44}, []int{0, 1, 2, 3}, []int{3, 6}), Symbols: edge(rng, 1, 3),
			Interleaved: rng.IntN(2) == 0, BundleSize: pick(rng, 2, 3, 6), InterleaverSize: pick(rng, 2, 3, 6), ShiftIndex: new(edge(rng, 0, 274)),
		},
		SearchSpaces: []rrc.SearchSpace{{
			ID: 1, CORESET: pick(rng, 0, 1, 1, 11), PeriodSlots: period, OffsetSlots: period - 1, DurationSlots: edge(rng, 1, 2559),
			FirstSymbols: pick(rng, nil, []int{13}, []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13}),
			Candidates:   pick(rng, [5]int{}, [5]int{8, 8, 8, 8, 8}, [5]int{4: 1}),
		}},
	}
}

// FuzzAbsurdCell drives the whole receiver. Its seeds are the everyday test.
func FuzzAbsurdCell(f *testing.F) {
	spoilers := []spoiler{spoilMIB, spoilDCI, spoilSIB1}
	for kind := range spoilers {
		f.Add(uint8(kind), uint64(0))
		f.Add(uint8(kind), uint64(1))
	}
	f.Fuzz(func(t *testing.T, kind uint8, seed uint64) {
		// The many PLMNs make a block with room for any SIB1.
		const settings = `cell = { coreset0 = 6, plmns = ["001-01", "001-02", "001-03", "001-04", "001-05", "001-06", "001-07", "001-08", "001-09", "001-10"] }`
		surviveNonsense(t, settings, seed%2 == 1, func(m modem) func(*Slot, bool) {
			modem, rng := m.(*nrModem), rand.New(rand.NewPCG(seed, 0))
			sane := *modem.cell
			modem.cell = new(sane)
			return func(slot *Slot, spoil bool) {
				if spoil {
					spoilers[int(kind)%len(spoilers)](t, rng, modem.cell, slot)
				} else {
					*modem.cell = sane
				}
			}
		})
	})
}
