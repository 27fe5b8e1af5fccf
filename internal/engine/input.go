package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// The slowest rate holds a PSS at 15 kHz, and the fastest is beyond any radio that we know.
	minRateHz, maxRateHz = 1.92e6, 250e6
	maxCentreHz          = 100e9
	// firstBytes are read before the tuning, and so the size of the ring, is known.
	firstBytes = 1024
	// aheadSeconds is the most that reading ahead delays a warning from a pipe.
	aheadSeconds = 0.02
	// maxCuts are remembered: more than a radio that can still be followed makes between two SSBs.
	maxCuts = 32
)

// A wholeFile is a Source that may offer all its samples for reading in any order.
type wholeFile interface {
	Whole() (samples io.ReaderAt, block radio.Block, ok bool)
}

// An excerpt is a Source that starts some seconds into its signal.
type excerpt interface{ StartSeconds() float64 }

// The input moves samples from the source into the ring, a step at a time, and keeps the time.
type input struct {
	source radio.Source
	info   radio.Info
	ring   *ring.Ring
	// attached is set if the ring is a window on a whole file.
	attached bool
	// unread is the rest of that file, or of the source's latest block.
	unread      radio.Block
	unreadBytes []byte
	unreadErr   error
	first       [firstBytes]byte
	// tuned is set while the ring holds samples of the radio's present tuning.
	tuned bool
	// stated is that tuning as the source gives it. Where its rate has proved wrong, trueRateHz replaces it.
	stated     radio.Tuning
	trueRateHz float64

	// seconds is the signal so far. The ring's sample 0 is at ringSeconds, and no
	// event may be earlier than eventSeconds.
	seconds, ringSeconds, eventSeconds float64
	startSeconds                       float64 // of the source's first sample
	nextStep                           int64   // the sample at which to decode again
	steps                              int64
	cuts                               []cut // the latest, while there are cells

	// epoch is a recording's own time at 0 seconds, as of the latest block, and position is that block's.
	epoch    time.Time
	counted  time.Time // the next block's, by the count of samples at the stated rate
	position *[2]float64

	overruns    int
	lostSamples int64
}

// A cut is a gap that the ring leaves out, before one of its samples.
type cut struct {
	sample  int64
	seconds float64
}

func newInput(source radio.Source) (*input, error) {
	in := &input{source: source, info: source.Info()}
	if in.info.Format.Size() == 0 {
		return nil, fmt.Errorf("the source's sample format %q is not one of package radio's", in.info.Format)
	}
	in.ring = ring.New(in.info.Format)
	if part, ok := source.(excerpt); ok {
		in.startSeconds, in.seconds = part.StartSeconds(), part.StartSeconds()
	}
	if file, ok := source.(wholeFile); ok {
		if samples, block, ok := file.Whole(); ok {
			in.ring.Attach(samples)
			in.attached, in.unread = true, block
		}
	}
	return in, nil
}

// secondsAt returns the time for an event that is complete at a sample. What is
// decoded from the past counts as known only now.
func (in *input) secondsAt(sample float64) float64 {
	in.eventSeconds = max(in.eventSeconds, rounded(min(in.timeOf(sample), in.seconds), 1e6))
	return in.eventSeconds
}

// timeOf returns when a sample came, with the gaps before it that the ring leaves out.
func (in *input) timeOf(sample float64) float64 {
	start := in.ringSeconds
	for i := len(in.cuts) - 1; i >= 0 && sample < float64(in.cuts[i].sample); i-- {
		start -= in.cuts[i].seconds
	}
	return start + sample/in.ring.RateHz
}

// now returns the time for an event at the end of the signal so far.
func (in *input) now() float64 { return in.secondsAt(math.Inf(1)) }

func (in *input) stepSamples() int64 { return int64(math.Ceil(stepSeconds * in.ring.RateHz)) }

// stepReady reports whether the ring holds a whole step that takeStep has not counted.
func (in *input) stepReady() bool { return in.tuned && in.ring.End() >= in.nextStep }

func (in *input) takeStep() { in.nextStep, in.steps = in.nextStep+in.stepSamples(), in.steps+1 }

// hasRest reports whether the ring holds a part of a step.
func (in *input) hasRest() bool { return in.ring.End() > in.nextStep-in.stepSamples() }

// next returns a block, up to the next step at most. Its samples lie in the ring's
// free space, unless they must be moved. An attached file is not read here, and gives no bytes.
func (in *input) next(ctx context.Context) (block radio.Block, samples []byte, err error) {
	size := in.info.Format.Size()
	want := int64(firstBytes / size)
	if in.tuned {
		want = in.nextStep - in.ring.End()
	}
	if in.unread.Samples <= 0 {
		if in.attached {
			return radio.Block{Notices: in.unread.Notices}, nil, io.EOF
		}
		in.read(ctx, want)
	}
	block = in.unread
	block.Samples = int(min(want, int64(max(block.Samples, 0))))
	in.unread = radio.Block{Samples: in.unread.Samples - block.Samples, Tuning: block.Tuning, GainDB: block.GainDB, Position: block.Position}
	if in.attached {
		return block, nil, nil
	}
	if samples, in.unreadBytes = in.unreadBytes[:block.Samples*size], in.unreadBytes[block.Samples*size:]; in.unread.Samples <= 0 {
		err = in.unreadErr
	}
	return block, samples, err
}

