package recording

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/radio"
)

// A source plays datasets one after another.
type source struct {
	info        radio.Info
	description iqfile.Description
	options     Options
	input       input
	kept        int // how many of input's files outlive a dataset

	datasets []*dataset // the first is playing
	data     *iqfile.Stream
	captures []capture // those not yet begun
	capture  capture   // the one that is playing
	position int64     // samples into the dataset
	next     radio.Block
	raw      []byte
	err      error // ends the dataset, once the samples before it are given
}

func (s *source) start(datasets []*dataset, options Options) error {
	s.datasets, s.options, s.kept = datasets, options, len(s.input.closers)
	s.info.Origin = radio.Replay
	first := datasets[0]
	s.description = iqfile.Description{RateHz: first.rateHz, CentreHz: first.captures[0].centreHz, Text: first.notes}
	for _, d := range datasets {
		if err := d.settle(options); err != nil {
			return err
		}
		if d.simulated {
			s.info.Origin = radio.Sim
		}
	}
	if err := s.openDataset(); err != nil {
		return err
	}
	s.description.Files = s.input.paths
	s.info.Start = first.captures[0].timeAt(0)
	s.info.Format = first.encoding.Format()
	if slices.ContainsFunc(datasets, func(d *dataset) bool { return d.encoding.Width != first.encoding.Width }) {
		s.info.Format = radio.CF32
	}
	if len(datasets) == 1 {
		s.info.Seconds, s.description.SigMF = first.seconds(s.data.Size), first.sigMF
	}
	return nil
}

func (s *source) openDataset() (err error) {
	d := s.datasets[0]
	s.data, err = d.openChecked()
	s.captures, s.position = d.captures, 0
	s.next.Notices = append(s.next.Notices, d.notices...)
	return err
}

func (s *source) Info() radio.Info { return s.info }

// Description implements iqfile.Describer.
func (s *source) Description() iqfile.Description { return s.description }

func (s *source) Close() error { return s.input.closeFrom(0) }

// Read fills buf unless a capture or the file ends, so that the blocks are the
// same from a file, a pipe and a decompressor.
func (s *source) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	if len(buf) < s.info.Format.Size() {
		return radio.Block{}, io.ErrShortBuffer
	}
	return s.advance(ctx, buf, int64(len(buf)/s.info.Format.Size()))
}

// Skip implements iqfile.Skipper.
func (s *source) Skip(ctx context.Context, samples int64) (radio.Block, error) {
	if samples <= 0 {
		return radio.Block{}, io.ErrShortBuffer
	}
	return s.advance(ctx, nil, min(samples, maxSkippedSamples))
}

// maxSkippedSamples keeps one Skip through a packed file short, so that it can be cancelled.
const maxSkippedSamples = 1 << 20

// advance moves on by at most want samples, which it puts into buf unless that is nil.
func (s *source) advance(ctx context.Context, buf []byte, want int64) (radio.Block, error) {
	for _, p := range s.input.pipes {
		p.done = ctx.Done()
	}
	samples := 0
	for samples == 0 {
		if err := ctx.Err(); err != nil {
			return radio.Block{}, err
		}
		if s.err == nil {
			samples, s.err = s.readSamples(buf, want)
			continue
		}
		if len(s.next.Notices) > 0 {
			break
		}
		if !iqfile.IsEnd(s.err) {
			return radio.Block{}, fmt.Errorf("%s: %w", s.input.name, unreadable(s.err))
		}
		if len(s.datasets) == 1 {
			return radio.Block{}, io.EOF
		}
		s.datasets, s.err, s.next.Break = s.datasets[1:], nil, true
		if err := errors.Join(s.input.closeFrom(s.kept), s.openDataset()); err != nil {
			s.err = err
			return radio.Block{}, fmt.Errorf("%s: %w", s.input.name, err)
		}
	}
	block := s.next
	block.Samples = samples
	s.next = radio.Block{Tuning: block.Tuning, GainDB: block.GainDB, Position: block.Position}
	return block, nil
}

func (s *source) readSamples(buf []byte, want int64) (int, error) {
	d := s.datasets[0]
	if s.capture.end > 0 && s.position == s.capture.end {
		c, err := d.nextSegment(s.capture, s.options)
		if err != nil {
			return 0, s.noteEnd(err)
		}
		s.captures = []capture{c}
	}
	for len(s.captures) > 0 && s.captures[0].start <= s.position {
		c := s.captures[0]
		s.capture, s.captures = c, s.captures[1:]
		s.next.Tuning = radio.Tuning{CentreHz: c.centreHz, RateHz: c.rateHz, FilterHz: c.filterHz}
		s.next.GainDB, s.next.Position = c.gainDB, c.position
		s.next.Lost += c.lost
		s.next.Break = s.next.Break || c.broken
		if _, err := io.CopyN(io.Discard, s.data, c.headerBytes); err != nil {
			return 0, err
		}
	}
	if len(s.captures) > 0 {
		want = min(want, s.captures[0].start-s.position)
	}
	if s.capture.end > 0 {
		want = min(want, s.capture.end-s.position)
	}
	s.next.Time = s.capture.timeAt(s.position)
	stride := d.stride()
	n, err := s.take(buf, int(want)*stride)
	samples := n / stride
	s.position += int64(samples)
	if errors.Is(err, io.EOF) && (n%stride != 0 || s.position < s.capture.end) {
		err = io.ErrUnexpectedEOF
	}
	return samples, s.noteEnd(err)
}

// noteEnd returns err, and gives a notice if it says that the file is cut short.
func (s *source) noteEnd(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		s.next.Notices = append(s.next.Notices, radio.Notice{
			Code:    "file-cut-short",
			Message: fmt.Sprintf("the file is cut short after %.3f s; all its whole samples are read", float64(s.position)/s.capture.rateHz),
		})
	}
	return err
}

// take reads up to size bytes of the file, and puts their samples into buf unless that is nil.
func (s *source) take(buf []byte, size int) (int, error) {
	d := s.datasets[0]
	if buf == nil {
		n, err := s.data.Discard(int64(size))
		return int(n), err
	}
	if d.channels == 1 && d.encoding == nativeEncodings[s.info.Format] {
		return iqfile.Fill(s.data, buf[:size])
	}
	s.raw = slices.Grow(s.raw[:0], size)
	n, err := iqfile.Fill(s.data, s.raw[:size])
	d.encoding.Convert(buf, s.info.Format, s.raw[:n-n%d.stride()], d.stride())
	return n, err
}

var nativeEncodings = map[radio.Format]iqfile.Encoding{radio.CI8: iqfile.CI8, radio.CI16: iqfile.CI16, radio.CF32: iqfile.CF32}
