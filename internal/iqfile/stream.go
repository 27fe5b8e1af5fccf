package iqfile

import (
	"bufio"
	"errors"
	"io"
	"slices"
)

// A Stream is a run of bytes that can be looked at before it is read.
type Stream struct {
	Reader io.Reader
	Size   int64       // -1 if not known
	Random io.ReaderAt // the same bytes, if they can be read in any order
	Err    error       // met while peeking
	head   []byte      // peeked, and not yet read
}

// Section returns a stream of a part of a file.
func Section(file io.ReaderAt, start, size int64) *Stream {
	section := io.NewSectionReader(file, start, size)
	return &Stream{Reader: section, Size: size, Random: section}
}

// Peek returns the next n bytes, or as many as there are.
func (s *Stream) Peek(n int) []byte {
	if have := len(s.head); have < n && s.Err == nil {
		s.head = slices.Grow(s.head, n-have)[:n]
		got, err := Fill(s.Reader, s.head[have:])
		s.head, s.Err = s.head[:have+got], err
	}
	return s.head[:min(n, len(s.head))]
}

func (s *Stream) Read(buf []byte) (int, error) {
	if len(s.head) > 0 {
		n := copy(buf, s.head)
		s.head = s.head[n:]
		return n, nil
	}
	if s.Err != nil {
		return 0, s.Err
	}
	return s.Reader.Read(buf)
}

// Discard passes over n bytes, and returns how many there were.
func (s *Stream) Discard(n int64) (int64, error) {
	held := int64(len(s.head))
	if n <= held {
		s.head = s.head[n:]
		return n, nil
	}
	if p, made := s.Reader.(*producer); made && s.Err == nil {
		s.head = nil
		rest, err := p.discard(n - held)
		return held + rest, err
	}
	seeker, seeks := s.Reader.(io.Seeker)
	if !seeks || s.Err != nil {
		return io.CopyN(io.Discard, s, n)
	}
	at, err := seeker.Seek(0, io.SeekCurrent)
	if err != nil {
		return 0, err
	}
	s.head = nil
	step := max(min(n-held, s.Size-at), 0)
	if _, err = seeker.Seek(step, io.SeekCurrent); err == nil && held+step < n {
		err = io.EOF
	}
	return held + step, err
}

// Fill is io.ReadFull, but passes on the reader's own error: a decompressor's
// io.ErrUnexpectedEOF means that its file was cut short.
func Fill(r io.Reader, buf []byte) (n int, err error) {
	for n < len(buf) && err == nil {
		var got int
		got, err = r.Read(buf[n:])
		n += got
	}
	return n, err
}

// IsEnd reports whether err is the end of a stream, whole or cut short.
func IsEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// after returns an unread stream less its first n bytes.
func (s *Stream) after(n int64) *Stream {
	if s.Random != nil {
		return Section(s.Random, n, max(s.Size-n, 0))
	}
	_, err := s.Discard(n)
	return &Stream{Reader: s, Size: max(s.Size-n, -1), Err: err}
}

// first returns the first n bytes of an unread stream. If there are fewer, it ends with io.ErrUnexpectedEOF.
func (s *Stream) first(n int64) *Stream {
	if s.Random != nil && n <= s.Size {
		return Section(s.Random, 0, n)
	}
	return &Stream{Reader: &exactly{s, n}, Size: n}
}

type exactly struct {
	from io.Reader
	left int64
}

func (e *exactly) Read(buf []byte) (int, error) {
	if e.left == 0 {
		return 0, io.EOF
	}
	n, err := e.from.Read(buf[:min(int64(len(buf)), e.left)])
	if e.left -= int64(n); errors.Is(err, io.EOF) && e.left > 0 {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// Without returns an unread stream less its last n bytes.
func (s *Stream) Without(n int64) *Stream {
	switch {
	case n == 0:
		return s
	case s.Size >= 0:
		return s.first(max(s.Size-n, 0))
	}
	return &Stream{Reader: holdBack{bufio.NewReaderSize(s, 2*int(n)+1<<16), int(n)}, Size: -1}
}

// holdBack gives all but the last bytes of a stream of unknown length.
type holdBack struct {
	*bufio.Reader
	held int
}

func (h holdBack) Read(buf []byte) (int, error) {
	if _, err := h.Peek(h.held + 1); err != nil {
		return 0, err
	}
	return h.Reader.Read(buf[:min(len(buf), h.Buffered()-h.held)])
}

// A producer is a reader of cf32 samples that are made a batch at a time.
type producer struct {
	// produce appends a batch to out. Its error counts after those bytes.
	produce func(out []byte) ([]byte, error)
	// skip, if not nil, passes over at most so many samples without making them.
	skip         func(samples int64) (int64, error)
	batch, ready []byte
	err          error
}

func (p *producer) discard(n int64) (int64, error) {
	done := min(n, int64(len(p.ready)))
	if p.ready = p.ready[done:]; p.skip != nil && p.err == nil {
		var samples int64
		samples, p.err = p.skip((n - done) / cf32Bytes)
		done += samples * cf32Bytes
	}
	rest, err := io.CopyN(io.Discard, p, n-done)
	return done + rest, err
}

func (p *producer) Read(buf []byte) (int, error) {
	for len(p.ready) == 0 {
		if p.err != nil {
			return 0, p.err
		}
		p.batch, p.err = p.produce(p.batch[:0])
		p.ready = p.batch
	}
	n := copy(buf, p.ready)
	p.ready = p.ready[n:]
	return n, nil
}