// read fills unread from the source. One that can wait is read some steps ahead, since each read of a pipe also wakes its writer.
func (in *input) read(ctx context.Context, want int64) {
	size, space := in.info.Format.Size(), in.first[:]
	if in.tuned {
		if _, tunes := in.source.(radio.Tuner); !tunes && !in.info.Live {
			want = max(want, min(int64(aheadSeconds*in.ring.RateHz), int64(ring.AheadBytes/size)))
		}
		space = in.ring.Space(want)
	}
	block, err := in.source.Read(ctx, space)
	if block.Samples > len(space)/size {
		block, err = radio.Block{}, errors.New("the source gave more samples than its buffer holds")
	}
	in.overruns = max(in.overruns, block.Overruns)
	in.unread, in.unreadBytes, in.unreadErr = block, space[:max(block.Samples, 0)*size], err
	if !in.holds(block.Tuning) || block.Lost > 0 {
		in.unreadBytes = slices.Clone(in.unreadBytes)
	}
}

// holds reports whether a block of this tuning continues the ring.
func (in *input) holds(t radio.Tuning) bool { return in.tuned && t == in.stated }

// add takes in a block that continues the ring. With keepTiming, a short gap
// before it is filled with silence; after any other the cells are found again.
func (in *input) add(block radio.Block, samples []byte, keepTiming bool) {
	if block.Lost > 0 {
		in.lostSamples += block.Lost
		if seconds := float64(block.Lost) / in.ring.RateHz; seconds < SyncSeconds && keepTiming {
			in.ring.Write(make([]byte, int(block.Lost)*in.info.Format.Size()))
		} else {
			if in.ringSeconds += seconds; keepTiming {
				in.cuts = append(in.cuts[max(len(in.cuts)-maxCuts+1, 0):], cut{in.ring.End(), seconds})
			}
		}
	}
	in.extend(block, samples)
}

// enter empties the ring for another tuning.
func (in *input) enter(t radio.Tuning) {
	if t.RateHz != in.stated.RateHz {
		in.trueRateHz = 0
	}
	in.stated, t.RateHz = t, cmp.Or(in.trueRateHz, t.RateHz)
	in.ring.Reset(t)
	in.cuts = nil
	in.tuned, in.ringSeconds, in.nextStep = true, in.seconds, in.stepSamples()
}

// retime takes the present tuning, from its start, to have another rate.
func (in *input) retime(rateHz float64) {
	in.ring.Retime(rateHz)
	in.trueRateHz, in.nextStep, in.seconds = rateHz, in.ring.End()+in.stepSamples(), in.ringSeconds+in.ring.Seconds()
}

// extend puts a block's samples at the ring's end.
func (in *input) extend(block radio.Block, samples []byte) {
	if in.ring.Write(samples); in.attached {
		in.ring.Commit(block.Samples)
	}
	in.seconds = in.ringSeconds + in.ring.Seconds()
}

// noteStamp takes the time and the place of the block that has just been added.
func (in *input) noteStamp(block radio.Block) {
	length := func(samples int64) time.Duration { return stamp.Duration(float64(samples) / in.stated.RateHz) }
	if in.position = block.Position; !block.Time.IsZero() {
		// A time that was only counted at a wrong rate is wrong too.
		if in.trueRateHz == 0 || block.Time.Sub(in.counted.Add(length(block.Lost))).Abs() > time.Millisecond {
			in.epoch = block.Time.Add(-stamp.Duration(in.seconds - float64(block.Samples)/in.ring.RateHz))
		}
		in.counted = block.Time
	}
	if !in.counted.IsZero() {
		in.counted = in.counted.Add(length(int64(block.Samples)))
	}
}

// stamped returns an event with the source's time and place, if it has them.
func (in *input) stamped(e event.Event) event.Event {
	if in.epoch.IsZero() && in.position == nil {
		return e
	}
	s := event.Stamp{Position: in.position}
	if !in.epoch.IsZero() {
		s.Time = in.epoch.Add(stamp.Duration(stamp.Seconds(e))).Round(time.Millisecond).UTC()
	}
	return stamp.With(e, s)
}

func checkTuning(t radio.Tuning) error {
	if !(t.RateHz >= minRateHz && t.RateHz <= maxRateHz) {
		return fmt.Errorf("a sample rate of %s cannot be used: give one from %s to %s with --rate",
			units.FormatRate(t.RateHz), units.FormatRate(minRateHz), units.FormatRate(maxRateHz))
	}
	if !(t.CentreHz >= 0 && t.CentreHz <= maxCentreHz) {
		return fmt.Errorf("a centre frequency of %g Hz cannot be right: give the true one with --freq", t.CentreHz)
	}
	return nil
}
