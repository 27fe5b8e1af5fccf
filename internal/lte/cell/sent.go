package cell

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/engine/cancel"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/mapper"
	"github.com/pwsrx/pwsrx/internal/lte/pbch"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/syncsig"
	"github.com/pwsrx/pwsrx/internal/lte/track"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const halfFrameSubframes = frame.SubframesPerFrame / 2

// A grant is a PDCCH that was decoded, with its block if that was system information and
// decoded too. Nothing of a Paging message is kept.
type grant struct {
	subframe int64
	found    pdcch.Found
	payload  cancel.Payload
}

// sent is what a cell keeps to tell the canceller what it sent.
type sent struct {
	grants cancel.Log[grant]
	// These are made once another cell needs them.
	mapper       *mapper.Mapper
	pbch, pcfich []frame.Element
	pilots       []complex64
}

// noteControl keeps a PDCCH of the present subframe.
func (c *Cell) noteControl(found pdcch.Found) *grant {
	g := c.sent.grants.Add()
	g.subframe, g.found, g.payload.Bytes = c.next, found, nil
	return g
}

// Decoded returns the sample up to which the cell's subframes are decoded.
func (c *Cell) Decoded() float64 {
	if c.tracker == nil {
		return c.aside.Subframe(c.next).Start
	}
	return c.tracker.Subframe(c.next).Start
}

