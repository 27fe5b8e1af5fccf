package sim

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// checkKeys refuses the first key that a Scenario does not have. The decoder's
// strict mode would read the whole text again for each one. Mistakes of syntax
// are left to the decoder.
func checkKeys(text []byte) error {
	var parser unstable.Parser
	parser.Reset(text)
	root := keyPlace{parser: &parser, holds: reflect.TypeFor[Scenario]()}
	table := root
	var err error
	for err == nil && parser.NextExpression() {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			err = table.check(node)
		} else {
			table, err = root.enter(node.Key())
		}
	}
	return err
}

// A keyPlace is where a path of keys leads.
type keyPlace struct {
	parser *unstable.Parser
	path   string
	holds  reflect.Type
}

func (p keyPlace) check(node *unstable.Node) (err error) {
	if node.Kind == unstable.KeyValue {
		if p, err = p.enter(node.Key()); err != nil {
			return err
		}
		node = node.Value()
	}
	for children := node.Children(); err == nil && children.Next(); {
		err = p.check(children.Node())
	}
	return err
}

func (p keyPlace) enter(keys unstable.Iterator) (keyPlace, error) {
	for keys.Next() {
		key := keys.Node()
		p.path += "." + string(key.Data)
		if p.holds = fieldType(p.holds, string(key.Data)); p.holds == nil {
			return p, fmt.Errorf("line %d: unknown key %.60q; docs/simulator.md lists the keys", p.parser.Shape(key.Raw).Start.Line, p.path[1:])
		}
	}
	return p, nil
}

// fieldType returns the type of a table's field, or nil if it has none under this key.
func fieldType(table reflect.Type, key string) reflect.Type {
	for table.Kind() == reflect.Pointer || table.Kind() == reflect.Slice {
		table = table.Elem()
	}
	if table.Kind() != reflect.Struct || key == "-" {
		return nil
	}
	for _, field := range reflect.VisibleFields(table) {
		if name, _, _ := strings.Cut(field.Tag.Get("toml"), ","); name != "" && name == strings.ToLower(key) {
			return field.Type
		}
	}
	return nil
}
