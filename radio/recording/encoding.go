package recording

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pwsrx/pwsrx/radio"
)

// An encoding is how a file holds one value, I or Q.
type encoding struct {
	kind      byte // 'i', 'u' or 'f'
	width     int  // bytes
	bigEndian bool
}

var (
	ci8  = encoding{kind: 'i', width: 1}
	cu8  = encoding{kind: 'u', width: 1}
	ci16 = encoding{kind: 'i', width: 2}
	cf32 = encoding{kind: 'f', width: 4}
)

// otherNames are what UHD, SoapySDR, GNU Radio and NumPy call SigMF's datatypes.
var otherNames = map[string]string{
	"cs8": "ci8", "sc8": "ci8", "cs16": "ci16", "sc16": "ci16", "cs32": "ci32", "sc32": "ci32",
	"fc32": "cf32", "cfile": "cf32", "complex64": "cf32", "fc64": "cf64", "complex128": "cf64",
}

// parseEncoding reads a SigMF datatype. With no byte order it is little-endian.
func parseEncoding(datatype string) (encoding, error) {
	name := strings.ReplaceAll(strings.ToLower(strings.TrimSpace(datatype)), "-", "_")
	name, bigEndian := strings.CutSuffix(strings.TrimSuffix(name, "_le"), "_be")
	if standard, found := otherNames[name]; found {
		name = standard
	}
	switch name {
	case "ci8", "cu8", "ci16", "cu16", "ci32", "cu32", "cf32", "cf64":
		bits, err := strconv.Atoi(name[2:])
		return encoding{kind: name[1], width: bits / 8, bigEndian: bigEndian && bits > 8}, err
	case "ri8", "ru8", "ri16", "ru16", "ri32", "ru32", "rf32", "rf64":
		return encoding{}, fmt.Errorf("the format %.20q holds real samples, and pwsrx needs I and Q; if they are interleaved, give --format c%s", datatype, name[1:])
	}
	return encoding{}, fmt.Errorf("the sample format %.20q is unknown; give --format ci8, cu8, ci16_le, cf32_le or another complex SigMF datatype", datatype)
}

func (e encoding) String() string {
	name := fmt.Sprintf("c%c%d", e.kind, 8*e.width)
	switch {
	case e.width == 1:
		return name
	case e.bigEndian:
		return name + "_be"
	}
	return name + "_le"
}

// format returns the narrowest Format that holds the encoding's values.
func (e encoding) format() radio.Format {
	switch e.width {
	case 1:
		return radio.CI8
	case 2:
		return radio.CI16
	}
	return radio.CF32
}

// value reads the value at the start of raw. An integer's full scale is 1.
func (e encoding) value(raw []byte) float64 {
	var bits uint64 // aligned to the top
	for i, b := range raw[:e.width] {
		if e.bigEndian {
			bits |= uint64(b) << (56 - 8*i)
		} else {
			bits = bits>>8 | uint64(b)<<56
		}
	}
	switch {
	case e.kind == 'f' && e.width == 4:
		return float64(math.Float32frombits(uint32(bits >> 32)))
	case e.kind == 'f':
		return math.Float64frombits(bits)
	case e.kind == 'u':
		bits ^= 1 << 63
	}
	return float64(int64(bits)) / (1 << 63)
}

// convert writes the first I and Q of each stride bytes of raw to out. The
// format is the encoding's own, or CF32.
func (e encoding) convert(out []byte, format radio.Format, raw []byte, stride int) {
	var flip byte
	if e.kind == 'u' {
		flip = 0x80
	}
	switch format {
	case radio.CI8:
		for i, o := 0, 0; i < len(raw); i, o = i+stride, o+2 {
			out[o], out[o+1] = raw[i]^flip, raw[i+1]^flip
		}
	case radio.CI16:
		low, high := 0, 1
		if e.bigEndian {
			low, high = 1, 0
		}
		for i, o := 0, 0; i < len(raw); i, o = i+stride, o+4 {
			out[o], out[o+1], out[o+2], out[o+3] = raw[i+low], raw[i+high]^flip, raw[i+2+low], raw[i+2+high]^flip
		}
	default:
		for i, o := 0, 0; i < len(raw); i, o = i+stride, o+8 {
			binary.LittleEndian.PutUint32(out[o:], math.Float32bits(float32(e.value(raw[i:]))))
			binary.LittleEndian.PutUint32(out[o+4:], math.Float32bits(float32(e.value(raw[i+e.width:]))))
		}
	}
}
