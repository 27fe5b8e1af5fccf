package iqfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"
)

// The format tags of a WAV file's fmt chunk.
const (
	wavPCM        = 1
	wavFloat      = 3
	wavExtensible = 0xfffe
)

// maxWAVChunk bounds what is read of a chunk, and all the chunks that may follow the samples.
// If more follows, the stated length is wrong: the recorder was killed, or passed 4 GiB.
const maxWAVChunk = 64 << 10

func isWAV(head []byte) bool {
	return len(head) >= 12 && slices.Contains([]string{"RIFF", "RF64", "BW64"}, string(head[:4])) && string(head[8:12]) == "WAVE"
}

func (h *Header) readWAV(data *Stream) error {
	hasFormat, longSize := false, int64(0)
	for at := int64(12); at <= MaxHeaderBytes; {
		head := data.Peek(int(at) + 8 + maxWAVChunk)
		id, size, chunk := wavChunk(head[min(int(at), len(head)):])
		switch {
		case id == "":
			return errors.New("the WAV header is cut short or has no data chunk; copy the file again from its source")
		case id == "data" && !hasFormat:
			return errors.New("the WAV header has no fmt chunk before its samples; copy the file again from its source")
		case id == "data":
			h.readWAVSamples(data.after(at+8), cmp.Or(longSize, size))
			return nil
		case id == "fmt ":
			if err := h.readWAVFormat(chunk); err != nil {
				return err
			}
			hasFormat = true
		case id == "ds64" && len(chunk) >= 16: // RF64's length of the data (EBU Tech 3306)
			longSize = int64(binary.LittleEndian.Uint64(chunk[8:]))
		case id == "auxi":
			h.readAuxi(chunk)
		}
		at += 8 + size + size%2
	}
	return fmt.Errorf("the WAV header is over the limit of %d MiB, and so probably damaged; copy the file again from its source", MaxHeaderBytes>>20)
}

// wavChunk returns the chunk that raw opens with, and as much of its body as raw has.
func wavChunk(raw []byte) (id string, size int64, body []byte) {
	if len(raw) < 8 {
		return "", 0, nil
	}
	size = int64(binary.LittleEndian.Uint32(raw[4:]))
	return string(raw[:4]), size, raw[8:min(8+size, int64(len(raw)))]
}

func (h *Header) readWAVFormat(chunk []byte) error {
	if len(chunk) < 16 {
		return errors.New("the WAV header's fmt chunk is cut short; copy the file again from its source")
	}
	tag, channels := binary.LittleEndian.Uint16(chunk), int(binary.LittleEndian.Uint16(chunk[2:]))
	bits := int(binary.LittleEndian.Uint16(chunk[14:]))
	if tag == wavExtensible && len(chunk) >= 26 {
		tag = binary.LittleEndian.Uint16(chunk[24:])
	}
	if channels != 2 && channels != 4 { // a radio of two tuners writes four
		return fmt.Errorf("IQ needs a WAV file of two channels, and this has %d; record the baseband, not the audio", channels)
	}
	switch {
	case tag == wavPCM && bits == 8:
		h.Encoding = CU8
	case tag == wavPCM && (bits == 16 || bits == 24 || bits == 32):
		h.Encoding = Encoding{Kind: 'i', Width: bits / 8}
	case tag == wavFloat && (bits == 32 || bits == 64):
		h.Encoding = Encoding{Kind: 'f', Width: bits / 8}
	default:
		return fmt.Errorf("the WAV sample format (tag %d, %d bits) is not supported; save it as PCM or as floats", tag, bits)
	}
	// The rate stays 0 when hackrf_transfer is killed.
	h.Channels, h.RateHz = channels/2, cmp.Or(float64(binary.LittleEndian.Uint32(chunk[4:])), h.RateHz)
	return nil
}

// readWAVSamples takes all that follows the data chunk's header, less any chunks at its end.
func (h *Header) readWAVSamples(rest *Stream, stated int64) {
	h.Samples = rest
	switch trailer := rest.Size - stated; {
	case stated <= 0:
	case rest.Size < 0:
		h.Samples = &Stream{Reader: io.MultiReader(io.LimitReader(rest, stated), &unlessShort{rest: rest}), Size: -1}
	case trailer > 0 && trailer <= maxWAVChunk:
		if h.Samples = rest.Without(trailer); rest.Random == nil {
			return
		}
		for chunks := rest.after(stated + stated%2).Peek(maxWAVChunk); len(chunks) >= 8; {
			id, _, chunk := wavChunk(chunks)
			if id == "auxi" {
				h.readAuxi(chunk)
			}
			chunks = chunks[min(8+len(chunk)+len(chunk)%2, len(chunks)):]
		}
	}
}

// unlessShort gives the rest of a stream only if that is too long to be closing chunks.
type unlessShort struct {
	rest *Stream
	long bool
}

func (u *unlessShort) Read(buf []byte) (int, error) {
	if u.long = u.long || len(u.rest.Peek(maxWAVChunk+1)) > maxWAVChunk; !u.long {
		return 0, u.rest.Err
	}
	return u.rest.Read(buf)
}

// readAuxi reads the chunk in which SDR programs keep the time and the centre. SpectraVue
// defined it, and SDR#, HDSDR, SDRuno and SDRangel follow. SDR Console puts XML there.
func (h *Header) readAuxi(chunk []byte) {
	if text, err := ToUTF8(chunk); err == nil && bytes.HasPrefix(text, []byte("<")) {
		h.readAuxiXML(text)
		return
	}
	type systemTime struct{ Year, Month, Weekday, Day, Hour, Minute, Second, Millisecond uint16 }
	var auxi struct {
		Start, Stop systemTime
		CentreHz    uint32
	}
	if _, err := binary.Decode(chunk, binary.LittleEndian, &auxi); err != nil {
		return
	}
	h.CentreHz = cmp.Or(h.CentreHz, float64(auxi.CentreHz)) // a name is better: 32 bits end at 4.29 GHz
	// SDRangel writes local time here, and no stop time, in a chunk of this size.
	if t := auxi.Start; len(chunk) != 164 || auxi.Stop.Year != 0 {
		start := utcDate(int(t.Year), int(t.Month), int(t.Day), int(t.Hour), int(t.Minute), int(t.Second), int(t.Millisecond))
		// A name that states UTC is surer, and the chunk is finer.
		if !start.IsZero() && (h.Time.IsZero() || start.Sub(h.Time).Abs() < time.Minute) {
			h.Time = start
		}
	}
}

func (h *Header) readAuxiXML(text []byte) {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.Strict = false
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	attributes := map[string]string{}
	for token, err := decoder.RawToken(); err == nil; token, err = decoder.RawToken() {
		if element, opens := token.(xml.StartElement); opens {
			for _, a := range element.Attr {
				attributes[a.Name.Local] = a.Value
			}
		}
	}
	if hz, err := strconv.ParseUint(attributes["RadioCenterFreq"], 10, 64); err == nil && hz > 0 {
		h.CentreHz = float64(hz)
	}
	if seconds, err := strconv.ParseUint(attributes["UTCSeconds"], 10, 36); err == nil {
		h.Time = time.Unix(int64(seconds), 0).UTC()
	} else if start, err := time.Parse("02-01-2006 15:04:05", attributes["UTC"]); err == nil {
		h.Time = start
	}
	if model := attributes["RadioModel"]; model != "" {
		h.Text = map[string]string{"core:hw": model}
	}
}
