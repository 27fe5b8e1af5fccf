// Package pdsch receives the transport blocks that carry system information:
// where a DCI puts them, and how they are coded.
//
// Config.Allocate turns a grant into an Allocation, and a Decoder reads that from a slot.
//
// As in package pdcch, resource blocks are counted from the lowest one of CORESET#0.
package pdsch

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ldpc"
)

const (
	// MaxRBs is the widest CORESET#0, and so the widest allocation.
	MaxRBs = 96
	// MaxSIBits is the largest block that a UE must take with SI-RNTI (TS 38.214 5.1.3.2).
	MaxSIBits = 2976
	// dmrsPerRB counts the DM-RS of an RB in a DM-RS symbol: its even subcarriers.
	dmrsPerRB = 6
)

// ErrInvalid is wrapped by every error about a grant that cannot be followed.
var ErrInvalid = errors.New("invalid PDSCH grant")

// These are made once, since a false DCI can come in any slot.
var (
	errTimeRow   = fmt.Errorf("%w: it names a time-domain row that the table lacks", ErrInvalid)
	errSymbols   = fmt.Errorf("%w: its symbols do not suit its mapping type", ErrInvalid)
	errFrequency = fmt.Errorf("%w: its RBs are not in CORESET#0's bandwidth", ErrInvalid)
	errCoding    = fmt.Errorf("%w: its MCS or redundancy version is reserved", ErrInvalid)
	errSize      = fmt.Errorf("%w: its block is too large for system information", ErrInvalid)
)

// Config is what a UE knows of a PDSCH before it reads the DCI. For SIB1 only
// Size and TypeAPosition are set.
type Config struct {
	Size          int       // of CORESET#0, in RBs
	TypeAPosition int       // the MIB's dmrs-TypeA-Position: 2 or 3
	TimeList      []TimeRow // SIB1's list; empty for default table A
	// CoresetFirstRB is the lowest RB of the CORESET that held the DCI.
	CoresetFirstRB int
	// FirstCRB is the common resource block that is RB 0. DM-RS and interleaver
	// bundles count from point A through it. Left 0, they count from CORESET#0, as
	// they must in the Type0 search space.
	FirstCRB int
}

// A Grant holds the fields of a DCI 1_0 that place a PDSCH.
type Grant struct {
	Frequency   int // a resource indication value
	Time        int // a row of the time-domain table, from 0
	Interleaved bool
	MCS         int
	RV          int
	// Coreset holds the symbols of the CORESET that held the DCI.
	Coreset SymbolSet
}

// An Allocation says which resource elements carry a transport block, and how.
// Data fills them symbol by symbol, and within a symbol in the order of PRBs
// (TS 38.211 7.3.1.5). Allocations can be compared with ==.
type Allocation struct {
	TimeRow
	DMRSSymbols SymbolSet
	DMRSOffset  int // added to a PRB to count it from the DM-RS reference point
	TBSize      int // in bits, without the CRC
	Rate        int // the target code rate in 1024ths
	Qm          int // bits in a symbol; a UE need take only 2 (TS 38.214 5.1.3.1)
	RV          int

	count    int
	prbs     [MaxRBs]int
	reserved [MaxRBs]SymbolSet // for each of prbs
}

// Allocate follows a grant (TS 38.214 5.1.2, 5.1.3). It does not allocate memory.
func (c *Config) Allocate(grant Grant) (Allocation, error) {
	row, err := c.TimeRow(grant.Time)
	if err != nil {
		return Allocation{}, err
	}
	a := Allocation{TimeRow: row, DMRSSymbols: row.dmrsSymbols(c.TypeAPosition, grant.Coreset), DMRSOffset: c.FirstCRB, RV: grant.RV}
	if a.DMRSSymbols == 0 {
		return Allocation{}, errSymbols
	}
	first, count, ok := decodeRIV(grant.Frequency, c.Size)
	if !ok || c.Size > MaxRBs || c.CoresetFirstRB < 0 || c.CoresetFirstRB >= c.Size || c.FirstCRB < 0 {
		return Allocation{}, errFrequency
	}
	a.count = count
	for i := range count {
		rb := first + i
		if grant.Interleaved {
			rb = interleave(rb, c.Size, (c.FirstCRB+c.CoresetFirstRB)&1)
		}
		a.prbs[i] = c.CoresetFirstRB + rb
	}
	if grant.MCS < 0 || grant.MCS >= len(mcsTable) || grant.RV < 0 || grant.RV > 3 {
		return Allocation{}, errCoding
	}
	a.Qm, a.Rate = mcsTable[grant.MCS].order, mcsTable[grant.MCS].rate
	if a.TBSize = a.blockSize(); a.TBSize == 0 {
		return Allocation{}, errSize
	}
	return a, nil
}

