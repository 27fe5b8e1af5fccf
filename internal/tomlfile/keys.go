package tomlfile

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// checkKeys refuses the first key that the struct T does not have. The decoder's
// strict mode would read the whole text again for each one. Mistakes of syntax
// are left to the decoder. With values set, it also refuses a value of the wrong kind.
func checkKeys[T any](text []byte, page string, values bool) error {
	var parser unstable.Parser
	parser.Reset(text)
	root := keyPlace{parser: &parser, values: values, page: page, holds: reflect.TypeFor[T]()}
	table := root
	var err error
	for err == nil && parser.NextExpression() {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			err = table.check(node)
		} else if table, err = root.enter(node.Key()); err == nil {
			err = table.checkValue(node)
		}
	}
	return err
}

// A keyPlace is where a path of keys leads.
type keyPlace struct {
	parser *unstable.Parser
	values bool
	page   string // of the manual
	path   string
	key    unstable.Range // the last of the path
	// whole is the key's type, and holds is that or, inside a list, an entry's.
	whole, holds reflect.Type
}

func (p keyPlace) check(node *unstable.Node) (err error) {
	if node.Kind == unstable.KeyValue {
		if p, err = p.enter(node.Key()); err != nil {
			return err
		}
		node = node.Value()
	}
	if err = p.checkValue(node); node.Kind == unstable.Array && p.holds.Kind() == reflect.Slice {
		p.holds = p.holds.Elem()
	}
	for children := node.Children(); err == nil && children.Next(); {
		err = p.check(children.Node())
	}
	return err
}

func (p keyPlace) enter(keys unstable.Iterator) (keyPlace, error) {
	for keys.Next() {
		key := keys.Node()
		p.path, p.key = p.path+"."+string(key.Data), key.Raw
		if p.holds = fieldType(p.holds, string(key.Data)); p.holds == nil {
			return p, fmt.Errorf("line %d: unknown key %.60q; %s lists the keys", p.line(), p.path[1:], p.page)
		}
		p.whole = p.holds
	}
	return p, nil
}

func (p keyPlace) line() int { return p.parser.Shape(p.key).Start.Line }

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
