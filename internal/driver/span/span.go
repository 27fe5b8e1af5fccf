// Package span plays a part of a signal, exact to the sample.
package span

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/radio"
)

// ErrOutside is wrapped by the error for a span that holds none of the signal's samples.
var ErrOutside = errors.New("no samples lie in the span")

const (
	bufferBytes = 1 << 16
	maxNotices  = 16 // of the part that is passed over
)

// Options choose a span. Its times count the samples that are known to be lost, as an event's T does.
type Options struct {
	From   Point
	Length time.Duration // 0 for all the rest
}

// wholeFile is a source whose samples can be read in any order; see package recording.
type wholeFile interface {
	Whole() (io.ReaderAt, radio.Block, bool)
}

// A Source gives one span of another.
type Source struct {
	radio.Source
	info radio.Info

	startS, endS float64
	firstSample  int64
	nowS         float64 // at the end of what has been given

	// ahead has been read from the source, and not yet given.
	ahead      radio.Block
	aheadBytes []byte

	whole        io.ReaderAt // nil unless the source is a plain file
	wholeSamples int64
	wholeS       float64 // that Whole has offered
}

// Open passes over the signal up to options.From. Closing the result closes source.
func Open(ctx context.Context, source radio.Source, options Options) (*Source, error) {
	s := &Source{Source: source, info: source.Info(), endS: math.Inf(1)}
	if file, is := source.(wholeFile); is {
		if samples, block, ok := file.Whole(); ok {
			s.whole, s.wholeSamples = samples, int64(block.Samples)
		}
	}
	if options.From == (Point{}) && options.Length == 0 && s.whole == nil {
		return s, nil // and a pipe is not waited for
	}
	lateS, err := s.seek(ctx, options.From)
	if err != nil {
		return nil, err
	}
	if options.Length > 0 {
		if s.endS = s.nowS - lateS + options.Length.Seconds(); s.samplesLeft(s.ahead) <= 0 {
			return nil, fmt.Errorf("%w: the first after --from is at %s", ErrOutside, moment(s.nowS, s.ahead.Time))
		}
	}
	if s.startS, s.info.Start = s.nowS, s.ahead.Time; s.info.Seconds > 0 {
		s.info.Seconds = min(s.info.Seconds, s.endS) - s.startS
	} else if options.Length > 0 {
		s.info.Seconds = s.endS - s.startS
	}
	return s, nil
}

// seek leaves in ahead the first samples that are not before from, and returns how much later they are.
func (s *Source) seek(ctx context.Context, from Point) (lateS float64, err error) {
	size := s.info.Format.Size()
	buf := make([]byte, bufferBytes)
	skipper, skips := s.Source.(iqfile.Skipper)
	if skips { // a sample shows the time, and any gap, before each skip
		buf = buf[:size]
	}
	var (
		notices []radio.Notice
		reached time.Time
	)
	pass := func(block radio.Block, samples int) {
		s.nowS, s.firstSample = s.nowS+secondsOf(block, block.Lost+int64(samples)), s.firstSample+int64(samples)
		notices, reached = append(notices, block.Notices[:min(len(block.Notices), maxNotices-len(notices))]...), timeOf(block, samples)
	}
	for err == nil {
		var block radio.Block
		if block, err = s.Source.Read(ctx, buf); err != nil {
			break
		}
		if block.Samples == 0 {
			pass(block, 0)
			continue
		}
		earlyS := from.After.Seconds() - s.nowS - secondsOf(block, block.Lost)
		if !from.Date.IsZero() {
			if earlyS = from.Date.Sub(block.Time).Seconds(); block.Time.IsZero() {
				return 0, errors.New("it has no date to go by; give --from a time into the signal, such as 12.5s")
			}
		}
		early := math.Round(earlyS * block.Tuning.RateHz)
		if before := int(min(max(early, 0), float64(block.Samples))); before < block.Samples {
			pass(block, before)
			block.Lost, block.Break, block.Notices = 0, false, notices
			s.ahead, s.aheadBytes = rest(block, before), buf[before*size:block.Samples*size]
			return -min(early, 0) / block.Tuning.RateHz, nil
		}
		pass(block, block.Samples)
		if left := early - float64(block.Samples); skips && left > 0 {
			if block, err = skipper.Skip(ctx, int64(min(left, 1<<50))); err == nil {
				pass(block, block.Samples)
			}
		}
	}
	if errors.Is(err, io.EOF) {
		err = fmt.Errorf("%w: the signal ends at %s, before --from", ErrOutside, moment(s.nowS, reached))
	}
	return 0, err
}

