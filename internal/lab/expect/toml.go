package expect

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pwsrx/pwsrx/internal/tomlfile"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

const (
	maxTOMLBytes = 256 << 10
	maxBrackets  = 20000 // bounds the parser's depth
	highestPCI   = 1007
)

func parseTOML(text string) (*List, error) {
	if len(text) > maxTOMLBytes || strings.Count(text, "[")+strings.Count(text, "{") > maxBrackets {
		return nil, fmt.Errorf("it is over %d KiB or %d brackets; is it the right file?", maxTOMLBytes>>10, maxBrackets)
	}
	// Bytes of an old code page do no harm in a comment; validate refuses them in a text.
	clean := []byte(tomlfile.Unpaste(strings.ToValidUTF8(text, string(utf8.RuneError))))
	list := &List{}
	if err := tomlfile.Decode(clean, list, "docs/lab.md"); err != nil {
		return nil, fmt.Errorf(`%w; write [[warning]] for each, and under it lines such as message_id = 4370 and text = "TEST"`, err)
	}
	return list, nil
}

// validate also turns LTE's SIB numbers into NR's, and a language tag into its two letters.
func (w *Warning) validate() error {
	const lteOffset = 4
	if w.SIB != nil && *w.SIB >= 10 && *w.SIB <= 12 {
		*w.SIB -= lteOffset
	}
	if w.SIB != nil && (*w.SIB < 6 || *w.SIB > 8) {
		return fmt.Errorf("sib is %d: give 6, 7 or 8, or LTE's 10, 11 or 12", *w.SIB)
	}
	if w.Language != "" {
		if w.Language = twoLetters(w.Language); w.Language == "" {
			return errors.New(`language must be two letters, such as "en"`)
		}
	}
	if slices.ContainsFunc(w.Cells, func(pci int) bool { return pci < 0 || pci > highestPCI }) || w.Cells != nil && len(w.Cells) == 0 {
		return fmt.Errorf("cells must list PCIs from 0 to %d, or be left out", highestPCI)
	}
	if w.StartS != nil && w.EndS != nil && *w.EndS < *w.StartS {
		return errors.New("end lies before start")
	}
	const longestS = 1e6
	for _, err := range []error{
		within("message_id", w.MessageID, 0, math.MaxUint16), within("serial_number", w.SerialNumber, 0, math.MaxUint16),
		within("dcs", w.DCS, 0, math.MaxUint8), within("broadcasts", w.Broadcasts, 1, math.MaxUint16),
		within("start", w.StartS, 0, longestS), within("end", w.EndS, 0, longestS), within("tolerance", w.ToleranceS, 0, longestS),
		within("repetition_period", w.PeriodS, 0.01, longestS), w.validateTexts(), w.validateArea(),
	} {
		if err != nil {
			return err
		}
	}
	return nil
}

func within[T int | float64](key string, value *T, lowest, highest T) error {
	if value == nil || *value >= lowest && *value <= highest {
		return nil
	}
	return fmt.Errorf("%s is %v: give %v to %d, or leave it out", key, *value, lowest, int(highest))
}

// validateTexts also puts them into the form in which they are compared.
func (w *Warning) validateTexts() error {
	texts := []*string{w.Text, &w.TextContains, &w.headline}
	for i := range w.bodies {
		texts = append(texts, &w.bodies[i])
	}
	for _, text := range texts {
		switch {
		case text == nil:
		case len(*text) > maxTextBytes:
			return fmt.Errorf("its text is over %d KiB, which no broadcast holds", maxTextBytes>>10)
		case strings.ContainsRune(*text, utf8.RuneError):
			return errors.New("its text is not UTF-8; save the file as UTF-8")
		default:
			*text = plain(*text)
		}
	}
	return nil
}

func (w *Warning) validateArea() error {
	points := 0
	for _, polygon := range w.Polygons {
		points += len(polygon)
		if len(polygon) < 3 || slices.ContainsFunc(polygon, func(p []float64) bool { return len(p) != 2 || !cbs.OnEarth([2]float64(p)) }) {
			return errors.New("a polygon needs three points or more, each a latitude and a longitude in degrees")
		}
	}
	for _, c := range w.Circles {
		if !cbs.OnEarth([2]float64{c.Lat, c.Lon}) || math.IsNaN(c.RadiusM) || c.RadiusM < 0 {
			return errors.New("a circle needs a latitude and a longitude in degrees, and a radius")
		}
	}
	if points > maxPoints || len(w.Polygons)+len(w.Circles) > maxShapes {
		return fmt.Errorf("its area has over %d points or %d shapes, which no broadcast holds", maxPoints, maxShapes)
	}
	return nil
}

// twoLetters returns "en" for "en-US", or "" if a tag has no code of ISO 639-1.
func twoLetters(tag string) string {
	code, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(strings.TrimSpace(tag)), "_", "-"), "-")
	if len(code) != 2 || strings.Trim(code, "abcdefghijklmnopqrstuvwxyz") != "" {
		return ""
	}
	return code
}
