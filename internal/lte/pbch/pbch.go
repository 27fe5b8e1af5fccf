// Package pbch codes, maps and decodes LTE's broadcast channel, which carries the
// MIB (TS 36.211 6.6, TS 36.212 5.3.1). One code word lasts four frames, and each
// of them holds all of it several times over.
package pbch

import (
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/conv"
	"github.com/pwsrx/pwsrx/phy/seq"
)

const (
	// Frames is how many frames a code word lasts.
	Frames = 4
	// MaxElements is the resource elements in one frame with the normal prefix.
	MaxElements = 240
	payloadBits = 24
	// wordBits is the length of a code word before it is repeated.
	wordBits = 3 * (payloadBits + 16)
	// The MIB holds the SFN's upper eight bits, with ten more bits behind them (TS 36.331 6.2.2).
	sfnShift, sfnMask = 10, 0xff
)

// A Payload is a MIB's 24 bits, the first one highest.
type Payload uint32

// NewPayload packs a MIB's bytes.
func NewPayload(mib [3]byte) Payload {
	return Payload(mib[0])<<16 | Payload(mib[1])<<8 | Payload(mib[2])
}

// Bytes returns the MIB as RRC encodes it.
func (p Payload) Bytes() [3]byte { return [3]byte{byte(p >> 16), byte(p >> 8), byte(p)} }

// SFN returns the number of the first frame of the payload's four.
func (p Payload) SFN() int { return int(p>>sfnShift&sfnMask) * Frames }

// WithSFN returns the payload that is sent in another frame.
func (p Payload) WithSFN(sfn int) Payload {
	return p&^(sfnMask<<sfnShift) | Payload(sfn&(phy.FramesPerCycle-1)/Frames)<<sfnShift
}

// mask returns what a cell with so many ports adds to the CRC (TS 36.212 Table 5.3.1.1-1).
func mask(ports int) uint16 { return [...]uint16{1: 0, 2: 0xffff, 4: 0x5555}[ports] }

// Elements returns the PBCH's resource elements in subframe 0, in the order of mapping. They leave
// room for the reference signals of four ports, however many the cell has.
func Elements(c frame.Config) []frame.Element {
	elements := make([]frame.Element, 0, MaxElements)
	for symbol := range frame.PBCHSymbols {
		symbol += c.SymbolsPerSlot()
		taken := c.CRSMask(frame.MaxPorts, symbol)
		for k := range frame.CentralSubcarriers {
			if taken>>(k%frame.CRSSpacing)&1 == 0 {
				elements = append(elements, frame.Element{Symbol: uint16(symbol), Subcarrier: uint16(c.FirstCentral() + k)})
			}
		}
	}
	return elements
}

// Symbols returns what a cell sends in its Elements in a frame, before frame.Precode.
func Symbols(c frame.Config, mib [3]byte, sfn int) []complex64 {
	symbols := make([]complex64, len(Elements(c)))
	bits := make([]byte, Frames*2*len(symbols))
	conv.Encode(bits, uint64(NewPayload(mib)), payloadBits, mask(c.Ports))
	gold := seq.NewGold(uint32(c.PCI))
	gold.Scramble(bits)
	seq.Modulate(symbols, bits[sfn%Frames*2*len(symbols):][:2*len(symbols)])
	return symbols
}
