package cell

import (
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/nr/combining"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
)

const (
	// halfSubframeSymbol has a long prefix at 15 kHz, whose phase follows only from the true frequency.
	halfSubframeSymbol = 7
	// A reading other than the standard's is combined only if its DM-RS is this much clearer, in bits.
	// On noise the estimates of two readings differ by less.
	rivalFactor, rivalBits = 3, 100
	sib1Stream             = -1
	strayStream            = -2
)

// A reading is an allocation that a grant may mean, and how it departs from the standard's.
type reading struct {
	pdsch.Allocation
	fromCoreset0, defaultTable bool
}

// appendReadings appends those of a grant, the standard's first. Transmitters differ on the
// DM-RS reference and the time table of other SI. unusable says why the standard has none.
func (c *Cell) appendReadings(readings []reading, l *layout, monitor *combining.PDCCH, s *slot, found pdcch.Found) (_ []reading, unusable error) {
	plain := pdsch.Config{Size: l.zero.Size(), TypeAPosition: c.info.MIB().DMRSTypeAPosition, CoresetFirstRB: monitor.RBs[0]}
	configs := [...]pdsch.Config{plain, plain, plain, plain}
	if found.OtherSI {
		configs[0].FirstCRB, configs[2].FirstCRB = l.firstCRB, l.firstCRB
		configs[0].TimeList, configs[1].TimeList = l.timeList, l.timeList
	}
	grant := pdsch.Grant{
		Frequency: found.Frequency, Time: found.Time, Interleaved: found.Interleaved, MCS: found.MCS, RV: found.RV,
		Coreset: pdsch.SymbolRange(s.Symbol, monitor.Symbols),
	}
	for i := range configs {
		if i > 0 && !found.OtherSI {
			break
		}
		a, err := configs[i].Allocate(grant)
		if err == nil && a.Qm != 2 {
			err = errNotQPSK
		}
		if i == 0 {
			unusable = err
		}
		if err != nil {
			continue
		}
		if a.SlotOffset == 0 && a.FirstSymbol < s.Symbol+monitor.Symbols {
			for _, rb := range found.RBs {
				a.Reserve(rb, rb+1, grant.Coreset)
			}
		}
		if sib1 := c.info.SIB1(); found.OtherSI && sib1 != nil && sib1.Serving != nil {
			ssbs := c.tracker.Symbols(l.pattern, l.zero.SCS, c.slot+int64(a.SlotOffset), sib1.Serving.SSBs, sib1.Serving.SSBPeriodMs)
			a.Reserve(l.zero.SSBFirstRB, l.zero.SSBEndRB, pdsch.SymbolSet(ssbs))
		}
		if !slices.ContainsFunc(readings, func(r reading) bool { return r.Allocation == a }) {
			readings = append(readings, reading{a, i&1 != 0, i&2 != 0})
		}
	}
	return readings, unusable
}

// slotOf returns the slot of the frame that holds an allocation.
func (l *layout) slotOf(s *slot, a *pdsch.Allocation) int {
	return (s.Slot + a.SlotOffset) % l.zero.SCS.SlotsPerFrame()
}

// load reads a transmission into the layout's PDSCH receiver.
func (c *Cell) load(l *layout, s *slot, a *pdsch.Allocation) (information float64) {
	at := pdsch.Place{Grid: l.grid, Slot: l.slotOf(s, a)}
	if l.zero.SCS == phy.SCS15 && !c.tracker.PhaseKnown() {
		at.PhaseBreak = halfSubframeSymbol
	}
	if a.SlotOffset > 0 {
		l.grid.move(c.place(l, c.slot+int64(a.SlotOffset)))
		defer l.grid.move(c.place(l, c.slot))
	}
	l.grid.prefetch(a.FirstSymbol, a.Symbols)
	c.shared.Need(l.grid.samples(a.FirstSymbol, a.Symbols))
	return l.pdsch.Load(at, a)
}

// receiveBlock decodes the block of an SI-RNTI grant: alone if it can, else with earlier ones.
func (c *Cell) receiveBlock(l *layout, monitor *combining.PDCCH, s *slot, found pdcch.Found) {
	var unusable error
	c.readings, unusable = c.appendReadings(c.readings[:0], l, monitor, s, found)
	best, bar, most := 0, 0.0, 0.0
	for i := range c.readings {
		information := c.load(l, s, &c.readings[i].Allocation)
		if payload, ok := l.pdsch.Decode(); ok {
			c.deliver(l, monitor, s, found, &c.readings[i], payload, 1)
			return
		}
		if i == 0 {
			bar, most = rivalFactor*information+rivalBits, information
		} else if information > bar {
			best, bar, most = i, information, information
		}
	}
	if !monitor.Guessed(found) {
		c.session.Failed(broadcast.Failure{
			At: s.At, SIB1: !found.OtherSI, Unusable: unusable,
			Clear: found.OtherSI && found.Reserved == 0 && c.strong(s) && (unusable != nil || c.shouldDecode(l, s, found, &c.readings[best].Allocation, most)),
		})
	}
	if len(c.readings) == 0 || c.shared.NoCombining {
		return
	}
	c.pace.Failed()
	if best != len(c.readings)-1 {
		c.load(l, s, &c.readings[best].Allocation)
	}
	stream := combine.Stream{ID: sib1Stream, Turn: c.turn(s, found.OtherSI), Seconds: s.T}
	if found.OtherSI {
		if stream.ID = strayStream; s.inWindow {
			stream.ID = s.window.Message
		}
	}
	if payload, transmissions := l.pdsch.Combine(stream); transmissions > 0 {
		c.deliver(l, monitor, s, found, &c.readings[best], payload, transmissions)
	}
}

func (c *Cell) deliver(l *layout, monitor *combining.PDCCH, s *slot, found pdcch.Found, r *reading, payload []byte, transmissions int) {
	c.noteBlock(l, s, &r.Allocation, payload)
	if !found.OtherSI {
		c.pace.HeardSIB1()
	}
	c.info.Geometry = l.geometry(c.tracker)
	c.session.Block(broadcast.Block{
		At: s.At, SIB1: !found.OtherSI, Payload: payload, Transmissions: transmissions, DCI: describeGrant(s, found, &r.Allocation),
		Faults: c.faultsOf(l, monitor, s, found, r, transmissions),
	})
}

func describeGrant(s *slot, found pdcch.Found, a *pdsch.Allocation) event.DCI {
	return event.DCI{
		Symbol: s.Symbol, Level: found.Candidate.Level, FirstCCE: found.Candidate.FirstCCE,
		Frequency: found.Frequency, Time: found.Time, Interleaved: found.Interleaved, MCS: found.MCS, RV: found.RV,
		RBs: len(a.PRBs()), FirstSymbol: a.FirstSymbol, Symbols: a.Symbols,
	}
}
