package iqfile

import (
	"cmp"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"time"
)

// An sdrangelHeader opens a .sdriq file (SDRangel's sdrbase/dsp/filerecord.h).
type sdrangelHeader struct {
	RateHz     uint32
	CentreHz   uint64
	Start      int64  // since 1970: seconds in old files, milliseconds in new ones
	SampleBits uint32 // 16, or 24 in the low part of 32
	_          uint32
	CRC        uint32 // of all before it
}

const sdrangelHeaderBytes = 32

// parseSDRangel also returns the encoding, or zero, and whether the CRC passes.
func parseSDRangel(head []byte) (header sdrangelHeader, e Encoding, sound bool) {
	if _, err := binary.Decode(head, binary.LittleEndian, &header); err != nil {
		return header, e, false
	}
	switch header.SampleBits {
	case 16:
		e = CI16
	case 24:
		e = Encoding{Kind: 'i', Width: 4, spareBits: 8}
	default:
		return header, e, false
	}
	return header, e, crc32.ChecksumIEEE(head[:sdrangelHeaderBytes-4]) == header.CRC
}

// isSDRangel goes by the CRC, since the header has no signature.
func isSDRangel(head []byte) bool {
	_, _, sound := parseSDRangel(head)
	return sound
}

func (h *Header) readSDRangel(data *Stream) {
	header, e, sound := parseSDRangel(data.Peek(sdrangelHeaderBytes))
	h.Samples, h.Encoding, h.Typed = data.after(sdrangelHeaderBytes), e, sound
	if !sound {
		h.RateErr = errors.New("its SDRangel header fails the CRC, and is not trusted; give --rate and --freq")
		return
	}
	h.RateHz, h.CentreHz = cmp.Or(float64(header.RateHz), h.RateHz), cmp.Or(float64(header.CentreHz), h.CentreHz)
	const beyondSeconds = 1e11 // the year 5138 in seconds, and 1973 in milliseconds
	if header.Start > beyondSeconds {
		h.Time = time.UnixMilli(header.Start).UTC()
	} else if header.Start != 0 {
		h.Time = time.Unix(header.Start, 0).UTC()
	}
}
