package narrow

import (
	"math/rand/v2"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
)

// Work is counted in operations of about a microsecond, so that a replay does the same on any computer.
const (
	searchWork = 80 // to estimate a subframe's channel and read its control region
	solveWork  = 6  // for one position and format of a DCI
	loadWork   = 2  // for a PRB
	tryWork    = 4  // to give up on a block,
	bitWork    = 0.02

	// The work that each kind of search may save up.
	routineWork, dueWork, blindWork = 20e3, 300e3, 60e3
	// Each earns steadyShare of a core, and a blind search eagerShare for what has only just become wanted.
	steadyShare, eagerShare = 0.015, 0.4
)

// A budget is work that may be done.
type budget struct{ left, most float64 }

func newBudget(most float64) budget { return budget{most, most} }

func (b *budget) earn(share float64) { b.left = min(b.left+share*frame.SubframeSeconds*1e6, b.most) }

func (b *budget) spend(work float64) { b.left -= work }

// allows grows less likely as the budget runs down. If it said yes until none
// was left, the same subframes of each window would take all, and the others never be searched.
func (b *budget) allows(random *rand.Rand) bool { return random.Float64()*b.most < 2*b.left }

// Pass is called for each subframe that passes.
func (f *Finder) Pass(eager bool) {
	f.routine.earn(steadyShare)
	f.due.earn(steadyShare)
	if f.blind.earn(steadyShare); eager {
		f.blind.earn(eagerShare)
	}
}

// Affords reports whether there is time to search a Routine subframe, and takes it.
func (f *Finder) Affords() bool {
	allowed := f.routine.allows(f.random)
	if allowed {
		f.routine.spend(searchWork)
	}
	return allowed
}
