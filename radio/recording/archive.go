package recording

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/internal/iqfile"
)

func isTar(head []byte) bool { return len(head) >= 262 && string(head[257:262]) == "ustar" }

func isZip(head []byte) bool { return bytes.HasPrefix(head, []byte("PK\x03\x04")) }

// members opens the files of an archive, by path. Nothing is extracted under its own name.
type members map[string]func() (*stream, error)

var errManyEntries = fmt.Errorf("the archive has over %d entries, which is the limit; unpack it, and name one recording", maxArchiveEntries)

// readArchive returns the recordings of a SigMF archive, in the order of their names.
func (in *input) readArchive(data *stream) ([]*dataset, error) {
	list := listTar
	if isZip(data.peek(4)) {
		list = listZip
	}
	if data.random == nil {
		// An archive's samples usually come before the metadata that explains them.
		var err error
		if data, err = in.spool(data); err != nil {
			return nil, err
		}
	}
	files, err := list(io.NewSectionReader(data.random, 0, data.size))
	if err != nil {
		return nil, err
	}
	var datasets []*dataset
	captures := 0
	for _, name := range slices.Sorted(maps.Keys(files)) {
		dir, base := path.Split(name)
		if _, isMeta := iqfile.CutExtension(base, metaExtension); !isMeta || strings.HasPrefix(base, "._") { // macOS adds ._NAME
			continue
		}
		kept := len(in.closers)
		d, err := readSigMF(in.archiveFolder(files, dir), base)
		if err := errors.Join(err, in.closeFrom(kept)); err != nil {
			return nil, fmt.Errorf("%.200q: %w", name, err)
		}
		if captures += len(d.captures); len(datasets) == maxRecordings || captures > maxCaptures+maxRecordings {
			return nil, fmt.Errorf("the archive is over the limit of %d recordings or %d captures; unpack it, and name one recording", maxRecordings, maxCaptures)
		}
		if datasets = append(datasets, d); len(datasets) > 1 {
			d.sigMF = nil // only that of a lone recording is used, and each may be large
		}
	}
	if len(datasets) == 0 {
		return nil, errors.New("the archive holds no .sigmf-meta file; unpack it, and name the file of samples")
	}
	return datasets, nil
}

func (in *input) archiveFolder(files members, dir string) folder {
	return func(name string) (*stream, error) {
		open, found := files[dir+name]
		if !found {
			return nil, fs.ErrNotExist
		}
		data, err := open()
		if err != nil {
			return nil, unreadable(err)
		}
		return in.unpacked(data)
	}
}

func listTar(archive *io.SectionReader) (members, error) {
	files := members{}
	reader := tar.NewReader(archive)
	for range maxArchiveEntries + 1 {
		header, err := reader.Next()
		if isEnd(err) { // one that is cut short gives what it has
			return files, nil
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) {
			return nil, unreadable(err)
		}
		if header.Typeflag == tar.TypeGNUSparse || header.PAXRecords["GNU.sparse.major"] != "" || header.PAXRecords["GNU.sparse.size"] != "" {
			return nil, errors.New("the archive holds a sparse file; unpack it with `tar xf`, and name the .sigmf-meta file")
		}
		if header.Typeflag != tar.TypeReg {
			continue
		}
		start, err := archive.Seek(0, io.SeekCurrent)
		if err != nil {
			return nil, err
		}
		size := min(header.Size, archive.Size()-start)
		files[path.Clean(header.Name)] = func() (*stream, error) {
			return &stream{reader: io.NewSectionReader(archive, start, size), size: size}, nil
		}
	}
	return nil, errManyEntries
}

// A zipGuard stops zip.NewReader, which takes memory for every entry that a
// directory holds or claims, before they can be counted.
type zipGuard struct {
	io.ReaderAt
	listed bool
	read   int
}

func (g *zipGuard) ReadAt(buf []byte, offset int64) (int, error) {
	const (
		maxDirectoryBytes      = 512 * maxArchiveEntries
		end64Bytes, end64Count = 56, 32 // the zip64 end record, and the place of its count
	)
	n, err := g.ReaderAt.ReadAt(buf, offset)
	if g.listed {
		return n, err
	}
	isEnd64 := n == end64Bytes && bytes.HasPrefix(buf, []byte("PK\x06\x06"))
	if g.read += n; g.read > maxDirectoryBytes || isEnd64 && binary.LittleEndian.Uint64(buf[end64Count:]) > maxArchiveEntries {
		return 0, errManyEntries
	}
	return n, err
}

func listZip(archive *io.SectionReader) (members, error) {
	guard := &zipGuard{ReaderAt: archive}
	reader, err := zip.NewReader(guard, archive.Size())
	guard.listed = true
	if errors.Is(err, errManyEntries) {
		return nil, errManyEntries
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, unreadable(err)
	}
	if len(reader.File) > maxArchiveEntries {
		return nil, errManyEntries
	}
	files := members{}
	for _, file := range reader.File {
		files[path.Clean(strings.ReplaceAll(file.Name, `\`, "/"))] = func() (*stream, error) {
			content, err := file.Open() // holds no descriptor of its own
			return &stream{reader: content, size: int64(min(file.UncompressedSize64, 1<<62))}, err
		}
	}
	return files, nil
}

// spool copies data to a temporary file.
func (in *input) spool(data *stream) (*stream, error) {
	file, err := os.CreateTemp("", "pwsrx-archive-")
	if err != nil {
		return nil, fmt.Errorf("no temporary file for the archive (%w); unpack it yourself", err)
	}
	if os.Remove(file.Name()) != nil { // Windows removes no open file
		in.closers = append(in.closers, func() error { return os.Remove(file.Name()) })
	}
	in.closers = append(in.closers, file.Close)
	size, err := io.CopyN(file, data, maxSpoolBytes+1)
	if err == nil {
		return nil, fmt.Errorf("a packed or piped archive may hold at most %d GiB; unpack it, and name the .sigmf-meta file", maxSpoolBytes>>30)
	}
	if failed, is := errors.AsType[*fs.PathError](err); is && failed.Path == file.Name() {
		return nil, fmt.Errorf("no room for a temporary copy of the archive (%w); unpack it yourself, or set TMPDIR", err)
	}
	if !isEnd(err) {
		return nil, unreadable(err)
	}
	return &stream{size: size, random: file}, nil
}
