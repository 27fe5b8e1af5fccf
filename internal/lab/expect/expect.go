// Package expect reads what a base station was asked to broadcast, from a CAP
// alert or a TOML list, and says how a warning that was heard differs from it.
package expect

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	// maxBytes leaves room for a CAP alert with a sound file in it.
	maxBytes    = 8 << 20
	maxWarnings = 256
	// These are far over what a broadcast can carry.
	maxPoints, maxShapes, maxTextBytes = 4096, 256, 64 << 10
)

// A List holds every warning that may be on the air. An empty one expects silence.
type List struct {
	Warnings []Warning `toml:"warning"`
}

// A Warning says what is asked of one warning. What is nil or empty is not asked.
// docs/lab.md explains the keys. Times are seconds from the start of the signal.
type Warning struct {
	SIB          *int          `toml:"sib"` // 6, 7 or 8
	MessageID    *int          `toml:"message_id"`
	SerialNumber *int          `toml:"serial_number"`
	Text         *string       `toml:"text"`
	TextContains string        `toml:"text_contains"`
	Language     string        `toml:"language"`
	DCS          *int          `toml:"dcs"`
	Polygons     [][][]float64 `toml:"polygons"` // of latitude and longitude
	Circles      []Circle      `toml:"circles"`

	Cells      []int    `toml:"cells"` // PCIs
	StartS     *float64 `toml:"start"`
	EndS       *float64 `toml:"end"`
	ToleranceS *float64 `toml:"tolerance"`
	PeriodS    *float64 `toml:"repetition_period"`
	Broadcasts *int     `toml:"broadcasts"`

	// fromCAP is set if a CBC stood between this and the base station. It need pass on no language and no area.
	fromCAP bool
	// The text must contain one of bodies, or be the headline.
	bodies   []string
	headline string
}

// A Circle is a round part of a warning's area.
type Circle struct {
	Lat     float64 `toml:"lat"`
	Lon     float64 `toml:"lon"`
	RadiusM float64 `toml:"radius_m"`
}

// Load reads a file for Parse.
func Load(path string) (*List, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return nil, err
	}
	list, err := Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return list, nil
}

// Parse reads a CAP alert, if the data opens as XML does, or else TOML.
func Parse(data []byte) (list *List, err error) {
	if len(data) > maxBytes {
		return nil, fmt.Errorf("it is larger than %d MiB; is it the right file?", maxBytes>>20)
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), data)
	if err != nil || bytes.IndexByte(text, 0) >= 0 {
		return nil, errors.New("it is not UTF-8 text; give a CAP alert or a TOML file, saved as UTF-8")
	}
	if trimmed := bytes.TrimSpace(text); bytes.HasPrefix(trimmed, []byte("<")) {
		list, err = parseCAP(trimmed)
	} else {
		list, err = parseTOML(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)))
	}
	if err != nil {
		return nil, err
	}
	if len(list.Warnings) > maxWarnings {
		return nil, fmt.Errorf("it lists over %d warnings", maxWarnings)
	}
	for i := range list.Warnings {
		if err := list.Warnings[i].validate(); err != nil {
			return nil, fmt.Errorf("warning %d: %w", i+1, err)
		}
	}
	return list, nil
}