func moment(seconds float64, date time.Time) string {
	if date.IsZero() {
		return fmt.Sprintf("%.3f s", seconds)
	}
	return fmt.Sprintf("%.3f s (%s)", seconds, date.UTC().Format("2006-01-02T15:04:05.000Z"))
}

func secondsOf(block radio.Block, samples int64) float64 {
	if samples == 0 { // a block of notices may have no rate
		return 0
	}
	return float64(samples) / block.Tuning.RateHz
}

// timeOf returns the date of one of a block's samples, or zero.
func timeOf(block radio.Block, sample int) time.Time {
	if block.Time.IsZero() {
		return block.Time
	}
	return block.Time.Add(stamp.Duration(secondsOf(block, int64(sample))))
}

// rest returns a block less its first samples.
func rest(block radio.Block, samples int) radio.Block {
	block.Time, block.Samples = timeOf(block, samples), block.Samples-samples
	return block
}

// samplesLeft returns how many of the next block's samples would lie in the span.
func (s *Source) samplesLeft(block radio.Block) float64 {
	return math.Round((s.endS-s.nowS)*block.Tuning.RateHz) - float64(block.Lost)
}

// Info gives the span's own date and length.
func (s *Source) Info() radio.Info { return s.info }

// StartSeconds returns the time in the signal at which the span starts. The engine counts on from it.
func (s *Source) StartSeconds() float64 { return s.startS }

// ReachedSeconds returns the time in the signal up to which samples have been given.
func (s *Source) ReachedSeconds() float64 { return max(s.nowS, s.startS+s.wholeS) }

// FirstSample returns how many of the signal's samples come before the span.
func (s *Source) FirstSample() int64 { return s.firstSample }

// Read gives the span's samples.
func (s *Source) Read(ctx context.Context, buf []byte) (block radio.Block, err error) {
	size := s.info.Format.Size()
	switch {
	case s.nowS >= s.endS:
		return block, io.EOF
	case len(buf) < size:
		return block, io.ErrShortBuffer
	case s.ahead.Samples > 0:
		block = s.ahead
		block.Samples = copy(buf, s.aheadBytes) / size
		s.ahead, s.aheadBytes = rest(s.ahead, block.Samples), s.aheadBytes[block.Samples*size:]
		s.ahead.Notices = nil
	default:
		if block, err = s.Source.Read(ctx, buf); err != nil || block.Samples == 0 {
			return block, err
		}
	}
	s.whole = nil
	left := s.samplesLeft(block)
	if s.nowS += secondsOf(block, block.Lost+int64(block.Samples)); left <= float64(block.Samples) {
		if s.nowS, block.Samples = s.endS, int(left); left <= 0 {
			return radio.Block{}, io.EOF
		}
	}
	return block, nil
}

// Whole offers the span of a plain file for reading in any order, until the first Read.
func (s *Source) Whole() (io.ReaderAt, radio.Block, bool) {
	if s.whole == nil {
		return nil, radio.Block{}, false
	}
	block, size := s.ahead, int64(s.info.Format.Size())
	block.Samples = int(min(float64(s.wholeSamples-s.firstSample), s.samplesLeft(block)))
	s.wholeS = secondsOf(block, int64(block.Samples))
	return io.NewSectionReader(s.whole, s.firstSample*size, int64(block.Samples)*size), block, true
}
