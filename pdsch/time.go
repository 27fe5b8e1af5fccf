package pdsch

import (
	"fmt"

	"github.com/pwsrx/pwsrx/phy"
)

// A SymbolSet holds symbols of a slot: symbol n is bit n.
type SymbolSet uint16

// SymbolRange returns count symbols from first on, as far as they are in the slot.
func SymbolRange(first, count int) SymbolSet {
	var set SymbolSet
	for symbol := max(first, 0); symbol < min(first+count, phy.SymbolsPerSlot); symbol++ {
		set |= 1 << symbol
	}
	return set
}

// Has reports whether a symbol is in the set.
func (s SymbolSet) Has(symbol int) bool { return s>>uint(symbol)&1 == 1 }

// A TimeRow is a row of a time-domain allocation table (TS 38.214 5.1.2.1).
type TimeRow struct {
	SlotOffset  int  // K0: slots from the DCI to the PDSCH
	TypeB       bool // the mapping type
	FirstSymbol int
	Symbols     int
}

// ListRow returns a row of SIB1's pdsch-TimeDomainAllocationList. A SLIV that names
// no symbols gives a row that is refused when a DCI uses it, so the others still serve.
func ListRow(k0 int, typeB bool, sliv int) TimeRow {
	first, count, _ := decodeRIV(sliv, phy.SymbolsPerSlot) // a SLIV is a RIV over 14 symbols
	return TimeRow{SlotOffset: k0, TypeB: typeB, FirstSymbol: first, Symbols: count}
}

// SLIV returns the row's startSymbolAndLength.
func (r TimeRow) SLIV() int { return EncodeRIV(r.FirstSymbol, r.Symbols, phy.SymbolsPerSlot) }

// TimeRow returns the row that a DCI's time field names.
func (c *Config) TimeRow(index int) (TimeRow, error) {
	if c.TypeAPosition != 2 && c.TypeAPosition != 3 {
		return TimeRow{}, fmt.Errorf("%w: dmrs-TypeA-Position is not 2 or 3", ErrInvalid)
	}
	switch {
	case index >= 0 && index < len(c.TimeList):
		return c.TimeList[index], nil
	case index >= 0 && index < len(defaultTableA) && len(c.TimeList) == 0:
		row := defaultTableA[index]
		span := row.spans[c.TypeAPosition-2]
		return TimeRow{TypeB: row.typeB, FirstSymbol: span[0], Symbols: span[1]}, nil
	}
	return TimeRow{}, errTimeRow
}

// dmrsSymbols returns the symbols with DM-RS (TS 38.211 7.4.1.1.2), or none if
// the row is not a valid one (TS 38.214 Table 5.1.2.1-1).
func (r TimeRow) dmrsSymbols(typeAPosition int, coreset SymbolSet) SymbolSet {
	const maxSlotOffset = 32
	if r.SlotOffset < 0 || r.SlotOffset > maxSlotOffset || r.FirstSymbol < 0 || r.Symbols < 2 || r.Symbols > phy.SymbolsPerSlot-r.FirstSymbol {
		return 0
	}
	if r.TypeB {
		return r.dmrsSymbolsTypeB(coreset)
	}
	end := r.FirstSymbol + r.Symbols
	if r.Symbols < 3 || r.FirstSymbol > typeAPosition || end <= typeAPosition {
		return 0
	}
	set := SymbolSet(1) << typeAPosition
	for _, symbol := range additionalDMRSTypeA[end] {
		set |= 1 << symbol
	}
	return set
}

// dmrsSymbolsTypeB moves the DM-RS behind a CORESET that it would collide with,
// and drops the additional symbols that then come too late.
func (r TimeRow) dmrsSymbolsTypeB(coreset SymbolSet) SymbolSet {
	if r.Symbols >= len(additionalDMRSTypeB) {
		return 0
	}
	shift := 0
	for r.SlotOffset == 0 && coreset.Has(r.FirstSymbol+shift) {
		shift++
	}
	last := r.Symbols - 2 // the latest place for a DM-RS, from the first symbol
	switch r.Symbols {
	case 2, 5:
		last = r.Symbols - 1
	case 12, 13:
		last = min(last, 11-r.FirstSymbol)
	}
	if shift > min(last, 3) {
		return 0
	}
	set := SymbolSet(1) << shift
	for _, symbol := range additionalDMRSTypeB[r.Symbols] {
		if symbol+shift <= last {
			set |= 1 << (symbol + shift)
		}
	}
	return set << r.FirstSymbol
}