// AppendPieces appends the pairs of PSS and SSS within a span of samples, and a piece for the rest of each subframe.
func (c *Cell) AppendPieces(pieces []cancel.Piece, from, to float64, onlySync bool) []cancel.Piece {
	if c.tracker == nil { // away from the centre, no other cell is heard
		return pieces
	}
	latest := c.tracker.Subframe(c.next)
	at := func(sample float64) float64 { return (sample - latest.Start) / latest.Duration }
	low, high, pss := at(from), at(to), c.config.PSS()
	syncLow := c.config.UsefulStart(c.config.SSS().Symbol-1)/frame.SubframeSeconds + 1/frame.SpacingHz/frame.SubframeSeconds
	syncHigh := float64(pss.Subframe) + (c.config.UsefulStart(pss.Symbol)+1/frame.SpacingHz)/frame.SubframeSeconds
	for i := math.Floor(low) - 1; i < high; i++ {
		n := c.next + int64(i)
		if n%halfFrameSubframes == 0 && i+syncLow < high && i+syncHigh > low {
			pieces = append(pieces, cancel.Piece{Sync: true, Number: n})
		}
		if !onlySync && i+1 > low {
			piece := cancel.Piece{Number: n}
			for _, g := range c.sent.grants.Newest() {
				if g.subframe < n {
					break
				} else if g.subframe == n {
					piece.Version++
				}
			}
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// Describe fills in a piece.
func (c *Cell) Describe(p cancel.Piece, k *cancel.Known) {
	number := int((p.Number%frame.SubframesPerFrame + frame.SubframesPerFrame) % frame.SubframesPerFrame)
	if p.Sync {
		c.describeSync(p.Number, number/halfFrameSubframes, k)
		return
	}
	sfn := c.tracker.SFN((p.Number - int64(number)) / frame.SubframesPerFrame)
	shape := mapper.Subframe{Number: number, TDD: c.schedule.TDD(), MBSFN: c.schedule.IsMBSFN(sfn*frame.SubframesPerFrame + number)}
	if c.sent.mapper == nil {
		c.sent.mapper, c.sent.pbch, c.sent.pcfich = mapper.New(c.config), pbch.Elements(c.config), pdcch.PCFICHElements(c.config)
	}
	if !c.describeCRS(c.tracker.Subframe(p.Number), shape, k) {
		return
	}
	m := c.sent.mapper
	m.Divert = func(e frame.Element, port int, value complex64) {
		k.Add(int(e.Symbol), c.bin(int(e.Subcarrier)), port, value)
	}
	// Whichever of these was sent is taken off, and the others come out with no power.
	for cfi := 1; cfi <= pdcch.MaxCFI; cfi++ {
		symbols := pdcch.PCFICH(c.config.PCI, number, cfi)
		k.Begin(cancel.Scaled)
		m.Put(c.sent.pcfich, symbols[:])
	}
	if number == 0 {
		k.Begin(cancel.Scaled)
		m.Put(c.sent.pbch, pbch.Symbols(c.config, pbch.NewPayload(c.tracker.MIB()).WithSFN(sfn).Bytes(), sfn))
	}
	for _, g := range c.sent.grants.Newest() {
		if g.subframe == p.Number {
			c.describeGrant(g, shape, k)
		}
	}
}

// bin returns a subcarrier's place among evenly spaced bins, which include the empty centre.
func (c *Cell) bin(subcarrier int) int { return c.config.Bin(subcarrier) - c.config.Bin(0) }

// addSymbol adds a symbol of so many bins around the centre. They are anchored
// there, so that a wrong sample clock moves both edges least.
func (c *Cell) addSymbol(k *cancel.Known, s track.Subframe, symbol, bins int) int {
	place := s.Symbol(symbol, 0)
	place.FirstHz -= float64(bins/2) * frame.SpacingHz
	return k.AddSymbol(place, c.config.PrefixSeconds(symbol))
}

// describeSync gives the PSS the channel of the SSS. The two share a port, which need
// not be any of the CRS's (TS 36.211 6.11.1.2, 6.11.2.2).
func (c *Cell) describeSync(subframe int64, half int, k *cancel.Known) {
	const bins = syncsig.Len + 1
	k.Reset(phy.SCS15, bins, 1)
	add := func(role cancel.Role, at frame.Place, values *syncsig.Sequence) {
		symbol := c.addSymbol(k, c.tracker.Subframe(subframe+int64(at.Subframe)), at.Symbol, bins)
		k.Begin(role)
		for i, value := range values {
			k.Add(symbol, i+i/(syncsig.Len/2), 0, value)
		}
	}
	add(cancel.Pilots, c.config.SSS(), syncsig.SSS(c.config.PCI, half))
	add(cancel.Shared, c.config.PSS(), syncsig.PSS(syncsig.Sector(c.config.PCI)))
}

// describeCRS starts a subframe's piece with its symbols and reference signals, and reports whether it has any.
func (c *Cell) describeCRS(place track.Subframe, shape mapper.Subframe, k *cancel.Known) bool {
	const mbsfnSymbols = 2 // the most that have reference signals (TS 36.211 6.10.1)
	bins, symbols := c.config.Subcarriers()+1, c.config.DownlinkSymbols(shape.TDD, shape.Number)
	if shape.MBSFN {
		symbols = min(symbols, mbsfnSymbols)
	}
	k.Reset(phy.SCS15, bins, c.config.Ports)
	k.Begin(cancel.Pilots)
	c.sent.pilots = vec.Resized(c.sent.pilots, 2*c.config.PRBs)
	for symbol := range c.config.Symbols() {
		c.addSymbol(k, place, symbol, bins)
		if symbol >= symbols || c.config.CRSMask(c.config.Ports, symbol) == 0 {
			continue
		}
		c.config.CRS(c.sent.pilots, shape.Number, symbol)
		for port := range c.config.Ports {
			offset, sends := c.config.CRSOffset(port, symbol)
			for i := 0; sends && i < len(c.sent.pilots); i++ {
				k.Add(symbol, c.bin(offset+i*frame.CRSSpacing), port, c.sent.pilots[i])
			}
		}
	}
	return symbols > 0
}

func (c *Cell) describeGrant(g *grant, shape mapper.Subframe, k *cancel.Known) {
	m := c.sent.mapper
	m.Shape(shape, g.found.Region)
	k.Begin(cancel.Scaled)
	if m.PackedControl(g.found.Candidate, g.found.DCI, g.found.Payload()) == nil && len(g.payload.Bytes) > 0 {
		k.Begin(cancel.Scaled)
		_ = m.Block(g.found.DCI, g.payload.Bytes) // one that cannot be mapped adds nothing
	}
}
