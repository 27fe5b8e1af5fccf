package uper

// A Chooser picks a number from lowest to highest.
type Chooser func(lowest, highest int) int

// Least is the Chooser that leaves out all that is optional, and takes the lowest of the rest.
func Least(lowest, _ int) int { return lowest }

// Fill writes a value of each type, without extensions, for fields whose content
// does not matter. A list gets at most one element more than it must have.
func (w *Writer) Fill(choose Chooser, types ...*Type) {
	for _, t := range types {
		w.fill(choose, t)
	}
}

func (w *Writer) fill(choose Chooser, t *Type) {
	write := func(lowest, highest, most int) int {
		value := choose(lowest, min(highest, most))
		w.Int("a filler", value, lowest, highest)
		return value
	}
	switch t.Kind {
	case KindExtensibleEnum:
		w.Bools(false)
		fallthrough
	case KindInteger:
		write(t.Lowest, t.Highest, t.Highest)
	case KindBits:
		for range write(t.Lowest, t.Highest, t.Highest) {
			write(0, 1, 1)
		}
	case KindOctets:
		w.Octets("a filler", []byte("TEST"))
	case KindSizedOctets:
		for range write(t.Lowest, t.Highest, t.Highest) {
			w.Bits('T', 8)
		}
	case KindList:
		for range write(t.Lowest, t.Highest, t.Lowest+1) {
			w.fill(choose, t.Fields[0].Type)
		}
	case KindChoice:
		w.fill(choose, t.Fields[write(0, len(t.Fields)-1, len(t.Fields))].Type)
	case KindSequence:
		if t.Extensible {
			w.Bools(false)
		}
		var present []*Type
		for _, field := range t.Fields {
			if !field.Optional || write(0, 1, 1) == 1 {
				present = append(present, field.Type)
			}
		}
		w.Fill(choose, present...)
	}
}
