// Package tomlfile holds what the readers of users' TOML files share.
package tomlfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"
)

// pastedKey matches a line up to its value, where a web page leaves no-break spaces.
var pastedKey = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?m)^[-\w.\t \xA0]+=[\t \xA0]*`) })

// Unpaste turns the no-break spaces around keys into plain ones.
func Unpaste(text string) string {
	return pastedKey().ReplaceAllStringFunc(text, func(key string) string { return strings.ReplaceAll(key, "\u00A0", " ") })
}

// Decode fills a struct, and refuses a key that it does not have. page is where the manual lists them.
func Decode[T any](text []byte, into *T, page string) error {
	if err := checkKeys[T](text, page, false); err != nil {
		return err
	}
	if err := toml.Unmarshal(text, into); err != nil {
		return cmp.Or(checkKeys[T](text, page, true), Explain(err))
	}
	return nil
}

// Explain words an error of the decoder, with its line.
func Explain(err error) error {
	cause := strings.TrimPrefix(err.Error(), "toml: ")
	if at, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := at.Position()
		return fmt.Errorf("line %d: %.200q", line, cause)
	}
	return fmt.Errorf("it is not TOML: %.200q", cause)
}
