package console

import (
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

// maxEnded broadcasts are remembered, in case one comes back.
const maxEnded = 256

type broadcastKey struct {
	id, radio string
	cell      cellid.ID
}

// broadcast tells of an end, and takes it back if the warning returns. The alert
// has told of the start, and the cell's loss or the summary says that we stopped listening.
func (p *Printer) broadcast(b event.Broadcast) string {
	cell := cellid.ID{RAT: cellid.RAT(b.RAT), PCI: b.PCI, Hz: b.SSBHz}
	i := slices.IndexFunc(p.ended, func(k broadcastKey) bool { return k.id == b.ID && k.radio == b.Radio && k.cell.Same(cell) })
	switch {
	case b.State == event.BroadcastEnded && i < 0:
		p.ended = append(p.ended[max(len(p.ended)-maxEnded+1, 0):], broadcastKey{b.ID, b.Radio, cell})
		return p.line(b.T, "", "%salert %s has ended in %s: %s", Marks(b.Origin, false), b.ID, cellAt(cell), describeRepeats(b))
	case b.State == event.BroadcastOnAir && i >= 0:
		p.ended = slices.Delete(p.ended, i, i+1)
		return p.line(b.T, "", "%salert %s is on air again in %s", Marks(b.Origin, false), b.ID, cellAt(cell))
	}
	return ""
}

func describeRepeats(b event.Broadcast) string {
	if b.Repeats <= 1 {
		return fmt.Sprintf("heard once, %.1f s ago", b.T-b.LastT)
	}
	return fmt.Sprintf("heard %d times in %.1f s, last %.1f s ago", b.Repeats, b.LastT-b.FirstT, b.T-b.LastT)
}
