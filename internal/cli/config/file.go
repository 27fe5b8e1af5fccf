package config

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/pwsrx/pwsrx/internal/tomlfile"
)

const (
	maxFileBytes = 64 << 10
	maxDepth     = 4 // of tables
)

// FromFile reads a TOML file, in which every key must be a known setting.
func FromFile(path string, known []string) (Layer, error) {
	text, err := readText(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the configuration: %w", err)
	}
	return parse(path, text, known)
}

// readText reads a small file in UTF-8, or as its byte-order mark says.
func readText(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	raw, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if err != nil {
		return "", err
	}
	if len(raw) > maxFileBytes {
		return "", fmt.Errorf("%s is larger than %d KiB; is it the right file?", path, maxFileBytes>>10)
	}
	text, _, err := transform.String(unicode.BOMOverride(encoding.Nop.NewDecoder()), string(raw))
	if err != nil || strings.ContainsRune(text, 0) {
		return "", fmt.Errorf("%s is not UTF-8 text; save it as UTF-8", path)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), nil
}

func parse(path, text string, known []string) (Layer, error) {
	// Bytes of an old code page do no harm in a comment; addTable refuses them in a value.
	text = strings.ToValidUTF8(text, string(utf8.RuneError))
	text = tomlfile.Unpaste(text)
	var table map[string]any
	if err := toml.Unmarshal([]byte(text), &table); err != nil {
		var at *toml.DecodeError
		if errors.As(err, &at) {
			line, _ := at.Position()
			path += ", line " + strconv.Itoa(line)
		}
		return nil, fmt.Errorf(`%s: %s; write each setting once, as key = "value", with plain quotes`, path, strings.TrimPrefix(err.Error(), "toml: "))
	}
	layer := Layer{}
	if err := layer.addTable(path, nil, table, known); err != nil {
		return nil, err
	}
	return layer, nil
}

// addTable takes ca-file under [mqtt] for mqtt-ca-file.
func (l Layer) addTable(path string, parents []string, table map[string]any, known []string) error {
	for _, key := range slices.Sorted(maps.Keys(table)) {
		keys := append(slices.Clone(parents), key)
		if inner, ok := table[key].(map[string]any); ok && len(keys) < maxDepth {
			if err := l.addTable(path, keys, inner, known); err != nil {
				return err
			}
			continue
		}
		name, written := flagName(strings.Join(keys, "-")), strings.Join(keys, ".")
		if !slices.Contains(known, name) {
			return fmt.Errorf("%s: there is no setting %.60q; %s", path, written, advise(name, flagName(key), known))
		}
		if _, twice := l[name]; twice {
			return fmt.Errorf("%s: %s is set twice; keep one", path, name)
		}
		values, ok := flatten(table[key])
		if !ok {
			return fmt.Errorf("%s: %s must be text, a number, true or false, or a list of these", path, name)
		}
		if strings.ContainsRune(strings.Join(values, ""), utf8.RuneError) {
			return fmt.Errorf("%s: %s is not UTF-8 text; save it as UTF-8", path, name)
		}
		l[name] = Setting{Values: values, Where: path + ": " + name}
	}
	return nil
}

func advise(name, lastKey string, known []string) string {
	if slices.Contains(known, lastKey) {
		return fmt.Sprintf("did you mean %q, outside any [table]?", lastKey)
	}
	if near := Nearest(name, known); near != "" {
		return fmt.Sprintf("did you mean %q?", near)
	}
	return "the keys are the flags of `pwsrx --help`"
}

// flatten returns a TOML value as a user would type it after a flag.
func flatten(value any) ([]string, bool) {
	items, isList := value.([]any)
	if !isList {
		items = []any{value}
	}
	var values []string
	for _, item := range items {
		switch item := item.(type) {
		case string, bool, int64:
			values = append(values, fmt.Sprint(item))
		case float64:
			values = append(values, strconv.FormatFloat(item, 'f', -1, 64))
		default:
			return nil, false
		}
	}
	return values, true
}
