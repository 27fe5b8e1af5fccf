package cbs

import "iter"

// UpdateMask is the update number within a serial number (TS 23.041 9.4.1.2.1).
const UpdateMask = 0x000F

// EarlierSerials gives the serial numbers that one can update, the nearest first:
// the same message code, with the eight update numbers before.
func EarlierSerials(serial int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for back := 1; back <= 8; back++ {
			if !yield(serial&^UpdateMask | (serial-back)&UpdateMask) {
				return
			}
		}
	}
}
