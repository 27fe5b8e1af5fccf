package iqfile

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/pwsrx/pwsrx/internal/units"
)

// This file knows what people call their variables, columns and settings.

// words splits a label at marks and at humps, and puts it in lower case: "rxI (V)" gives rx, i and v.
func words(label string) []string {
	var spaced strings.Builder
	last := ' '
	for _, r := range label {
		if unicode.IsUpper(r) && unicode.IsLower(last) || unicode.IsDigit(r) != unicode.IsDigit(last) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

const maxLabelBytes = 200

// partLabels are the names of I and of Q. In the last pair, which is h5py's, "i" is the imaginary part.
var partLabels = [][2]string{{"i", "q"}, {"re", "im"}, {"real", "imag"}, {"real", "imaginary"}, {"inphase", "quadrature"}, {"idata", "qdata"}, {"r", "i"}}

// findPair returns the first two labels that differ only as the names of I and Q do, such as rx_re and rx_im.
func findPair(labels []string) (i, q int, found bool) {
	split, places := make([][]string, len(labels)), map[string]int{}
	inphase := strings.NewReplacer("n-phase", "nphase", "n-Phase", "nphase", "nPhase", "nphase", "n_phase", "nphase")
	for n, label := range slices.Backward(labels) {
		split[n] = words(inphase.Replace(label[:min(len(label), maxLabelBytes)]))
		places[strings.Join(split[n], " ")] = n
	}
	for i, label := range split {
		for _, pair := range partLabels {
			if at := slices.Index(label, pair[0]); at >= 0 {
				if q, found := places[strings.Join(slices.Concat(label[:at], pair[1:], label[at+1:]), " ")]; found {
					return i, q, true
				}
			}
		}
	}
	return 0, 0, false
}

// The names of settings, without their spaces. An instrument's XDelta is the time between samples.
const (
	rateLabels   = " fs sr srate rate samprate samplerate samplingrate samplefrequency samplingfrequency samplingfreq fsample rxrate basebandsamplerate "
	centreLabels = " fc f0 cf freq frequency center centre centerfreq centrefreq centerfrequency centrefrequency carrierfreq carrierfrequency rxfreq inputcenter "
)

// noteSetting takes the rate or the centre from a labelled number, such as fs or center_freq_mhz.
// It reports whether the label is one of those.
func (h *Header) noteSetting(label string, value float64) bool {
	parts := words(strings.NewReplacer("Hz", "hz", "Sps", "sps", "S/s", "sps").Replace(label))
	if n := len(parts) - 1; n > 0 && (strings.HasSuffix(parts[n], "hz") || strings.HasSuffix(parts[n], "sps")) {
		if unit, err := units.ParseHz("1" + parts[n]); err == nil {
			parts, value = parts[:n], value*unit
		}
	}
	switch key := " " + strings.Join(parts, "") + " "; {
	case !(value > 0 && value < 1e15):
		return false
	case strings.Contains(rateLabels, key):
		h.RateHz = value
	case key == " xdelta ":
		h.RateHz = min(1/value, 1e15)
	case strings.Contains(centreLabels, key):
		h.CentreHz = value
	default:
		return false
	}
	return true
}

var settingPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)([a-z][a-z0-9_ ]*?(?:[(\[][a-z/]+[)\]])?)["']?\s*[:=,;\t ]\s*["']?(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?(?: ?[kmg]?(?:hz|sps|sa?/s)| ?[kmg]\b)?)`)
})

// noteSettings takes the rate and the centre from a line of text, such as "# fs = 7.68e6, fc = 2152.68 MHz".
func (h *Header) noteSettings(line string) {
	for _, match := range settingPattern().FindAllStringSubmatch(line, -1) {
		value, _ := units.ParseHz(match[2])
		// Other words may come first, as in "recorded at rate 20M".
		for label := strings.Fields(match[1]); len(label) > 0 && !h.noteSetting(strings.Join(label, " "), value); {
			label = label[max(1, len(label)-4):]
		}
	}
}
