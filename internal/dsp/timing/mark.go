package timing

const (
	// ShakySeconds is how long after one jump more are expected. Twenty drops a second
	// never pause for so long, and after a single drop the extra work soon ends.
	ShakySeconds = 2
	// LongestSlipSeconds is the largest jump that is searched for. It is under a frame, after
	// which pilots repeat. A cell that has jumped further is found by a new search.
	LongestSlipSeconds = 9e-3
	// slipShare is the most of a span that is taken to be dropped. 300 drops a second of up
	// to 0.4 ms take 6% on average, and three times that between some two SSBs.
	slipShare = 0.2
)

// MostSlipSeconds returns how far a cell may have jumped ahead within a span.
func MostSlipSeconds(seconds float64) float64 { return min(slipShare*seconds, LongestSlipSeconds) }

// A Mark ties the stream to a cell's own time. It is where a MIB was as the tracker foresaw it.
type Mark struct {
	Sample float64
	// CycleSeconds is the cell's time there, from the start of SFN 0.
	CycleSeconds float64
	// RateHz is the samples in one of the cell's seconds.
	RateHz float64
	// PeriodSeconds is the usual time from one Mark to the next.
	PeriodSeconds float64
	// Jumps counts how often the tracker has moved at a stroke, or changed its frame numbers.
	Jumps int
}
