// Package lab answers two questions about one signal: how each reception policy
// would have fared (Compare), and whether a phone would have shown its warnings
// (Check). The signal is decoded once, by a monitor that reports every block and
// Short Message; each policy then hears those that fall in slots it is awake for.
package lab

import (
	"encoding/hex"
	"fmt"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/rrc"
)

// The limits of a Log. The first is over two hours of a busy cell.
const (
	maxEntries  = 1 << 20
	maxPayloads = 1 << 15
	maxAlerts   = 2048
	maxCells    = 32
)

const frameS = 0.01

// A Log holds what one run of the receiver heard. The zero value is ready.
type Log struct {
	cells    []*cell
	entries  []entry
	payloads map[string]*payload
	summary  event.Summary
	endS     float64
	alerts   int
	full     bool
}

type cell struct {
	id            broadcast.CellID
	slotsPerFrame int
	faint         bool
	// blocks counts all, and combined those that took more than one transmission.
	blocks, combined int
}

// weak reports whether what was not heard may well have been sent.
func (c *cell) weak() bool { return c.faint || c.combined*50 > c.blocks }

func (c *cell) slotS() float64 { return frameS / float64(c.slotsPerFrame) }

type payload struct {
	octets  []byte
	message rrc.Message // nil if it does not parse
}

type entryKind uint8

const (
	camped entryKind = iota
	lost
	sib1Block
	siBlock
	shortMessage
)

type entry struct {
	at      broadcast.At
	cell    *cell
	mib     *event.Cell // if camped
	payload *payload    // if a block
	kind    entryKind
	bits    byte // if a Short Message
}

// Add takes each event of a monitor's run with Trace and EverySlot.
func (l *Log) Add(e event.Event) {
	switch e := e.(type) {
	case event.Cell:
		l.addCell(e)
	case event.CellLost:
		l.add(e.PCI, e.SSBHz, entry{kind: lost, at: broadcast.At{T: e.T}})
	case event.Block:
		if c := l.find(e.PCI, e.SSBHz); c != nil {
			if c.blocks++; e.Combined > 1 {
				c.combined++
			}
		}
		kind := siBlock
		if e.Kind == "sib1" {
			kind = sib1Block
		}
		l.add(e.PCI, e.SSBHz, entry{kind: kind, at: broadcast.At{T: e.T, SFN: e.SFN, Slot: e.Slot}, payload: l.intern(e.Hex)})
	case event.ShortMessage:
		short := entry{kind: shortMessage, at: broadcast.At{T: e.T, SFN: e.SFN, Slot: e.Slot, Symbol: e.Symbol}}
		if e.PWS {
			short.bits |= pws.ETWSAndCMASIndication
		}
		if e.SIChange {
			short.bits |= pws.SystemInfoModification
		}
		l.add(e.PCI, e.SSBHz, short)
	case event.Alert:
		l.alerts++
		l.full = l.full || l.alerts > maxAlerts
	case event.Summary:
		l.summary, l.endS = e, max(l.endS, e.T)
	}
}

// Err is not nil once the signal has outgrown the Log.
func (l *Log) Err() error {
	if !l.full {
		return nil
	}
	return fmt.Errorf("after %.0f s the signal holds over %d messages, %d distinct ones, %d warnings or %d cells: give a shorter --duration",
		l.endS, maxEntries, maxPayloads, maxAlerts, maxCells)
}

// Summary returns the run's summary.
func (l *Log) Summary() event.Summary { return l.summary }

func (l *Log) find(pci int, ssbHz int64) *cell {
	if i := slices.IndexFunc(l.cells, func(c *cell) bool { return c.id.Same(broadcast.CellID{PCI: pci, SSBHz: ssbHz}) }); i >= 0 {
		return l.cells[i]
	}
	return nil
}

func (l *Log) addCell(e event.Cell) {
	c := l.find(e.PCI, e.SSBHz)
	if c == nil {
		if l.full = l.full || len(l.cells) == maxCells; l.full {
			return
		}
		c = new(cell)
		l.cells = append(l.cells, c)
	}
	c.id, c.slotsPerFrame = broadcast.CellID{PCI: e.PCI, SSBHz: e.SSBHz}, phy.SCS15.SlotsPerFrame()
	c.faint = c.faint || broadcast.Faint(e)
	if broadcast.MIBOf(e).SCSkHz == int(phy.SCS30) {
		c.slotsPerFrame = phy.SCS30.SlotsPerFrame()
	}
	l.add(e.PCI, e.SSBHz, entry{kind: camped, at: broadcast.At{T: e.T}, mib: &e})
}

func (l *Log) add(pci int, ssbHz int64, e entry) {
	l.full = l.full || len(l.entries) == maxEntries
	if e.cell = l.find(pci, ssbHz); e.cell != nil && !l.full {
		l.entries, l.endS = append(l.entries, e), max(l.endS, e.at.T)
	}
}

func (l *Log) intern(digits string) *payload {
	if known := l.payloads[digits]; known != nil {
		return known
	}
	if l.full = l.full || len(l.payloads) == maxPayloads; l.full {
		return nil
	}
	if l.payloads == nil {
		l.payloads = map[string]*payload{}
	}
	p := new(payload)
	p.octets, _ = hex.DecodeString(digits) // what is wrong with a block, the monitor has reported
	p.message, _ = rrc.Parse(p.octets)
	l.payloads[digits] = p
	return p
}

// only returns the part of the Log that one cell sent.
func (l *Log) only(c *cell) *Log {
	part := *l
	part.cells = []*cell{c}
	part.entries = slices.DeleteFunc(slices.Clone(l.entries), func(e entry) bool { return e.cell != c })
	return &part
}

// seconds rounds a time for output, to 0.1 ms.
func seconds(s float64) float64 { return math.Round(s*1e4) / 1e4 }
