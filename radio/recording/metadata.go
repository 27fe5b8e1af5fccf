package recording

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/internal/units"
)

// metadata is the part of a .sigmf-meta file that a replay needs. encoding/json
// matches keys in any letter case.
type metadata struct {
	Global struct {
		Datatype      string      `json:"core:datatype"`
		Dataset       string      `json:"core:dataset"`
		SampleRate    number      `json:"core:sample_rate"`
		Frequency     number      `json:"core:frequency"` // belongs in a capture, but is met here
		Datetime      number      `json:"core:datetime"`  // likewise
		Channels      number      `json:"core:num_channels"`
		Offset        number      `json:"core:offset"`
		TrailingBytes number      `json:"core:trailing_bytes"`
		MetadataOnly  flag        `json:"core:metadata_only"`
		Geolocation   geolocation `json:"core:geolocation"`
		Description   note        `json:"core:description"`
		Hardware      note        `json:"core:hw"`
		Author        note        `json:"core:author"`
		License       note        `json:"core:license"`
		Recorder      note        `json:"core:recorder"`
		Samples       number      `json:"pwsrx:samples"`
		Origin        string      `json:"pwsrx:origin"`
	} `json:"global"`
	Captures captureList `json:"captures"`
	text     []byte      // all of it, tidied
}

type captureFields struct {
	SampleStart number      `json:"core:sample_start"`
	GlobalIndex number      `json:"core:global_index"`
	HeaderBytes number      `json:"core:header_bytes"`
	Frequency   number      `json:"core:frequency"`
	Datetime    number      `json:"core:datetime"`
	Geolocation geolocation `json:"core:geolocation"`
	GainDB      number      `json:"pwsrx:gain_db"`
	FilterHz    number      `json:"pwsrx:filter_hz"`
	Break       flag        `json:"pwsrx:break"`
}

// A number is the text of a JSON value, without any quotes; "" if it is absent or null.
type number string

func (n *number) UnmarshalJSON(value []byte) error {
	if len(value) > maxNumberBytes {
		*n = number(value[:maxNumberBytes]) + "…" // which no parser takes
		return nil
	}
	text := string(value)
	if text == "null" || text[0] == '"' {
		text = ""
		if err := json.Unmarshal(value, &text); err != nil {
			return err
		}
	}
	*n = number(strings.TrimSpace(text))
	return nil
}

func (n number) float() (float64, error) {
	if n == "" {
		return 0, nil
	}
	text, negative := strings.CutPrefix(string(n), "-")
	value, err := units.ParseHz(text)
	if negative {
		value = -value
	}
	return value, err
}

// count reads a whole number of at most limit. Sample counters may be beyond a float's precision.
func (n number) count(key string, limit int64) (int64, error) {
	value, err := strconv.ParseInt(string(n), 10, 64)
	if err != nil {
		var approximate float64
		approximate, err = n.float()
		if value = int64(min(approximate, 1<<62)); float64(value) != approximate {
			value = -1
		}
	}
	if err != nil || value < 0 || value > limit {
		return 0, fmt.Errorf("%s is %.40q, not a whole number from 0 to %d; mend the metadata", key, n, limit)
	}
	return value, nil
}

// A flag is a JSON boolean, perhaps in quotes.
type flag bool

func (f *flag) UnmarshalJSON(value []byte) error {
	*f = flag(bytes.EqualFold(bytes.Trim(value, `" `), []byte("true")))
	return nil
}

// A captureList counts as it decodes, so that a small file cannot ask for much memory.
type captureList []captureFields

func (l *captureList) UnmarshalJSON(value []byte) error {
	*l = nil
	decoder := json.NewDecoder(bytes.NewReader(value))
	if value[0] == '[' { // MATLAB writes a list of one as a bare object
		if _, err := decoder.Token(); err != nil {
			return err
		}
	}
	for decoder.More() {
		if len(*l) == maxCaptures {
			return fmt.Errorf("it has over %d captures, which is the limit", maxCaptures)
		}
		var c captureFields
		if err := decoder.Decode(&c); err != nil {
			return err
		}
		*l = append(*l, c)
	}
	return nil
}

func parseMetadata(r io.Reader) (*metadata, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxMetadataBytes+1))
	if err != nil {
		return nil, unreadable(err)
	}
	if len(text) > maxMetadataBytes {
		return nil, fmt.Errorf("the metadata is over the limit of %d MiB; remove its annotations", maxMetadataBytes>>20)
	}
	if text, err = iqfile.ToUTF8(text); err != nil {
		return nil, unreadable(err)
	}
	if len(bytes.TrimSpace(text)) == 0 {
		return nil, errors.New("the metadata is empty; copy it again, or remove it and replay the data with --format and --rate")
	}
	if err := tidyJSON(text); err != nil {
		return nil, err
	}
	m := metadata{text: bytes.TrimRight(text, "\x00\x1a \t\r\n")}
	err = json.Unmarshal(m.text, &m)
	if syntax, is := errors.AsType[*json.SyntaxError](err); is {
		line := 1 + bytes.Count(text[:min(int(syntax.Offset), len(text))], []byte("\n"))
		return nil, fmt.Errorf("the metadata is not JSON at line %d (%w); mend that line", line, err)
	}
	if wrong, is := errors.AsType[*json.UnmarshalTypeError](err); is {
		return nil, fmt.Errorf("the metadata is not SigMF: it has a JSON %.20s at %q; mend it", wrong.Value, "/"+wrong.Field)
	}
	if err != nil {
		return nil, fmt.Errorf("the metadata cannot be used: %w; split the recording", err)
	}
	return &m, nil
}
