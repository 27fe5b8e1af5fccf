// Package lab answers two questions about one signal: how each reception policy
// would have fared (Compare), and whether a phone would have shown its warnings
// (Check). The signal is decoded once, by a monitor that reports every block and
// page; each policy then hears those that fall in slots it is awake for.
package lab

import (
	"encoding/hex"
	"fmt"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	lteinfo "github.com/pwsrx/pwsrx/internal/lte/sysinfo"
	nrinfo "github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// The limits of a Log. The first is over two hours of a busy cell.
const (
	maxEntries  = 1 << 20
	maxPayloads = 1 << 15
	maxAlerts   = 2048
	maxCells    = 32
)

const frameS, framesPerCycle = 0.01, 1024

// A Log holds what one run of the receiver heard. The zero value is ready.
type Log struct {
	Country string // as the receiver was given it

	cells    []*cell
	entries  []entry
	messages map[messageKey]*broadcast.Message
	summary  event.Summary
	stamps   stamps
	endS     float64
	alerts   int
	full     bool
}

type cell struct {
	id cellid.ID
	// info reads its blocks once, for every UE.
	info          broadcast.SystemInfo
	slotsPerFrame int
	faint         bool
	// blocks counts all, and combined those that took more than one transmission.
	blocks, combined int
	gaps             broadcast.Gaps
}

// weak reports whether what was not heard may well have been sent: so it is if over one block in fifty needed combining.
func (c *cell) weak() bool { return c.faint || c.combined*50 > c.blocks }

func (c *cell) slotS() float64 { return frameS / float64(c.slotsPerFrame) }

// A messageKey names a payload under one plan, so that its repeats share a Message.
type messageKey struct {
	digits string
	plan   *broadcast.Plan
}

type entryKind uint8

const (
	camped entryKind = iota
	lost
	sib1Block
	siBlock
	page
)

type entry struct {
	at      broadcast.At
	cell    *cell
	camping *camping           // if camped
	message *broadcast.Message // if a block
	kind    entryKind
	page    warning.Indication
}

// camping is what a UE knows of a cell from its MIB.
type camping struct {
	broadcast.Sighting
	times broadcast.Timetable
}

// Add takes each event of a monitor's run with Trace and EverySlot.
func (l *Log) Add(e event.Event) {
	switch e := e.(type) {
	case event.Cell:
		if c := l.cell(cellid.ID{PCI: e.PCI, Hz: e.SSBHz}, new(nrinfo.Info)); c != nil {
			l.addSighting(c, c.info.(*nrinfo.Info).Follow(e))
		}
	case event.LTECell:
		if c := l.cell(cellid.ID{RAT: cellid.LTE, PCI: e.PCI, Hz: e.CentreHz}, new(lteinfo.Info)); c != nil {
			l.addSighting(c, c.info.(*lteinfo.Info).Follow(e))
		}
	case event.CellLost:
		l.add(l.find(cellid.RAT(e.RAT), e.PCI, e.SSBHz), entry{kind: lost, at: broadcast.At{T: e.T}})
	case event.Gap:
		if c := l.find(cellid.RAT(e.RAT), e.PCI, e.SSBHz); c != nil && !l.full {
			c.gaps = c.gaps.Add(broadcast.Gap{FromS: e.From, ToS: e.To, LostS: e.LostS, Partial: e.Partial})
			l.full = len(c.gaps) == maxEntries
		}
	case event.Block:
		l.addBlock(l.find(cellid.NR, e.PCI, e.SSBHz), broadcast.At{T: e.T, SFN: e.SFN, Slot: e.Slot}, e.Kind, e.Hex, e.Combined)
	case event.LTEBlock:
		l.addBlock(l.find(cellid.LTE, e.PCI, e.CentreHz), broadcast.At{T: e.T, SFN: e.SFN, Slot: e.Subframe}, e.Kind, e.Hex, e.Combined)
	case event.LTEPaging:
		l.add(l.find(cellid.LTE, e.PCI, e.CentreHz), entry{
			kind: page, at: broadcast.At{T: e.T, SFN: e.SFN, Slot: e.Subframe}, page: warning.Indication{ETWS: e.ETWS, CMAS: e.CMAS, SIChange: e.SIChange},
		})
	case event.ShortMessage:
		l.add(l.find(cellid.NR, e.PCI, e.SSBHz), entry{
			kind: page, at: broadcast.At{T: e.T, SFN: e.SFN, Slot: e.Slot, Symbol: e.Symbol}, page: warning.Indication{ETWS: e.PWS, CMAS: e.PWS, SIChange: e.SIChange},
		})
	case event.Status:
		l.stamps.note(e.T, e.Stamp)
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

func (l *Log) find(rat cellid.RAT, pci int, hz int64) *cell {
	if i := slices.IndexFunc(l.cells, func(c *cell) bool { return c.id.Same(cellid.ID{RAT: rat, PCI: pci, Hz: hz}) }); i >= 0 {
		return l.cells[i]
	}
	return nil
}

// cell finds a cell, or adds it with this info. It returns nil if there is no room.
func (l *Log) cell(id cellid.ID, info broadcast.SystemInfo) *cell {
	c := l.find(id.RAT, id.PCI, id.Hz)
	if l.full = l.full || c == nil && len(l.cells) == maxCells; c == nil && !l.full {
		c = &cell{info: info}
		l.cells = append(l.cells, c)
	}
	return c
}

func (l *Log) addSighting(c *cell, seen broadcast.Sighting) {
	times := c.info.Timetable()
	c.id, c.slotsPerFrame, c.faint = seen.ID, times.SlotsPerFrame(), c.faint || seen.SNRdB < broadcast.WeakDB
	l.add(c, entry{kind: camped, at: broadcast.At{T: seen.T}, camping: &camping{seen, times}})
}

func (l *Log) addBlock(c *cell, at broadcast.At, kind, digits string, combined int) {
	if c == nil || l.full {
		return
	}
	if c.blocks++; combined > 1 && !c.gaps.MayHaveBroken(at.T) {
		c.combined++
	}
	octets, _ := hex.DecodeString(digits) // what is wrong with a block, the monitor has reported
	message := c.info.Read(octets)
	key := messageKey{digits, message.Plan}
	if l.messages == nil {
		l.messages = map[messageKey]*broadcast.Message{}
	}
	if l.messages[key] == nil {
		l.messages[key], l.full = &message, len(l.messages) == maxPayloads
	}
	e := entry{kind: siBlock, at: at, message: l.messages[key]}
	if kind == "sib1" {
		e.kind = sib1Block
	}
	l.add(c, e)
}

func (l *Log) add(c *cell, e entry) {
	l.full = l.full || len(l.entries) == maxEntries
	if e.cell = c; c != nil && !l.full {
		l.entries, l.endS = append(l.entries, e), max(l.endS, e.at.T)
	}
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
