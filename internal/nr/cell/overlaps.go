package cell

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/nr/mapper"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// keptSymbols is several steps' worth of a few cells' broadcasts.
	keptSymbols = 256
	// Two cells share a grid if their subcarriers are within this share of the spacing.
	gridTolerance = 0.05
)

// A sentSymbol is what a cell is known to have sent in one symbol.
type sentSymbol struct {
	by     *Cell
	scs    phy.SCS
	place  ofdm.Symbol
	values []complex64
}

// Overlaps holds what the cells have lately decoded. The cells of a network send
// their broadcasts at the same times on the same RBs, so that a weaker one never
// decodes, however often it repeats, unless the stronger is taken off first.
// Its zero value is ready.
type Overlaps struct {
	sent      []sentSymbol // nil unless there are several cells
	cells     int
	next      int
	estimator channel.Estimator
	bins      []channel.Bin
	h, own    []complex64
}

func (o *Overlaps) join() {
	if o.cells++; o.cells == 2 {
		o.sent = make([]sentSymbol, keptSymbols)
	}
}

func (o *Overlaps) leave() {
	if o.cells--; o.cells < 2 {
		o.sent = nil
	}
}

// publish rebuilds a transmission that was decoded, some slots after the present one, for the other cells.
func (c *Cell) publish(l *layout, slotOffset int, add func(*mapper.Mapper) error) {
	o := c.overlaps
	if o.sent == nil {
		return
	}
	if l.mapper == nil {
		l.mapper = mapper.New(c.tracker.PCI, l.zero.Size(), len(l.grid.rows[0])/phy.SubcarriersPerRB)
	}
	if l.mapper.Clear(); add(l.mapper) != nil {
		return
	}
	slot := c.place(l, c.slot+int64(slotOffset))
	for symbol, values := range l.mapper.Elements {
		if l.mapper.Filled.Has(symbol) {
			s := &o.sent[o.next]
			*s = sentSymbol{c, l.zero.SCS, slot.Symbol(symbol, l.zero.OffsetHz), append(s.values[:0], values...)}
			o.next = (o.next + 1) % keptSymbols
		}
	}
}

// cancelOthers takes off a row what other cells sent on the same grid, within a prefix of its time.
func (c *Cell) cancelOthers(row []complex64, scs phy.SCS, place ofdm.Symbol) {
	o := c.overlaps
	if o.sent == nil {
		return
	}
	rateHz := c.tracker.View().RateHz
	reach := scs.PrefixSeconds() * rateHz
	for i := range o.sent {
		s := &o.sent[i]
		if s.scs != scs || s.by == c || math.Abs(s.place.Start-place.Start) > reach {
			continue
		}
		above := (s.place.FirstHz - place.FirstHz) / scs.Hz()
		shift := int(math.Round(above))
		if low, high := max(shift, 0), min(shift+len(s.values), len(row)); low < high && math.Abs(above-float64(shift)) < gridTolerance {
			o.cancel(row[low:high], s.values[low-shift:high-shift], (s.place.Start-place.Start)/rateHz*scs.Hz())
		}
	}
}

// cancel estimates the other cell's channel, with all that it sent as pilots, and
// subtracts. delay is how late it is, as a share of a symbol.
func (o *Overlaps) cancel(row, sent []complex64, delay float64) {
	n := (len(row) + channel.BinWidth - 1) / channel.BinWidth
	o.own, o.bins, o.h = vec.Resized(o.own, len(row)), vec.Resized(o.bins, n), vec.Resized(o.h, n)
	clear(o.bins)
	vec.Mix(o.own, sent, 0, 1, -delay)
	for k, x := range o.own {
		if power := channel.Power(x); power > 0 && row[k] != 0 {
			o.bins[k/channel.BinWidth].Merge(channel.Bin{Sum: channel.MulConj(row[k], x), Energy: channel.Power(row[k]), Pilots: power})
		}
	}
	o.estimator.Estimate(o.h, o.bins, channel.Groups{Bins: phy.SubcarriersPerRB / channel.BinWidth})
	for k, x := range o.own {
		if row[k] != 0 {
			row[k] -= x * o.h[k/channel.BinWidth]
		}
	}
}
