// Package config fills in the flags that the command line left alone: from
// PWSRX_* variables, and then from a TOML file. A setting has one name in all
// three: --data-dir, PWSRX_DATA_DIR and data-dir.
package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// Prefix opens the name of every variable.
const Prefix = "PWSRX_"

// A Layer holds the settings of one source, by flag name.
type Layer map[string]Setting

// A Setting is a flag's value, or its values if it is a list.
type Setting struct {
	Values []string
	Where  string // for messages: a variable, or a file and a key
}

// Variable returns the name of a setting in the environment.
func Variable(name string) string {
	return Prefix + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

func flagName(key string) string {
	return strings.ToLower(strings.ReplaceAll(key, "_", "-"))
}

// FromEnvironment returns the settings among environ, and a remark on each
// variable that looks like a misspelt one. An empty variable sets nothing.
func FromEnvironment(environ, known []string) (layer Layer, remarks []string) {
	layer = Layer{}
	for _, entry := range environ {
		variable, value, _ := strings.Cut(entry, "=")
		key, ours := strings.CutPrefix(variable, Prefix)
		if !ours || value == "" {
			continue
		}
		if name := flagName(key); slices.Contains(known, name) {
			layer[name] = Setting{Values: []string{value}, Where: variable}
		} else if near := Nearest(name, known); near != "" {
			remarks = append(remarks, fmt.Sprintf("%s is not a setting, and is ignored; did you mean %s?", variable, Variable(near)))
		}
	}
	return layer, remarks
}

// Apply sets each flag that is not yet set from the first layer that has it.
// The flags of a group in rivals answer one question, so a source that sets one
// of them silences the later sources on all.
func Apply(flags *pflag.FlagSet, rivals [][]string, layers ...Layer) error {
	for _, layer := range layers {
		var settled []string
		for _, group := range rivals {
			if slices.ContainsFunc(group, flags.Changed) {
				settled = append(settled, group...)
			}
		}
		for _, name := range slices.Sorted(maps.Keys(layer)) {
			flag := flags.Lookup(name)
			if flag == nil || flag.Changed || slices.Contains(settled, name) {
				continue
			}
			if err := set(flag, layer[name]); err != nil {
				return fmt.Errorf("%s: %w", layer[name].Where, err)
			}
		}
	}
	return nil
}

func set(flag *pflag.Flag, setting Setting) error {
	kind := flag.Value.Type()
	if isList := strings.HasSuffix(kind, "Array") || strings.HasSuffix(kind, "Slice"); !isList && len(setting.Values) > 1 {
		// location = [52.5, 13.4] and capability = ["etws", "cmas"] are one value each.
		if !strings.Contains(kind, ",") {
			return fmt.Errorf("give one value, not a list of %d", len(setting.Values))
		}
		setting.Values = []string{strings.Join(setting.Values, ",")}
	}
	for _, value := range setting.Values {
		value = strings.TrimSpace(value)
		if kind == "bool" {
			value = plainBool(value)
		}
		if err := flag.Value.Set(value); err != nil {
			return explain(kind, value, err)
		}
		flag.Changed = true
	}
	return nil
}

func plainBool(value string) string {
	switch value = strings.ToLower(value); value {
	case "yes", "on":
		return "true"
	case "no", "off":
		return "false"
	}
	return value
}

// explain puts the errors of pflag's own types in a user's words.
func explain(kind, value string, err error) error {
	wanted := map[string]string{
		"bool": "true or false", "int": "a whole number", "float64": "a number", "duration": `a time such as "10s"`,
	}[kind]
	if wanted == "" {
		return err
	}
	return fmt.Errorf("%.40q is not %s", value, wanted)
}
