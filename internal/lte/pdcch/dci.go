package pdcch

import (
	"errors"
	"math/bits"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
)

// Format is the layout of a DCI.
type Format int

// The formats that may grant a broadcast (TS 36.212 5.3.3.1.3, 5.3.3.1.4).
const (
	Format1A Format = iota
	Format1C
)

// A DCI is downlink control information with SI-RNTI or P-RNTI. Format 1C is always
// distributed, and does not state its RV: see pdsch.ImpliedRV.
type DCI struct {
	RNTI   frame.RNTI
	Format Format
	pdsch.Grant
}

const sizeIndexBits = 5

// Bits returns the size of a format in a cell, without its CRC.
func (f Format) Bits(c frame.Config) int {
	if f == Format1C {
		return gapBits(c) + rivBits(pdsch.DistributedVRBs(c.PRBs, false)/step1C(c)) + sizeIndexBits
	}
	harq, dai := tddBits(c)
	size := 2 + rivBits(c.PRBs) + sizeIndexBits + harq + 5 + dai
	if size == 20 || size == 24 || size == 26 { // ambiguous sizes, by Table 5.3.3.1.2-1
		size++
	}
	return size
}

// tddBits returns the sizes of the HARQ process number and of the downlink assignment index.
func tddBits(c frame.Config) (harq, dai int) {
	if c.TDD {
		return 4, 2
	}
	return 3, 0
}

func gapBits(c frame.Config) int { return bit(c.PRBs >= pdsch.SecondGapPRBs) }

// step1C returns the VRBs in which format 1C counts (TS 36.213 Table 7.1.6.3-1).
func step1C(c frame.Config) int { return 2 << gapBits(c) }

func bit(set bool) int {
	if set {
		return 1
	}
	return 0
}

// A resource indication value (RIV) names a run among n blocks (TS 36.213 7.1.6.3).
func rivBits(n int) int { return bits.Len(uint(n*(n+1)/2 - 1)) }

func packRIV(n, first, count int) int {
	if count-1 <= n/2 {
		return n*(count-1) + first
	}
	return n*(n-count+1) + n - 1 - first
}

// unpackRIV returns a count of 0 for a value that names no run.
func unpackRIV(n, riv int) (first, count int) {
	if riv >= n*(n+1)/2 {
		return 0, 0
	}
	if first, count = riv%n, riv/n+1; first+count > n {
		return n - 1 - first, n + 2 - count
	}
	return first, count
}

// fields reads or writes a payload from its first bit on.
type fields struct {
	payload uint64
	left    int
}

func (f *fields) take(width int) int {
	f.left -= width
	return int(f.payload >> f.left & (1<<width - 1))
}

func (f *fields) put(width, value int) {
	f.left -= width
	f.payload |= uint64(value) << f.left
}

// Unpack reads a payload, and reports whether it is a grant that the cell can give.
// Reserved fields may hold anything, but padding must be zero.
func Unpack(c frame.Config, format Format, rnti frame.RNTI, payload uint64) (DCI, bool) {
	d, f := DCI{RNTI: rnti, Format: format}, fields{payload, format.Bits(c)}
	if format == Format1C {
		d.Distributed, d.SecondGap = true, f.take(gapBits(c)) == 1
		step := step1C(c)
		first, count := unpackRIV(pdsch.DistributedVRBs(c.PRBs, d.SecondGap)/step, f.take(f.left-sizeIndexBits))
		d.FirstVRB, d.VRBs, d.Bits = first*step, count*step, pdsch.Sizes1C[f.take(sizeIndexBits)]
		return d, d.Fits(c.PRBs)
	}
	harq, dai := tddBits(c)
	downlink := f.take(1) == 1 // format 0 has the same size
	d.Distributed = f.take(1) == 1
	d.FirstVRB, d.VRBs = unpackRIV(c.PRBs, f.take(rivBits(c.PRBs)))
	index := f.take(sizeIndexBits)
	f.take(harq)
	d.SecondGap = f.take(1)&gapBits(c) == 1 && d.Distributed // the new data indicator
	d.RV = f.take(2)
	column := &pdsch.Sizes1A[f.take(2)&1] // the power control command
	f.take(dai)
	if !downlink || index >= len(column) || f.take(f.left) != 0 {
		return d, false
	}
	d.Bits = column[index]
	return d, d.Fits(c.PRBs)
}

// rvBits returns an RV at its place in a payload. It is 0 for format 1C, which has none.
func rvBits(c frame.Config, format Format, rv int) uint64 {
	if format == Format1C {
		return 0
	}
	harq, _ := tddBits(c)
	return uint64(rv) << (format.Bits(c) - (2 + rivBits(c.PRBs) + sizeIndexBits + harq + 3))
}

var errGrant = errors.New("pdcch: the DCI format cannot state this grant")

// Pack is the reverse of Unpack. Format 1C leaves out the RV.
func (d DCI) Pack(c frame.Config) (payload uint64, err error) {
	f := fields{left: d.Format.Bits(c)}
	if d.Format == Format1C {
		step := step1C(c)
		f.put(gapBits(c), bit(d.SecondGap))
		f.put(f.left-sizeIndexBits, packRIV(pdsch.DistributedVRBs(c.PRBs, d.SecondGap)/step, d.FirstVRB/step, d.VRBs/step))
		f.put(sizeIndexBits, slices.Index(pdsch.Sizes1C[:], d.Bits))
		d.RV = 0
	} else {
		harq, _ := tddBits(c)
		column := bit(!slices.Contains(pdsch.Sizes1A[0][:], d.Bits))
		f.put(2, 2|bit(d.Distributed))
		f.put(rivBits(c.PRBs), packRIV(c.PRBs, d.FirstVRB, d.VRBs))
		f.put(sizeIndexBits, slices.Index(pdsch.Sizes1A[column][:], d.Bits))
		f.put(harq+1, bit(d.SecondGap))
		f.put(2, d.RV)
		f.put(2, column)
	}
	if read, ok := Unpack(c, d.Format, d.RNTI, f.payload); !ok || read != d {
		return 0, errGrant
	}
	return f.payload, nil
}
