package ring

import (
	"slices"
	"sort"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// maxSubtracted bounds the waves that are kept, in samples: 16 MB, which is a quarter of a full ring at 20 Msps.
const maxSubtracted = 2 << 20

// A View is the signal as one reader needs it: without DC and interference, with
// I and Q in their places, and less what other cells are known to have sent. Search, tracking and
// decoding all read through one.
type View struct {
	*Ring
	Mirrored bool
	// Own is the cell that the reader follows, whose waves stay in. A search has none.
	Own *cellid.ID
}

// Mix fills dst from a sample on, times gain·exp(2πj·cyclesPerSample·i).
func (v View) Mix(dst []complex64, from int64, gain complex64, cyclesPerSample float64) {
	var dc complex64
	if v.cleaner.active() {
		v.readClean(dst, from)
	} else {
		v.Read(dst, from)
		dc = v.DC
	}
	if v.Mirrored {
		vec.Conj(dst, dst)
		dc = complex(real(dc), -imag(dc))
	}
	v.overlay.takeOff(dst, from, v.Own)
	vec.Mix(dst, dst, dc, gain, cyclesPerSample)
}

// Subtract takes a cell's wave, from a sample on, off all that other readers read
// from now on. The wave is copied. It must be as a View gives samples, with I and Q in their places.
func (r *Ring) Subtract(by cellid.ID, from int64, wave []complex64) {
	r.overlay.add(by, from, wave, r.Start())
}

// An overlay holds waves apart from the raw samples, so that the ring stays lazy,
// and a cell can still read its own. They are sorted by their start.
type overlay struct {
	waves            []wave
	spare            [][]complex64
	samples, longest int
}

type wave struct {
	by      cellid.ID
	from    int64
	samples []complex64
}

// add also drops the waves that end before the ring's oldest sample, and the earliest ones beyond the limit.
func (o *overlay) add(by cellid.ID, from int64, samples []complex64, oldest int64) {
	const maxSpare = 64
	stale := 0
	for _, w := range o.waves {
		if w.from+int64(len(w.samples)) > oldest && o.samples+len(samples) <= maxSubtracted {
			break
		}
		if stale, o.samples = stale+1, o.samples-cap(w.samples); len(o.spare) < maxSpare {
			o.spare = append(o.spare, w.samples)
		}
	}
	o.waves = slices.Delete(o.waves, 0, stale)
	var own []complex64
	if n := len(o.spare); n > 0 {
		own, o.spare = o.spare[n-1][:0], o.spare[:n-1]
	}
	own = append(own, samples...)
	o.waves = slices.Insert(o.waves, o.firstFrom(from), wave{by, from, own})
	o.samples, o.longest = o.samples+cap(own), max(o.longest, len(own))
}

func (o *overlay) firstFrom(sample int64) int {
	return sort.Search(len(o.waves), func(i int) bool { return o.waves[i].from >= sample })
}

func (o *overlay) takeOff(dst []complex64, from int64, own *cellid.ID) {
	if len(o.waves) == 0 {
		return
	}
	end := from + int64(len(dst))
	for _, w := range o.waves[o.firstFrom(from-int64(o.longest)):] {
		if w.from >= end {
			return
		}
		if low, high := max(w.from, from), min(w.from+int64(len(w.samples)), end); low < high && (own == nil || !own.Same(w.by)) {
			vec.AddScaled(dst[low-from:high-from], w.samples[low-w.from:], -1)
		}
	}
}
