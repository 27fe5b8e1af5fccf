// Package ssb describes the SS/PBCH block (TS 38.211 7.4.2, 7.4.3): its
// synchronisation signals, its DM-RS and the coding of its PBCH.
package ssb

import (
	"sync"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// The layout of a block (TS 38.211 table 7.4.3.1-1).
const (
	Symbols     = 4
	Subcarriers = 240
	Centre      = 120 // the subcarrier that stands on the raster
	PSSSymbol   = 0
	SSSSymbol   = 2
	SyncFirst   = 56 // the first subcarrier of PSS and SSS
	SyncLen     = 127
	DMRSLen     = 144
	DMRSIndexes = 8
	Sectors     = 3   // values of N_ID(2), each with its own PSS
	Groups      = 336 // values of N_ID(1)
)

// Grid holds the resource elements of one block.
type Grid [Symbols][Subcarriers]complex64

// Sync is a PSS or an SSS.
type Sync [SyncLen]complex64

// mSequence returns two periods of ±1, from x(i+7) = x(i+tap) + x(i).
func mSequence(tap int, start [7]byte) (d [2 * SyncLen]complex64) {
	var x [SyncLen]byte
	copy(x[:], start[:])
	for i := range SyncLen - 7 {
		x[i+7] = x[i+tap] ^ x[i]
	}
	for i := range d {
		d[i] = complex(1-2*float32(x[i%SyncLen]), 0)
	}
	return d
}

var primaries = sync.OnceValue(func() *[Sectors]Sync {
	var all [Sectors]Sync
	x := mSequence(4, [7]byte{0, 1, 1, 0, 1, 1, 1})
	for sector := range all {
		copy(all[sector][:], x[43*sector:])
	}
	return &all
})

var secondaryFactors = sync.OnceValue(func() *[2][2 * SyncLen]complex64 {
	return &[2][2 * SyncLen]complex64{mSequence(4, [7]byte{1}), mSequence(1, [7]byte{1})}
})

// PSS returns a sector's primary synchronisation signal, which must not be changed.
func PSS(sector int) *Sync { return &primaries()[sector] }

// Sector returns N_ID(2).
func Sector(pci phy.PCI) int { return int(pci) % Sectors }

// SSS returns a cell's secondary synchronisation signal.
func SSS(pci phy.PCI) (d Sync) {
	group, x := int(pci)/Sectors, secondaryFactors()
	vec.Mul(d[:], x[0][15*(group/shifts)+5*Sector(pci):], x[1][group%shifts:])
	return d
}

// shifts is the number of groups that share a shift of the SSS's first factor.
const shifts = 112

// CorrelateSSS correlates heard with the SSS of every group in a sector.
func CorrelateSSS(dst *[Groups]complex64, heard *Sync, sector int) {
	x := secondaryFactors()
	var half Sync
	for group := range dst {
		if group%shifts == 0 {
			vec.Mul(half[:], heard[:], x[0][15*(group/shifts)+5*sector:])
		}
		dst[group] = vec.Dot(half[:], x[1][group%shifts:][:SyncLen])
	}
}

// DMRSIndex returns the index that selects a block's DM-RS (TS 38.211 7.4.1.4.1).
func DMRSIndex(ssbIndex, maxSSBs int, secondHalf bool) int {
	if maxSSBs == 4 && secondHalf {
		return ssbIndex + 4
	}
	return ssbIndex
}

// eachPBCH visits the resource elements of the PBCH and its DM-RS in the order of mapping.
func eachPBCH(pci phy.PCI, visit func(symbol, subcarrier int, pilot bool)) {
	for symbol := 1; symbol < Symbols; symbol++ {
		for k := range Subcarriers {
			if symbol != SSSSymbol || k < 48 || k >= 192 {
				visit(symbol, k, k%4 == int(pci)%4)
			}
		}
	}
}

// Element is the place of a resource element in a Grid.
type Element struct{ Symbol, Subcarrier uint8 }

// DataElements returns where a cell's PBCH symbols lie, in order.
func DataElements(pci phy.PCI) []Element {
	elements := make([]Element, 0, CodedBits/2)
	eachPBCH(pci, func(symbol, k int, pilot bool) {
		if !pilot {
			elements = append(elements, Element{uint8(symbol), uint8(k)})
		}
	})
	return elements
}

// Pilots returns the PSS, the SSS and one DM-RS of a cell, with zeros between them.
func Pilots(pci phy.PCI, dmrsIndex int) *Grid {
	g := new(Grid)
	sss := SSS(pci)
	copy(g[PSSSymbol][SyncFirst:], PSS(Sector(pci))[:])
	copy(g[SSSSymbol][SyncFirst:], sss[:])

	var dmrs [DMRSLen]complex64
	gold := seq.NewGold(uint32((dmrsIndex+1)*(int(pci)/4+1)<<11 + (dmrsIndex+1)<<6 + int(pci)%4))
	gold.QPSK(dmrs[:])
	next := 0
	eachPBCH(pci, func(symbol, k int, pilot bool) {
		if pilot {
			g[symbol][k] = dmrs[next]
			next++
		}
	})
	return g
}

// Block returns all the resource elements of one block, each of unit power.
func Block(pci phy.PCI, ssbIndex, maxSSBs int, payload Payload) *Grid {
	g := Pilots(pci, DMRSIndex(ssbIndex, maxSSBs, payload.SecondHalf))
	g.SetPBCH(DataElements(pci), pci, ssbIndex, payload)
	return g
}

// SetPBCH writes a payload to the cell's DataElements.
func (g *Grid) SetPBCH(elements []Element, pci phy.PCI, ssbIndex int, payload Payload) {
	var coded [CodedBits]byte
	payload.Encode(&coded, pci)
	gold := Scrambler(pci, ssbIndex)
	gold.Scramble(coded[:])
	var symbols [CodedBits / 2]complex64
	seq.Modulate(symbols[:], coded[:])
	for i, at := range elements {
		g[at.Symbol][at.Subcarrier] = symbols[i]
	}
}
