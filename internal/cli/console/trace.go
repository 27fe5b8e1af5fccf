package console

import "github.com/pwsrx/pwsrx/event"

// pagingGapS is half as much again as the longest paging cycle. After such a silence a Short
// Message starts anew.
const pagingGapS = 1.5 * 2.56

// shortMessages undoes the receiver's trace, which the page and a capture need and a
// terminal does not. It holds the last Short Message of each PCI.
type shortMessages map[int]event.ShortMessage

// onlyForTrace says whether e is a block, or a Short Message that only repeats.
func (last *shortMessages) onlyForTrace(e event.Event) bool {
	switch e := e.(type) {
	case event.Block:
		return true
	case event.ShortMessage:
		if *last == nil {
			*last = shortMessages{}
		}
		before, heard := (*last)[e.PCI]
		(*last)[e.PCI] = e
		return heard && before.PWS == e.PWS && before.SIChange == e.SIChange && e.T-before.T <= pagingGapS
	}
	return false
}
