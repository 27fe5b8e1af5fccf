package cancel

import (
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
)

// A Role says how a part of a piece relates to the piece's channel.
type Role int

const (
	// Pilots give the channel. Each is sent from one port.
	Pilots Role = iota
	// Scaled elements share the pilots' channel, at a power of their own, which may be zero.
	Scaled
	// Shared elements are as strong as the pilots, or 3 dB stronger, as NR's PSS may be (TS 38.213 4.1).
	// Other cells send the same, so they must tell nothing of the channel: those cells would go with it.
	Shared
)

// Known holds the resource elements of a piece. A Source fills it: Reset, the
// symbols, and then the parts, each with its elements.
type Known struct {
	// GroupBins, if set, says that the precoder may change at each bin whose index,
	// plus GroupOffset, is a multiple of it.
	GroupBins, GroupOffset int

	scs         phy.SCS
	bins, ports int
	symbols     []symbol
	elements    []element
	parts       []part
}

type symbol struct {
	ofdm.Symbol
	prefixSeconds float64
}

type element struct {
	symbol, port uint8
	bin          uint16
	value        complex64
}

// A part is the elements from first up to the next part's.
type part struct {
	role  Role
	first int
}

// Reset starts a piece whose symbols have so many bins, sent from so many antenna ports.
func (k *Known) Reset(scs phy.SCS, bins, ports int) {
	*k = Known{scs: scs, bins: bins, ports: ports, symbols: k.symbols[:0], elements: k.elements[:0], parts: k.parts[:0]}
}

// AddSymbol adds a symbol, and returns its index. Symbols must be added in the order of time.
func (k *Known) AddSymbol(place ofdm.Symbol, prefixSeconds float64) int {
	k.symbols = append(k.symbols, symbol{place, prefixSeconds})
	return len(k.symbols) - 1
}

// Begin starts a part. The Pilots come first, in one part.
func (k *Known) Begin(role Role) { k.parts = append(k.parts, part{role, len(k.elements)}) }

// Add adds what a port sent in one element. What several ports sent in one must be added in a row.
func (k *Known) Add(symbol, bin, port int, value complex64) {
	if value != 0 {
		k.elements = append(k.elements, element{uint8(symbol), uint8(port), uint16(bin), value})
	}
}

// AddRow adds what the first port sent in a symbol, from bin 0 on.
func (k *Known) AddRow(symbol int, values []complex64) {
	for bin, value := range values {
		k.Add(symbol, bin, 0, value)
	}
}

func (k *Known) part(i int) []element {
	if i+1 < len(k.parts) {
		return k.elements[k.parts[i].first:k.parts[i+1].first]
	}
	return k.elements[k.parts[i].first:]
}
