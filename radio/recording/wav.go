package recording

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
)

// The format tags of a WAV file's fmt chunk.
const (
	wavPCM        = 1
	wavFloat      = 3
	wavExtensible = 0xfffe
)

// maxWAVTrailer bounds the chunks that may follow the samples. If more follows,
// the stated length is wrong: the recorder was killed, or passed 4 GiB.
const maxWAVTrailer = 64 << 10

func isWAV(head []byte) bool {
	return len(head) >= 12 && slices.Contains([]string{"RIFF", "RF64", "BW64"}, string(head[:4])) && string(head[8:12]) == "WAVE"
}

// readWAV reads a WAV header into d, and returns the samples.
func readWAV(data *stream, d *dataset) (*stream, error) {
	cutShort := errors.New("the WAV header is cut short or has no data chunk; copy the file again from its source")
	if _, err := io.CopyN(io.Discard, data, 12); err != nil {
		return nil, cutShort
	}
	hasFormat := false
	for position := int64(12); ; {
		var header [8]byte
		if _, err := io.ReadFull(data, header[:]); err != nil {
			return nil, cutShort
		}
		id, size := string(header[:4]), int64(binary.LittleEndian.Uint32(header[4:]))
		position += 8
		if id == "data" {
			if !hasFormat {
				return nil, errors.New("the WAV header has no fmt chunk before its samples; copy the file again from its source")
			}
			return wavSamples(data, position, size), nil
		}
		padded := size + size%2
		if position += padded; position > maxSkippedBytes {
			return nil, fmt.Errorf("the WAV header is over the limit of %d MiB, and so probably damaged; copy the file again from its source", maxSkippedBytes>>20)
		}
		chunk := data.peek(int(min(size, 64)))
		switch {
		case id == "fmt ":
			if err := d.readWAVFormat(chunk); err != nil {
				return nil, err
			}
			hasFormat = true
		case id == "auxi" && len(chunk) >= 36 && chunk[0] != '<':
			// Two 16-byte times, then the centre. A name is better: 32 bits end at 4.29 GHz.
			d.captures[0].centreHz = cmp.Or(d.captures[0].centreHz, float64(binary.LittleEndian.Uint32(chunk[32:])))
		}
		if _, err := io.CopyN(io.Discard, data, padded); err != nil {
			return nil, cutShort
		}
	}
}

func (d *dataset) readWAVFormat(chunk []byte) error {
	if len(chunk) < 16 {
		return errors.New("the WAV header's fmt chunk is cut short; copy the file again from its source")
	}
	tag, channels := binary.LittleEndian.Uint16(chunk), binary.LittleEndian.Uint16(chunk[2:])
	bits := int(binary.LittleEndian.Uint16(chunk[14:]))
	if tag == wavExtensible && len(chunk) >= 26 {
		tag = binary.LittleEndian.Uint16(chunk[24:])
	}
	if channels != 2 {
		return fmt.Errorf("IQ needs a WAV file of two channels, and this has %d; record the baseband, not the audio", channels)
	}
	switch {
	case tag == wavPCM && bits == 8:
		d.encoding = cu8
	case tag == wavPCM && (bits == 16 || bits == 24 || bits == 32):
		d.encoding = encoding{kind: 'i', width: bits / 8}
	case tag == wavFloat && (bits == 32 || bits == 64):
		d.encoding = encoding{kind: 'f', width: bits / 8}
	default:
		return fmt.Errorf("the WAV sample format (tag %d, %d bits) is not supported; save it as PCM or as floats", tag, bits)
	}
	d.datatype = ""
	// The rate stays 0 when hackrf_transfer is killed.
	d.rateHz = cmp.Or(float64(binary.LittleEndian.Uint32(chunk[4:])), d.rateHz)
	return nil
}

func wavSamples(data *stream, position, stated int64) *stream {
	if data.size < 0 {
		return data
	}
	samples := &stream{reader: data, size: data.size - position}
	if trailer := samples.size - stated; stated > 0 && trailer > 0 && trailer <= maxWAVTrailer {
		return samples.without(trailer)
	}
	return samples
}
