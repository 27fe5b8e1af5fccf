package iqfile

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pwsrx/pwsrx/radio"
)

// An Encoding is how a file holds one value, I or Q.
type Encoding struct {
	Kind      byte // 'i', 'u' or 'f'
	Width     int  // bytes
	BigEndian bool
	spareBits int // at the top of an integer, above its full scale
}

// The usual encodings.
var (
	CI8  = Encoding{Kind: 'i', Width: 1}
	CU8  = Encoding{Kind: 'u', Width: 1}
	CI16 = Encoding{Kind: 'i', Width: 2}
	CF32 = Encoding{Kind: 'f', Width: 4}
)

// otherNames are what UHD, SoapySDR, GNU Radio, NumPy and Universal Radio Hacker call SigMF's datatypes.
var otherNames = map[string]string{
	"cs8": "ci8", "sc8": "ci8", "cs16": "ci16", "sc16": "ci16", "cs32": "ci32", "sc32": "ci32",
	"fc32": "cf32", "cfile": "cf32", "complex64": "cf32", "fc64": "cf64", "complex128": "cf64",
	"complex": "cf32", "complex16s": "ci8", "complex16u": "cu8", "complex32s": "ci16", "complex32u": "cu16",
}

// ParseEncoding reads a SigMF datatype. With no byte order it is little-endian.
func ParseEncoding(datatype string) (Encoding, error) {
	name := strings.ReplaceAll(strings.ToLower(strings.TrimSpace(datatype)), "-", "_")
	name, bigEndian := strings.CutSuffix(strings.TrimSuffix(name, "_le"), "_be")
	if standard, found := otherNames[name]; found {
		name = standard
	}
	switch name {
	case "ci8", "cu8", "ci16", "cu16", "ci32", "cu32", "cf32", "cf64":
		bits, err := strconv.Atoi(name[2:])
		return Encoding{Kind: name[1], Width: bits / 8, BigEndian: bigEndian && bits > 8}, err
	case "ri8", "ru8", "ri16", "ru16", "ri32", "ru32", "rf32", "rf64":
		return Encoding{}, fmt.Errorf("the format %.20q holds real samples, and pwsrx needs I and Q; if they are interleaved, give --format c%s", datatype, name[1:])
	}
	return Encoding{}, fmt.Errorf("the sample format %.20q is unknown; give --format ci8, cu8, ci16_le, cf32_le or another complex SigMF datatype", datatype)
}

func (e Encoding) String() string {
	name := fmt.Sprintf("c%c%d", e.Kind, 8*e.Width)
	switch {
	case e.Width == 1:
		return name
	case e.BigEndian:
		return name + "_be"
	}
	return name + "_le"
}

// Format returns the narrowest Format that holds the encoding's values.
func (e Encoding) Format() radio.Format {
	switch e.Width {
	case 1:
		return radio.CI8
	case 2:
		return radio.CI16
	}
	return radio.CF32
}

// Value reads the value at the start of raw. An integer's full scale is 1.
func (e Encoding) Value(raw []byte) float64 {
	var bits uint64 // aligned to the top
	switch {
	case e.BigEndian:
		for i, b := range raw[:e.Width] {
			bits |= uint64(b) << (56 - 8*i)
		}
	case len(raw) >= 8:
		bits = binary.LittleEndian.Uint64(raw) << (64 - 8*e.Width)
	default:
		for _, b := range raw[:e.Width] {
			bits = bits>>8 | uint64(b)<<56
		}
	}
	switch {
	case e.Kind == 'f' && e.Width == 2:
		return halfFloat(uint16(bits >> 48))
	case e.Kind == 'f' && e.Width == 4:
		return float64(math.Float32frombits(uint32(bits >> 32)))
	case e.Kind == 'f':
		return math.Float64frombits(bits)
	case e.Kind == 'u':
		bits ^= 1 << 63
	}
	return float64(int64(bits<<e.spareBits)) / (1 << 63)
}

// halfFloat reads IEEE 754's binary16.
func halfFloat(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&0x1f), float64(bits&0x3ff)
	switch exponent {
	case 0:
		return sign * math.Ldexp(fraction, -24)
	case 0x1f:
		return math.NaN()
	}
	return sign * math.Ldexp(1024+fraction, exponent-25)
}

// Convert writes the first I and Q of each stride bytes of raw to out. The
// format is the encoding's own, or CF32.
func (e Encoding) Convert(out []byte, format radio.Format, raw []byte, stride int) {
	var flip byte
	if e.Kind == 'u' {
		flip = 0x80
	}
	switch format {
	case radio.CI8:
		for i, o := 0, 0; i < len(raw); i, o = i+stride, o+2 {
			out[o], out[o+1] = raw[i]^flip, raw[i+1]^flip
		}
	case radio.CI16:
		low, high := 0, 1
		if e.BigEndian {
			low, high = 1, 0
		}
		for i, o := 0, 0; i < len(raw); i, o = i+stride, o+4 {
			out[o], out[o+1], out[o+2], out[o+3] = raw[i+low], raw[i+high]^flip, raw[i+2+low], raw[i+2+high]^flip
		}
	default:
		for i, o := 0, 0; i < len(raw); i, o = i+stride, o+8 {
			binary.LittleEndian.PutUint32(out[o:], math.Float32bits(float32(e.Value(raw[i:]))))
			binary.LittleEndian.PutUint32(out[o+4:], math.Float32bits(float32(e.Value(raw[i+e.Width:]))))
		}
	}
}
