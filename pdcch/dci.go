package pdcch

import (
	"math/bits"

	"github.com/pwsrx/pwsrx/phy/polar"
)

// An RNTI masks a DCI's CRC, and says what the DCI is for (TS 38.321 7.1).
type RNTI uint16

// The identities of a cell's broadcasts.
const (
	PRNTI  RNTI = 0xFFFE
	SIRNTI RNTI = 0xFFFF
)

func (r RNTI) check() polar.Check { return polar.Check{LeadingOnes: true, RNTI: uint16(r)} }

// The bits of a Short Message (TS 38.331 6.5), and of the indicator before it
// (TS 38.212 Table 7.3.1.2.1-1).
const (
	ShortMessageSIChange = 0x80
	ShortMessagePWS      = 0x40

	IndicatorPaging       = 0b01
	IndicatorShortMessage = 0b10
)

// DCI holds the fields of format 1_0 as they are sent (TS 38.212 7.3.1.2.1).
type DCI struct {
	RNTI        RNTI
	Frequency   int // a resource indication value
	Time        int // a row of the time-domain table, from 0
	Interleaved bool
	MCS         int
	// Reserved holds the last bits. Later releases use some of them with P-RNTI.
	Reserved int

	// With SI-RNTI only:
	RV      int
	OtherSI bool // false for SIB1

	// With P-RNTI only:
	Indicator    int
	ShortMessage int
	TBScaling    int
}

// HasShortMessage reports whether the ShortMessage field counts (TS 38.212 7.3.1.2.1).
func (d DCI) HasShortMessage() bool {
	// TestShortMessageNeedsItsIndicator holds this.
	return d.RNTI == PRNTI && d.Indicator&IndicatorShortMessage != 0
}

// Encode fills dst with the DCI's code word before scrambling, one bit to a byte (TS 38.212
// 7.3.2 to 7.3.4). dst has BitsPerCCE for each CCE. Each field is cut to its width.
func (d DCI) Encode(dst []byte, coreset0RBs int) error {
	code, err := polar.NewCode(dciSize(coreset0RBs), len(dst))
	if err == nil {
		code.Encode(dst, d.pack(coreset0RBs), d.RNTI.check())
	}
	return err
}

// BitsWithCRC returns the bits in a DCI with its CRC, in a cell whose CORESET#0 has
// this Size. It is the same for both RNTIs.
func BitsWithCRC(coreset0RBs int) int {
	const crcBits = 24
	return dciSize(coreset0RBs) + crcBits
}

func dciSize(coreset0RBs int) int { return frequencyBits(coreset0RBs) + 28 }

func frequencyBits(rbs int) int {
	rbs = min(max(rbs, 1), 275)
	return bits.Len(uint(rbs*(rbs+1)/2 - 1))
}

// pack returns the DCI in the low dciSize bits, its first bit highest.
func (d DCI) pack(coreset0RBs int) uint64 {
	var payload uint64
	put := func(value, width int) { payload = payload<<width | uint64(value)&(1<<width-1) }
	if d.RNTI == PRNTI {
		put(d.Indicator, 2)
		put(d.ShortMessage, 8)
	}
	put(d.Frequency, frequencyBits(coreset0RBs))
	put(d.Time, 4)
	put(bit(d.Interleaved), 1)
	put(d.MCS, 5)
	if d.RNTI == PRNTI {
		put(d.TBScaling, 2)
		put(d.Reserved, 6)
	} else {
		put(d.RV, 2)
		put(bit(d.OtherSI), 1)
		put(d.Reserved, 15)
	}
	return payload
}

// unpackDCI is the inverse of pack. It does not judge the values.
func unpackDCI(payload uint64, rnti RNTI, coreset0RBs int) DCI {
	left := dciSize(coreset0RBs)
	take := func(width int) int {
		left -= width
		return int(payload >> left & (1<<width - 1))
	}
	d := DCI{RNTI: rnti}
	if rnti == PRNTI {
		d.Indicator = take(2)
		d.ShortMessage = take(8)
	}
	d.Frequency = take(frequencyBits(coreset0RBs))
	d.Time = take(4)
	d.Interleaved = take(1) == 1
	d.MCS = take(5)
	if rnti == PRNTI {
		d.TBScaling = take(2)
	} else {
		d.RV = take(2)
		d.OtherSI = take(1) == 1
	}
	d.Reserved = take(left)
	return d
}

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}
