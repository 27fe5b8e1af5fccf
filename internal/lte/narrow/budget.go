package narrow

import (
	"math/rand/v2"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
)

// Work is counted in operations of about a microsecond, so that a replay does the same on any computer.
const (
	searchWork   = 70 // to read a subframe's control region
	estimateWork = 60 // for the channel in its other symbols
	solveWork    = 8  // for one position and format of a DCI
	rankWork     = 4  // for one position and allocation
	loadWork     = 3  // for a PRB
	tryWork      = 4  // to give up on a block,
	bitWork      = 0.02

	// The work that each kind of search may save up.
	routineWork, dueWork, blindWork = 20e3, 150e3, 60e3
	// Each earns steadyShare of a core, and eagerShare more while it looks for what has only just become wanted.
	steadyShare, eagerShare = 0.008, 0.12
)

// A budget is work that may be done.
type budget struct{ left, most float64 }

func newBudget(most float64) budget { return budget{most, most} }

func (b *budget) earn(share float64) { b.left = min(b.left+share*frame.SubframeSeconds*1e6, b.most) }

func (b *budget) spend(work float64) { b.left -= work }

func (b *budget) isRich() bool { return 2*b.left > b.most }

// allows grows less likely as the budget runs down. If it said yes until none
// was left, the same subframes of each window would take all, and the others never be searched.
func (b *budget) allows(random *rand.Rand) bool { return random.Float64()*b.most < 2*b.left }

// Pass is called for each subframe that passes.
func (f *Finder) Pass(eager bool) {
	share := steadyShare
	if f.routine.earn(share); eager {
		share += eagerShare
	}
	f.due.earn(share)
	f.ranked.earn(share)
	f.blind.earn(share / 2)
}

// Affords reports whether there is time to search a Routine subframe, and takes it.
func (f *Finder) Affords() bool {
	allowed := f.routine.allows(f.random)
	if allowed {
		f.routine.spend(searchWork)
	}
	return allowed
}
