package soapy

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/internal/units"
)

// arguments are those of a device: pwsrx's own, and the rest for the module.
type arguments struct {
	antenna   string
	maxRateHz float64 // 0 unless given
	module    []string
}

func parseArguments(text string) (a arguments, err error) {
	for pair := range strings.SplitSeq(text, ",") {
		switch key, value, _ := strings.Cut(strings.TrimSpace(pair), "="); key {
		case "":
		case "antenna":
			a.antenna = value
		case "max_rate":
			if a.maxRateHz, err = units.ParseHz(value); err != nil {
				return a, fmt.Errorf("max_rate: %w", err)
			}
		default:
			a.module = append(a.module, strings.TrimSpace(pair))
		}
	}
	return a, nil
}

func (a *arguments) has(key string) bool {
	return slices.ContainsFunc(a.module, func(pair string) bool { return strings.HasPrefix(pair, key+"=") })
}

// complete adds the defaults that the user left out, and reports whether there were any.
func (a *arguments) complete(defaults map[string]string) bool {
	given := len(a.module)
	for _, key := range slices.Sorted(maps.Keys(defaults)) {
		if !a.has(key) {
			a.module = append(a.module, key+"="+defaults[key])
		}
	}
	return len(a.module) > given
}

func (a *arguments) String() string { return strings.Join(a.module, ",") }
