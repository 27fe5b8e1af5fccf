// Package radio defines where IQ samples come from. Its subpackages open
// devices and recordings. Nothing here can transmit.
package radio

import (
	"context"
	"errors"
	"time"
)

// Origin says whether samples were heard just now, replayed or simulated.
type Origin string

// The origins of a signal.
const (
	Air    Origin = "air"
	Replay Origin = "replay"
	Sim    Origin = "sim"
)

// Tuning is the part of the spectrum that samples cover.
type Tuning struct {
	CentreHz float64 // nominal centre; 0 if it is not known
	RateHz   float64 // nominal sample rate
	FilterHz float64 // two-sided width of the baseband filter; 0 if none is known
}

// Info describes a Source. It does not change.
type Info struct {
	Name    string // for people: "HackRF One 0000…01", or a file's name
	Origin  Origin
	Format  Format
	Live    bool    // samples come at their own pace, and are dropped if not read in time
	Seconds float64 // length of the signal; 0 if it is endless or not known
	// Start is when a recording began; zero if it does not say, and for a live source.
	Start time.Time
}

// A Block describes the samples that one Read gave. They share one tuning and
// one gain, and have no known gap among them.
type Block struct {
	Samples int
	Tuning  Tuning
	GainDB  float64
	// Lost counts the samples known to be missing just before this block.
	Lost int64
	// Break is set if samples are missing just before this block and their
	// number is not known: an overrun, a retuning, a radio that came back.
	Break bool
	// Time is when a recording's samples were received: that of the first in this block.
	// It is zero if the recording does not say, and for a live source.
	Time time.Time
	// Position is the receiver's latitude and longitude, or nil. What it points to never changes.
	Position *[2]float64
	// Overruns counts the times so far that samples were dropped.
	Overruns int
	// Notices tell of trouble that the source got past. A block may hold
	// notices and no samples.
	Notices []Notice
}

// A Notice is something about the radio or the file that a user should know.
type Notice struct {
	Code    string // stable, such as "radio-unplugged"
	Message string // the cause and the next step
}

// A Source gives IQ samples in order. One goroutine uses it at a time.
type Source interface {
	Info() Info
	// Read waits for samples and puts as many whole ones as it has into buf, in
	// the Format of Info. After the last it returns io.EOF and no samples. A live
	// source that has nothing to give returns an empty Block about once a second.
	Read(ctx context.Context, buf []byte) (Block, error)
	Close() error
}

// Limits says what a Tuner can do.
type Limits struct {
	MinHz, MaxHz         float64
	MinRateHz, MaxRateHz float64
	// Both gains are equal if the user has fixed the gain.
	MinGainDB, MaxGainDB float64
	// MaxFilterHz is the widest baseband filter; 0 if only the rate sets a limit.
	MaxFilterHz float64
}

// ErrRefused matches an error of Tune after which the radio still works, on its previous tuning.
var ErrRefused = errors.New("the radio refuses this tuning")

// A Tuner is a Source that can be steered. Its samples start with the first Tune.
type Tuner interface {
	Source
	Limits() Limits
	// Tune sets centre, rate and the narrowest filter of at least FilterHz, and
	// returns what the radio took. No later Read gives samples of the old tuning.
	Tune(Tuning) (Tuning, error)
	// SetGain sets the total gain as nearly as the radio can, and returns it.
	// Block.GainDB shows when it has taken effect.
	SetGain(dB float64) (float64, error)
}
