package uper

import "fmt"

// Kind is the ASN.1 type that a Type describes.
type Kind int

// The kinds. An ENUMERATED without an extension marker is a KindInteger.
const (
	KindInteger Kind = iota
	KindExtensibleEnum
	KindBits
	KindOctets
	KindList
	KindChoice
	KindSequence
	KindSizedOctets
)

// A Type describes a value well enough to step over it. The encoding has no
// lengths, so that takes the whole definition.
type Type struct {
	Kind Kind
	// Lowest and Highest bound an integer, or the size of a string or list.
	Lowest, Highest int
	// Fields are those of a sequence, the alternatives of a choice, or the one
	// element of a list.
	Fields     []Field
	Extensible bool
	optionals  int
}

// A Field is a named part of a Type.
type Field struct {
	Name     string
	Type     *Type
	Optional bool
}

// Required describes a field that is always present, or an alternative of a CHOICE.
func Required(name string, t *Type) Field { return Field{Name: name, Type: t} }

// Optional describes a field marked OPTIONAL or DEFAULT.
func Optional(name string, t *Type) Field { return Field{Name: name, Type: t, Optional: true} }

// Integer describes INTEGER (lowest..highest).
func Integer(lowest, highest int) *Type {
	return &Type{Kind: KindInteger, Lowest: lowest, Highest: highest}
}

// Enum describes an ENUMERATED of n values.
func Enum(n int) *Type { return Integer(0, n-1) }

// ExtensibleEnum describes an ENUMERATED of n values and an extension marker.
func ExtensibleEnum(n int) *Type { return &Type{Kind: KindExtensibleEnum, Highest: n - 1} }

// Bits describes BIT STRING (SIZE (lowest..highest)).
func Bits(lowest, highest int) *Type { return &Type{Kind: KindBits, Lowest: lowest, Highest: highest} }

// Octets describes an unconstrained OCTET STRING.
func Octets() *Type { return &Type{Kind: KindOctets} }

// SizedOctets describes OCTET STRING (SIZE (lowest..highest)).
func SizedOctets(lowest, highest int) *Type {
	return &Type{Kind: KindSizedOctets, Lowest: lowest, Highest: highest}
}

// List describes SEQUENCE (SIZE (lowest..highest)) OF element.
func List(lowest, highest int, element *Type) *Type {
	return &Type{Kind: KindList, Lowest: lowest, Highest: highest, Fields: []Field{{Type: element}}}
}

// Choice describes a CHOICE without an extension marker.
func Choice(alternatives ...Field) *Type { return &Type{Kind: KindChoice, Fields: alternatives} }

// Sequence describes a SEQUENCE without an extension marker.
func Sequence(fields ...Field) *Type {
	t := &Type{Kind: KindSequence, Fields: fields}
	for _, field := range fields {
		if field.Optional {
			t.optionals++
		}
	}
	return t
}

// ExtensibleSequence describes a SEQUENCE by the fields before its extension marker.
func ExtensibleSequence(fields ...Field) *Type {
	t := Sequence(fields...)
	t.Extensible = true
	return t
}

// Skip steps over a value of type t, and checks its ranges.
func (r *Reader) Skip(t *Type) {
	switch t.Kind {
	case KindInteger:
		r.Int(t.Lowest, t.Highest)
	case KindExtensibleEnum:
		r.ExtensibleIndex(t.Highest + 1)
	case KindBits:
		r.SkipBits(r.Int(t.Lowest, t.Highest))
	case KindOctets:
		r.SkipOctets()
	case KindSizedOctets:
		r.SkipBits(8 * r.Int(t.Lowest, t.Highest))
	case KindList:
		for range r.Int(t.Lowest, t.Highest) {
			r.Skip(t.Fields[0].Type)
		}
	case KindChoice:
		r.skipField(t.Fields[r.Index(len(t.Fields))])
	case KindSequence:
		extended := t.Extensible && r.Bool()
		preamble := r.Sequence(t.optionals)
		preamble.extended = extended
		for _, field := range t.Fields {
			if !field.Optional || preamble.Next() {
				r.skipField(field)
			}
		}
		preamble.End()
	}
}

// skipField puts the field's name before an error that arises in it.
func (r *Reader) skipField(field Field) {
	if r.err != nil {
		return
	}
	r.Skip(field.Type)
	if r.err != nil {
		r.err = fmt.Errorf("%s: %w", field.Name, r.err)
	}
}
