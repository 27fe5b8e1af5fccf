package record

import (
	"slices"

	"github.com/pwsrx/pwsrx/event"
)

// prologueSeconds of signal hold what gave an event, with the receiver's delay.
const prologueSeconds = 0.5

// A prologue is the signal in which a radio that is narrower than an LTE carrier found the cell and its SIB1.
// The radio has since been retuned to where neither may be in sight, so a clip could not be replayed without it.
type prologue struct{ cell, sib1 []chunk }

// notePrologue keeps the latest signal if an event calls for it.
func (r *alertRecorder) notePrologue(e event.Event) {
	const prbHz = 180e3
	cell, isCell := e.(event.LTECell)
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case len(r.lead) == 0:
	case isCell && float64(cell.PRBs)*prbHz > r.lead[len(r.lead)-1].block.Tuning.RateHz:
		r.prologue = prologue{cell: r.latest()}
	case !isCell && r.prologue.cell != nil:
		r.prologue.sib1 = r.latest()
	}
}

func (r *alertRecorder) latest() []chunk {
	first := len(r.lead)
	for ; first > 0 && r.seconds-r.lead[first-1].seconds < prologueSeconds; first-- {
		r.lead[first-1].shared = true
	}
	return slices.Clone(r.lead[first:])
}

// writePrologue opens a clip with those of its chunks that are older than the next to be written.
func (r *alertRecorder) writePrologue(next chunk) {
	written := int64(0)
	for _, c := range slices.Concat(r.prologue.cell, r.prologue.sib1) {
		if c.index >= written && c.index < next.index && c.block.Tuning.RateHz == next.block.Tuning.RateHz {
			written = c.index + 1
			r.shelf.add(job{clip: r.clip, chunk: c})
		}
	}
}
