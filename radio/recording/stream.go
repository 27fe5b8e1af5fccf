package recording

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/klauspost/compress/zstd"
)

// A stream is a run of bytes that can be looked at before it is read.
type stream struct {
	reader io.Reader
	size   int64       // -1 if not known
	random io.ReaderAt // the same bytes, if they can be read in any order
	head   []byte      // peeked, and not yet read
	err    error       // met while peeking
}

// peek returns the next n bytes, or as many as there are.
func (s *stream) peek(n int) []byte {
	if have := len(s.head); have < n && s.err == nil {
		s.head = slices.Grow(s.head, n-have)[:n]
		got, err := fill(s.reader, s.head[have:])
		s.head, s.err = s.head[:have+got], err
	}
	return s.head[:min(n, len(s.head))]
}

func (s *stream) Read(buf []byte) (int, error) {
	if len(s.head) > 0 {
		n := copy(buf, s.head)
		s.head = s.head[n:]
		return n, nil
	}
	if s.err != nil {
		return 0, s.err
	}
	return s.reader.Read(buf)
}

// discard passes over n bytes, and returns how many there were.
func (s *stream) discard(n int64) (int64, error) {
	seeker, seeks := s.reader.(io.Seeker)
	held := int64(len(s.head))
	if !seeks || n <= held || s.err != nil {
		return io.CopyN(io.Discard, s, n)
	}
	at, err := seeker.Seek(0, io.SeekCurrent)
	if err != nil {
		return 0, err
	}
	s.head = nil
	step := max(min(n-held, s.size-at), 0)
	if _, err = seeker.Seek(step, io.SeekCurrent); err == nil && held+step < n {
		err = io.EOF
	}
	return held + step, err
}

// fill is io.ReadFull, but passes on the reader's own error: a decompressor's
// io.ErrUnexpectedEOF means that its file was cut short.
func fill(r io.Reader, buf []byte) (n int, err error) {
	for n < len(buf) && err == nil {
		var got int
		got, err = r.Read(buf[n:])
		n += got
	}
	return n, err
}

// without returns the stream less its last n bytes.
func (s *stream) without(n int64) *stream {
	switch {
	case n == 0:
		return s
	case s.size >= 0:
		size := max(s.size-n, 0)
		return &stream{reader: io.LimitReader(s, size), size: size}
	}
	return &stream{reader: holdBack{bufio.NewReaderSize(s, 2*int(n)+1<<16), int(n)}, size: -1}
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

// An input owns the files and decompressors behind a source.
type input struct {
	name    string
	paths   []string // of the files that were opened
	closers []func() error
	pipes   []*pipe
}

// closeFrom closes all but the first keep things that were opened.
func (in *input) closeFrom(keep int) (err error) {
	for _, closer := range slices.Backward(in.closers[keep:]) {
		err = errors.Join(err, closer())
	}
	in.closers = in.closers[:keep]
	return err
}

// A folder opens, and unpacks, the files beside a recording's metadata.
type folder func(name string) (*stream, error)

func (in *input) directory(dir string) folder {
	return func(name string) (*stream, error) {
		data, err := in.openFile(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		return in.unpacked(data)
	}
}

func (in *input) openFile(path string) (*stream, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrPermission) {
		return nil, fmt.Errorf("no permission to read %q; check its owner and mode", filepath.Base(path))
	}
	if err != nil {
		return nil, err
	}
	in.paths, in.closers = append(in.paths, path), append(in.closers, file.Close)
	return in.adopt(file)
}

func (in *input) adopt(file *os.File) (*stream, error) {
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder; name a recording in it")
	case info.Mode().IsRegular():
		return &stream{reader: file, size: info.Size(), random: file}, nil
	}
	p := newPipe(file)
	in.pipes = append(in.pipes, p)
	return &stream{reader: p, size: -1}, nil
}

// unpacked goes by content, not by name, so that it serves standard input too.
func (in *input) unpacked(data *stream) (*stream, error) {
	head := data.peek(6)
	const skippableFrame = "\x50\x2a\x4d\x18" // pzstd opens with one
	switch {
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")), bytes.HasPrefix(head, []byte(skippableFrame)):
		decoder, err := zstd.NewReader(data, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return nil, err
		}
		in.closers = append(in.closers, decoder.IOReadCloser().Close)
		return &stream{reader: decoder, size: -1}, nil
	case bytes.HasPrefix(head, []byte("\x1f\x8b\x08")):
		decoder, err := gzip.NewReader(data)
		if err != nil {
			return nil, unreadable(err)
		}
		return &stream{reader: decoder, size: -1}, nil
	case bytes.Equal(head, []byte("\xfd7zXZ\x00")):
		return nil, errors.New("it is packed with xz, which pwsrx does not read; unpack it with `xz -d`")
	}
	return data, nil
}

// unreadable explains an error that came from a file or its decompressor.
func unreadable(err error) error {
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return fmt.Errorf("its zstd window is over the limit of %d MiB; unpack it with `zstd -d --long=31`", maxZstdWindow>>20)
	}
	return fmt.Errorf("it is damaged or cannot be read (%w); copy it again from its source", err)
}
