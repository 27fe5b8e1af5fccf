package ring

import (
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A View is the signal as one reader needs it: without DC and interference, with
// I and Q in their places, and less what stronger cells are known to have sent. Search, tracking and
// decoding all read through one.
type View struct {
	*Ring
	Mirrored bool
	// Own is the cell that the reader follows, which stays in. A search has none.
	Own *cellid.ID
	// AllCells leaves every cell in, for a reader that only measures.
	AllCells bool
}

// A Canceller takes other cells' signals off what is read.
type Canceller interface {
	// TakeOff subtracts them from a reader's samples, which start at from.
	TakeOff(samples []complex64, from int64, reader View)
	// Decoded returns the sample up to which the cells that a reader is rid of have been decoded.
	Decoded(reader View) float64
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
	if v.Canceller != nil && !v.AllCells {
		v.Canceller.TakeOff(dst, from, v)
	}
	vec.Mix(dst, dst, dc, gain, cyclesPerSample)
}

// ClearEnd returns the sample up to which a cell should be decoded now. It is short of End while
// a stronger cell has yet to decode what it sent there. last says that no more samples will come.
func (v View) ClearEnd(last bool) float64 {
	const longestWaitSeconds = 0.005
	end := float64(v.End())
	if v.Canceller == nil || last {
		return end
	}
	return min(max(v.Canceller.Decoded(v), end-longestWaitSeconds*v.RateHz), end)
}