// blockSize is TS 38.214 5.1.3.2 up to step 3. It returns 0 beyond that.
func (a *Allocation) blockSize() int {
	dmrs := phy.SubcarriersPerRB * bits.OnesCount16(uint16(a.DMRSSymbols))
	if a.dataBesideDMRS() {
		dmrs = dmrsPerRB
	}
	info1024 := min(156, phy.SubcarriersPerRB*a.Symbols-dmrs) * a.count * a.Rate * a.Qm
	if info1024 > 1024*tbsTable[len(tbsTable)-1] {
		return 0
	}
	info := uint(info1024 / 1024)
	n := max(3, bits.Len(info)-7)
	i, _ := slices.BinarySearch(tbsTable[:], int(info>>n<<n))
	return tbsTable[i]
}

// Block returns the transport block as its channel code sees it.
func (a *Allocation) Block() ldpc.Block {
	return ldpc.Block{Bits: a.TBSize, Rate: float64(a.Rate) / 1024}
}

// PRBs returns the physical resource blocks in the order of their virtual ones.
// After a DCI in a common CORESET they may reach above CORESET#0.
func (a *Allocation) PRBs() []int { return a.prbs[:a.count] }

// Reserve takes symbols of the RBs from firstRB up to, not including, endRB from
// the PDSCH: those of the DCI's own PDCCH and, except for SIB1, those of an SSB
// (TS 38.214 5.1.4). The block's size stays.
func (a *Allocation) Reserve(firstRB, endRB int, symbols SymbolSet) {
	for i, prb := range a.PRBs() {
		if prb >= firstRB && prb < endRB {
			a.reserved[i] |= symbols & SymbolRange(a.FirstSymbol, a.Symbols)
		}
	}
}

// DataSubcarriers returns the subcarriers with data in one symbol of the slot
// and the ith of PRBs: subcarrier n is bit n.
func (a *Allocation) DataSubcarriers(symbol, i int) uint16 {
	switch {
	case symbol < a.FirstSymbol || symbol >= a.FirstSymbol+a.Symbols || a.reserved[i].Has(symbol):
		return 0
	case !a.DMRSSymbols.Has(symbol):
		return 0xFFF
	case a.dataBesideDMRS():
		return 0xAAA
	}
	return 0
}

// HasDMRS reports whether a symbol of the slot has DM-RS in the ith of PRBs.
func (a *Allocation) HasDMRS(symbol, i int) bool {
	return (a.DMRSSymbols &^ a.reserved[i]).Has(symbol)
}

// CodedBits returns G, the bits that the allocation carries.
func (a *Allocation) CodedBits() int {
	elements := 0
	for symbol := a.FirstSymbol; symbol < a.FirstSymbol+a.Symbols; symbol++ {
		for i := range a.count {
			elements += bits.OnesCount16(a.DataSubcarriers(symbol, i))
		}
	}
	return elements * a.Qm
}

// dataBesideDMRS is the exception of TS 38.214 5.1.6.2.
func (a *Allocation) dataBesideDMRS() bool { return a.Symbols == 2 }

// DMRSAmplitude returns the DM-RS's amplitude over the data's (TS 38.214 Table 4.1-1).
func (a *Allocation) DMRSAmplitude() float32 {
	if a.dataBesideDMRS() {
		return 1
	}
	return math.Sqrt2
}

// DMRSIndex returns the place in a symbol's sequence of a PRB's first DM-RS.
func (a *Allocation) DMRSIndex(prb int) int { return dmrsPerRB * (prb + a.DMRSOffset) }

// DMRSInit returns c_init for the DM-RS of a symbol of a slot of the frame
// (TS 38.211 7.4.1.1.1).
func DMRSInit(pci phy.PCI, slot, symbol int) uint32 {
	id := uint32(pci)
	return (uint32(phy.SymbolsPerSlot*slot+symbol+1)*(2*id+1)<<17 + 2*id) & (1<<31 - 1)
}

// ScramblingInit returns c_init for the data of a PDSCH with SI-RNTI (TS 38.211 7.3.1.1).
func ScramblingInit(pci phy.PCI) uint32 { return 0xFFFF<<15 + uint32(pci) }
