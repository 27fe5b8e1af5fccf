package recording

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/klauspost/compress/zstd"

	"github.com/pwsrx/pwsrx/internal/iqfile"
)

// An input owns the files and decompressors behind a source.
type input struct {
	name        string
	formatGiven bool     // by the user
	paths       []string // of the files that were opened
	closers     []func() error
	pipes       []*pipe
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
type folder func(name string) (*iqfile.Stream, error)

func (in *input) directory(dir string) folder {
	return func(name string) (*iqfile.Stream, error) {
		data, err := in.openFile(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		return in.unpacked(data)
	}
}

func (in *input) openFile(path string) (*iqfile.Stream, error) {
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

func (in *input) adopt(file *os.File) (*iqfile.Stream, error) {
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder; name a recording in it")
	case info.Mode().IsRegular():
		return &iqfile.Stream{Reader: file, Size: info.Size(), Random: file}, nil
	}
	p := newPipe(file)
	in.pipes = append(in.pipes, p)
	return &iqfile.Stream{Reader: p, Size: -1}, nil
}

// unpacked goes by content, not by name, so that it serves standard input too.
func (in *input) unpacked(data *iqfile.Stream) (*iqfile.Stream, error) {
	head := data.Peek(10)
	const skippableFrame = "\x50\x2a\x4d\x18" // pzstd opens with one
	switch {
	case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")), bytes.HasPrefix(head, []byte(skippableFrame)):
		decoder, err := zstd.NewReader(data, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return nil, err
		}
		in.closers = append(in.closers, decoder.IOReadCloser().Close)
		return &iqfile.Stream{Reader: decoder, Size: -1}, nil
	case bytes.HasPrefix(head, []byte("\x1f\x8b\x08")):
		decoder, err := gzip.NewReader(data)
		if err != nil {
			return nil, unreadable(err)
		}
		return &iqfile.Stream{Reader: decoder, Size: -1}, nil
	case bytes.HasPrefix(head, []byte("BZh")) && bytes.HasSuffix(head, []byte("1AY&SY")):
		return &iqfile.Stream{Reader: bzip2.NewReader(data), Size: -1}, nil
	case bytes.HasPrefix(head, []byte("\xfd7zXZ\x00")):
		return nil, errors.New("it is packed with xz, which pwsrx does not read; unpack it with `xz -d`")
	}
	return data, nil
}

// unreadable explains an error that came from a file or its decompressor.
func unreadable(err error) error {
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return fmt.Errorf("its zstd window is over the limit of %d MiB; unpack it with `zstd -d --long=31`", maxZstdWindow>>20)
	}
	if errors.As(err, new(iqfile.ContentError)) {
		return err
	}
	return fmt.Errorf("it is damaged or cannot be read (%w); copy it again from its source", err)
}
