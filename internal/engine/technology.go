package engine

import (
	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/engine/cancel"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
)

// SyncSeconds is the longest that a phone waits for a cell's synchronisation
// signals: the SSB period of TS 38.213 4.1. LTE's is shorter.
const SyncSeconds = 0.02

// A Technology is NR or LTE, for one run.
type Technology interface {
	Traits() Traits
	// NewSearcher starts a search of the ring's present tuning.
	NewSearcher(*ring.Ring, Scope) Searcher
	// NewCell returns a cell that has no tracker yet.
	NewCell(*Shared) Cell
}

// Traits are the fixed facts of a Technology.
type Traits struct {
	steer.Raster
	// SyncWidthHz is the narrowest stream in which a cell can be found.
	SyncWidthHz float64
	// SearchDepth is how much of the tracked cells its search passes need taken off.
	SearchDepth cancel.Depth
	// NoGrant says why a strong cell may schedule no SIB1, and what to do.
	NoGrant string
}

// Shared is what the cells of a run have in common.
type Shared struct {
	Listener *broadcast.Listener
	Emit     func(event.Event)
	// Seconds returns the time to give to an event that is complete at a sample.
	Seconds     func(sample float64) float64
	NoCombining bool

	losses *losses
	need   func(from, to int64) // nil unless a radio's gain is steered
}

// Scope says what a Searcher looks for.
type Scope struct {
	// Points are the Searcher's own raster points to try; nil means all in the stream.
	Points []steer.Point
	// NearHz is the frequency that the user gave for a radio, or 0.
	NearHz float64
	// Drift is the likeliest error of the crystal, and Stated the one that the
	// user gave, around which it is searched too. 1e-6 is 1 ppm fast.
	Drift, Stated float64
	// Doubtful is set for a stream whose centre may be wrong.
	Doubtful bool
	// Mirrored is set if I and Q are more likely swapped than not.
	Mirrored bool
	// Shallow leaves out the passes that add repeats up.
	Shallow bool
	// Brief is for one step of a scan: only the first SyncSeconds are searched, coarsely, to keep up with the radio.
	Brief bool
	// Stopped reports that the run has been cancelled. A long pass asks it often.
	Stopped func() bool
}

// A Searcher finds synchronisation signals in one tuning, within a budget that it counts in operations.
type Searcher interface {
	// Step runs the passes that are due. It gives what each finds to take, which
	// reports whether the search has been settled by it. last says that no more samples will come.
	Step(last bool, take func([]Candidate) (settled bool))
	// Reacquire looks in the latest samples for the cell of one of its own trackers, whose timing is in doubt.
	Reacquire(Tracker) []Candidate
	// Under looks for cells that are in step with that of one of its own trackers. thorough adds up more repeats.
	Under(t Tracker, thorough bool) []Candidate
	// Settle leaves only a small budget for further cells, now that one has shown the
	// crystal's error. It is called after each step, with the strongest cell of the
	// Searcher's own technology or, while there is none, of another.
	Settle(Tracker)
	// Suspect looks at once in the latest SyncSeconds, where something new shows at these offsets from the stream's centre.
	Suspect(offsets steer.Span) []Candidate
	// Work returns what the search has cost so far, in operations of about a microsecond.
	Work() float64
	// Restart goes back to searching with no cell in hand.
	Restart()
}

// A Candidate is a cell whose synchronisation signals were heard.
type Candidate struct {
	PCI int
	// OffsetHz is from the stream's centre. A tracker of this PCI within ToleranceHz of it follows the same cell.
	OffsetHz, ToleranceHz float64
	// Track starts a tracker for it.
	Track func() Tracker
}

// A Tracker follows one cell's timing and frequency in one tuning, and decodes its MIB.
type Tracker interface {
	Lock() Lock
	// Acquire works through the ring until the MIB is decoded. From then on the Cell moves the Tracker.
	Acquire(last bool)
	// SameTiming reports whether another locked tracker of this cell puts the same frame in the same place.
	SameTiming(Tracker) bool
	// Constellation returns the latest PBCH's equalised symbols, at unit power.
	Constellation() [][2]float32
}

// A Lock says how well a Tracker holds its cell.
type Lock struct {
	ID cellid.ID // without its Global
	// Locked is set once the MIB is decoded. Before that, Hopeless says to give up,
	// and Sure that the signals have been heard too often to be noise.
	Locked, Hopeless, Sure bool
	// Doubtful is set if the cell may have moved in time, or gone.
	Doubtful bool
	// OnRaster is set if ID.Hz is a raster point. Drift, the crystal's error, is then exact.
	OnRaster bool
	Mirrored bool
	OffsetHz float64 // of ID.Hz in the stream
	Drift    float64
	// SNR is the energy of an SSS resource element over the noise in a subcarrier, as a ratio.
	SNR float64
	// Power is that energy itself.
	Power float64
	// SilentSeconds is the time since the cell was heard, or 0 if it was at the last look.
	SilentSeconds float64
}

// A Cell owns its MIB, its SIB1, its schedule and its broadcast.Session. It lasts
// for a run, and its trackers come and go with tunings and gaps.
type Cell interface {
	// Source tells what an attached cell is known to have sent.
	cancel.Source
	// State is all that steering and health read. It does not allocate.
	State() State
	// Attach decodes by a locked tracker from now on. announce repeats the cell's event even if nothing changed.
	Attach(t Tracker, announce bool)
	// Detach says that the cell is out of hearing.
	Detach(seconds float64)
	// Advance works through the samples up to the ring's end. last says that no more will come.
	Advance(last bool)
}

// State is what is known of a Cell, also while it is detached.
type State struct {
	ID cellid.ID
	broadcast.Counts
	broadcast.Access
	// Gaps are the latest spans in which it was not heard well.
	Gaps broadcast.Gaps
	// Grants counts the DCIs with SI-RNTI that were followed.
	Grants     int
	SNRdB, PPM float64
	// HoldsSIB1 is set from the first SIB1 under the present MIB.
	HoldsSIB1 bool
	// NoSIB1 is set for a cell that sends none. It says why, as the rest of a sentence that opens with the cell's name.
	NoSIB1 string
	// Anchored is set if phones use the cell only beside an LTE cell, and get their warnings there.
	Anchored bool
	// Fault says why the cell's channels cannot be followed, if they cannot.
	Fault error
	// Passband is the nominal frequencies that a radio must hold to decode the cell, and Carrier all of the cell's.
	Passband, Carrier steer.Span
	// Narrow is set only by a Sliced.
	Narrow steer.Narrow
}
