package iqfile

import (
	"fmt"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

// Limits on what a file may ask of us. docs/recordings.md lists them.
const (
	MaxHeaderBytes = 16 << 20 // a header or trailer among the samples
	MaxChannels    = 64
)

// A File is what Read needs to find the samples.
type File struct {
	Name        string  // without its folder; "" if it has none
	Data        *Stream // unpacked, and unread
	Headers     *Stream // NAME.hdr, if there is one
	FormatGiven bool    // the user has named a sample format
	// Spool copies a stream to where it can be read in any order.
	Spool func(*Stream) (*Stream, error)
}

// A Header is what a file and its name say of its samples. Zero values say nothing.
type Header struct {
	Samples  *Stream
	Encoding Encoding
	Typed    bool // the Encoding is beyond doubt: it is neither checked nor overridden
	Channels int  // interleaved in Samples
	RateHz   float64
	RateErr  error // why there is no rate, if the file seems to give one
	// NameRatesHz are the two readings of a name such as take_12_5Msps. The first serves if nothing else gives a rate.
	NameRatesHz [2]float64
	CentreHz    float64
	Time        time.Time // of the first sample
	Text        map[string]string
	Notices     []radio.Notice
	// If Segments is not nil, another header is due after SegmentSamples.
	Segments       *Segments
	SegmentSamples int64
}

func (h *Header) notice(code, format string, args ...any) {
	h.Notices = append(h.Notices, radio.Notice{Code: code, Message: fmt.Sprintf(format, args...)})
}

// A ContentError is met among the samples, and already names its cause and the next step.
type ContentError string

func (e ContentError) Error() string { return string(e) }

// sniffBytes is enough of a file to tell its kind.
const sniffBytes = 4096

// Read tells a file's kind by its content, and reads its header. A file of no known kind holds bare samples.
func Read(f File) (*Header, error) {
	h, head := FromName(f.Name), f.Data.Peek(sniffBytes)
	_, extension := split(f.Name)
	if err := refuse(head, extension); err != nil {
		return nil, err
	}
	switch {
	case f.Headers != nil && isGNURadio(f.Headers.Peek(sniffBytes)):
		return h, h.readGNURadio(f.Headers, f.Data)
	case isGNURadio(head) && extension == ".hdr":
		return nil, fmt.Errorf("these are GNU Radio's headers alone; put the samples beside them, as %.200q", f.Name[:len(WithoutPacking(f.Name))-len(extension)])
	case isGNURadio(head):
		return h, h.readGNURadio(f.Data, f.Data)
	case isWAV(head):
		return h, h.readWAV(f.Data)
	case isNumPy(head):
		return h, h.readNumPy(f)
	case isMAT5(head), isMAT4(head):
		return h, h.readMAT(f)
	case isSDRangel(head), extension == ".sdriq":
		h.readSDRangel(f.Data)
		return h, nil
	}
	if isText, err := h.readText(f); isText {
		return h, err
	}
	if kind, found := kindsByExtension[extension]; found && !f.FormatGiven && len(head) > 0 {
		// NumPy's tofile and GNU Radio's File Sink write bare samples under any name.
		if _, shown := GuessEncoding(Probe(f.Data, 0)); !shown || opensWithWords(head) {
			return nil, fmt.Errorf("it is named as %s, but cannot be read as one; copy it again, or give --format if it holds bare samples", kind)
		}
		h.notice("file-format-guessed", "the file is named as %s, but does not begin as one, and is read as bare samples", kind)
	} else if opensWithWords(head) {
		h.notice("file-format-guessed", "the file opens with text, %.40q, but is read as bare samples; if that is a header, cut it off", head)
	}
	h.Samples = f.Data
	return h, nil
}

// opensWithWords is true of text, and of the header of a NumPy file or a MAT-file, even if they are damaged.
func opensWithWords(head []byte) bool {
	head = head[:min(len(head), 128)]
	letters := 0
	for _, c := range head {
		if c >= ' ' && c <= '}' || c == '\n' || c == '\t' {
			letters++
		}
	}
	return letters > len(head)*3/4
}

var kindsByExtension = map[string]string{
	".npy": "a NumPy file", ".npz": "a NumPy archive", ".mat": "a MAT-file", ".csv": "a text file", ".tsv": "a text file", ".txt": "a text file",
}
