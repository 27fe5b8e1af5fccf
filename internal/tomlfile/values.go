package tomlfile

import (
	"fmt"
	"math"
	"reflect"
	"strconv"

	"github.com/pelletier/go-toml/v2/unstable"
)

// checkValue refuses a value, or a table's heading, that the place cannot hold.
// The decoder would refuse it too, but in the names of Go's types.
func (p keyPlace) checkValue(node *unstable.Node) error {
	if !p.values || fits(p.holds, node) {
		return nil
	}
	return fmt.Errorf("line %d: %.60s must be %s", p.line(), p.path[1:], inWords(p.whole))
}

func fits(holds reflect.Type, node *unstable.Node) bool {
	switch holds = withoutPointer(holds); holds.Kind() {
	case reflect.Struct:
		return node.Kind == unstable.Table || node.Kind == unstable.InlineTable
	case reflect.Slice:
		return node.Kind == unstable.Array || node.Kind == unstable.ArrayTable && holds.Elem().Kind() == reflect.Struct
	case reflect.String:
		return node.Kind == unstable.String
	case reflect.Bool:
		return node.Kind == unstable.Bool
	case reflect.Float64:
		return node.Kind == unstable.Float || node.Kind == unstable.Integer
	}
	number, err := strconv.ParseInt(string(node.Data), 0, 64)
	if node.Kind != unstable.Integer || err != nil {
		return false
	}
	if reflect.Zero(holds).CanUint() {
		return number >= 0 && !holds.OverflowUint(uint64(number))
	}
	return !holds.OverflowInt(number)
}

// inWords says how a value of a type is written.
func inWords(holds reflect.Type) string {
	switch holds = withoutPointer(holds); holds.Kind() {
	case reflect.Struct:
		return "a table, headed in [single] brackets"
	case reflect.Slice:
		if holds.Elem().Kind() == reflect.Struct {
			return "a list of tables, each headed in [[double]] brackets"
		}
		return "a list in [ ], each entry " + inWords(holds.Elem())
	case reflect.String:
		return "text in quotes"
	case reflect.Bool:
		return "true or false"
	case reflect.Float64:
		return "a number"
	}
	if reflect.Zero(holds).CanUint() {
		return fmt.Sprint("a whole number from 0 to ", min(uint64(math.MaxUint64)>>(64-holds.Bits()), math.MaxInt64))
	}
	return "a whole number"
}

func withoutPointer(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}
