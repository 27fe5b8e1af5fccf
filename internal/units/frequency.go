// Package units reads and prints frequencies, sample rates and sizes as people
// write them.
package units

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// ParseHz reads a frequency or a sample rate: "3619.2M", "3619.2 MHz",
// "3.6192e9", "3 619 200 000", "3619,2M", "20 Msps". Letter case is ignored, so
// "m" is mega.
func ParseHz(text string) (float64, error) {
	number := compact(text)
	for _, unit := range []string{"hz", "sps", "sa/s", "s/s"} {
		number = strings.TrimSuffix(number, unit)
	}
	exponent := ""
	for prefix, power := range map[string]string{"k": "e3", "m": "e6", "g": "e9"} {
		if strings.HasSuffix(number, prefix) {
			exponent = power
		}
	}
	if exponent != "" {
		number = number[:len(number)-1]
	}
	number, clear := withDecimalPoint(number)
	if !clear {
		return 0, fmt.Errorf("the comma in %.40q may mark decimals or thousands; write it like 3619.2M", text)
	}
	// The prefix joins the text, not the value, so that 3619.2M is exact.
	hz, err := strconv.ParseFloat(number+exponent, 64)
	if err != nil || math.IsNaN(hz) || math.IsInf(hz, 0) || hz < 0 || strings.Contains(number, "x") {
		return 0, fmt.Errorf("%.40q is not a frequency or rate; write it like 3619.2M, 3619.2 MHz or 3.6192e9", text)
	}
	return hz, nil
}

// compact returns text in lower case, without spaces and other marks that only group digits.
func compact(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || strings.ContainsRune("_'’", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, text)
}

// withDecimalPoint rewrites commas and points as strconv wants them. It reports
// false for a number like "3,619", which has two readings.
func withDecimalPoint(number string) (string, bool) {
	for _, marks := range [][2]string{{",", "."}, {".", ","}} {
		whole, fraction, hasFraction := strings.Cut(number, marks[1])
		groups := strings.Split(whole, marks[0])
		switch {
		case !inThousands(groups):
		case hasFraction:
			return strings.Join(groups, "") + "." + fraction, true
		case len(groups) > 2:
			return strings.Join(groups, ""), true
		case marks[0] == ",":
			return "", false
		}
	}
	return strings.Replace(number, ",", ".", 1), true
}

func inThousands(groups []string) bool {
	for i, group := range groups {
		if group == "" || len(group) > 3 || i > 0 && len(group) != 3 || strings.Trim(group, "0123456789") != "" {
			return false
		}
	}
	return len(groups) > 1
}

// FormatHz prints a frequency to the hertz: "3619.2 MHz", "30 kHz".
func FormatHz(hz float64) string { return withPrefix(hz) + "Hz" }

// FormatRate prints a sample rate: "11.52 Msps".
func FormatRate(hz float64) string { return withPrefix(hz) + "sps" }

func withPrefix(value float64) string {
	switch size := math.Abs(value); {
	case size >= 1e15:
		return fmt.Sprintf("%.3g ", value)
	case size >= 1e6:
		return strconv.FormatFloat(math.Round(value)/1e6, 'f', -1, 64) + " M"
	case size >= 1e3:
		return strconv.FormatFloat(math.Round(value)/1e3, 'f', -1, 64) + " k"
	}
	return fmt.Sprintf("%.6g ", value)
}

// Hz is a pflag.Value for a frequency or a rate: flags.Var((*units.Hz)(&f), ...).
type Hz float64

// Set reads text as ParseHz does.
func (h *Hz) Set(text string) error {
	hz, err := ParseHz(text)
	if err == nil {
		*h = Hz(hz)
	}
	return err
}

// String returns "0" for zero, which pflag takes for "no default".
func (h *Hz) String() string {
	if *h == 0 {
		return "0"
	}
	return FormatHz(float64(*h))
}

// Type names the value in a flag's help.
func (*Hz) Type() string { return "HZ" }

// Doubt says what is odd about a value far too low for a radio, or returns "".
func (h *Hz) Doubt() string {
	if *h == 0 || *h >= 100e3 {
		return ""
	}
	return fmt.Sprintf("is %g Hz; for MHz, write %[1]gM", float64(*h))
}
