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

// isMacOSNote recognises the ._NAME that macOS adds for each file.
func isMacOSNote(name string) bool { return strings.HasPrefix(path.Base(name), "._") }

// members opens the files of an archive, by path. Nothing is extracted under its own name.
type members map[string]func() (*iqfile.Stream, error)

var errManyEntries = fmt.Errorf("the archive has over %d entries, which is the limit; unpack it, and name one recording", maxArchiveEntries)

// readArchive returns the recordings of a SigMF archive, in the order of their names.
func (in *input) readArchive(file iqfile.File) ([]*dataset, error) {
	data, list := file.Data, listTar
	if isZip(data.Peek(4)) {
		list = listZip
	}
	if data.Random == nil {
		// An archive's samples usually come before the metadata that explains them.
		var err error
		if data, err = in.spool(data); err != nil {
			return nil, err
		}
	}
	files, err := list(io.NewSectionReader(data.Random, 0, data.Size))
	if err != nil {
		return nil, err
	}
	var datasets []*dataset
	captures := 0
	for _, name := range slices.Sorted(maps.Keys(files)) {
		dir, base := path.Split(name)
		if _, isMeta := iqfile.CutExtension(base, metaExtension); !isMeta || isMacOSNote(name) {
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
		return in.readOtherArchive(files, file.Name)
	}
	return datasets, nil
}

// readOtherArchive reads an archive that is not SigMF's: NumPy's .npz, or one recording that was packed to be sent.
func (in *input) readOtherArchive(files members, archiveName string) ([]*dataset, error) {
	maps.DeleteFunc(files, func(name string, _ func() (*iqfile.Stream, error)) bool { return isMacOSNote(name) })
	names := slices.Sorted(maps.Keys(files))
	if err := iqfile.RefuseArchive(names); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(names, func(name string) bool { return path.Ext(name) != ".npy" }) && len(names) > 1 {
		header, err := iqfile.ReadNPZ(archiveName, files)
		if err != nil {
			return nil, err
		}
		return []*dataset{newDataset(header)}, nil
	}
	if len(names) > 1 {
		names = slices.DeleteFunc(names, func(name string) bool { return !iqfile.NamesSamples(name) })
	}
	if len(names) != 1 || strings.Contains(names[0], dataExtension) {
		return nil, errors.New("the archive holds no .sigmf-meta file, and no one other recording; unpack it, and name the file of samples")
	}
	open := in.archiveFolder(files, "")
	data, err := open(names[0])
	if err != nil {
		return nil, err
	}
	if head := data.Peek(512); isTar(head) || isZip(head) {
		return nil, errors.New("the archive holds another archive; unpack it, and name that")
	}
	file := iqfile.File{Name: path.Base(names[0]), Data: data}
	if strings.HasSuffix(archiveName, ".npz") {
		file.Name = archiveName // which is the one that may tell the rate
	}
	if file.Headers, err = open(names[0] + headerExtension); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return in.readHeader(file)
}

func (in *input) archiveFolder(files members, dir string) folder {
	return func(name string) (*iqfile.Stream, error) {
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
		if iqfile.IsEnd(err) { // one that is cut short gives what it has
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
		size := max(min(header.Size, archive.Size()-start), 0)
		files[path.Clean(header.Name)] = func() (*iqfile.Stream, error) {
			return iqfile.Section(archive, start, size), nil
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
		files[path.Clean(strings.ReplaceAll(file.Name, `\`, "/"))] = func() (*iqfile.Stream, error) {
			content, err := file.Open() // holds no descriptor of its own
			return &iqfile.Stream{Reader: content, Size: int64(min(file.UncompressedSize64, 1<<62))}, err
		}
	}
	return files, nil
}

// spool copies data to a temporary file.
func (in *input) spool(data *iqfile.Stream) (*iqfile.Stream, error) {
	file, err := os.CreateTemp("", "pwsrx-spool-")
	if err != nil {
		return nil, fmt.Errorf("no temporary file to copy it to (%w); unpack it to a file, or set TMPDIR", err)
	}
	if os.Remove(file.Name()) != nil { // Windows removes no open file
		in.closers = append(in.closers, func() error { return os.Remove(file.Name()) })
	}
	in.closers = append(in.closers, file.Close)
	size, err := io.CopyN(file, data, maxSpoolBytes+1)
	if err == nil {
		return nil, fmt.Errorf("such a file may hold at most %d GiB if it is packed or piped; unpack it to a file, and name that", maxSpoolBytes>>30)
	}
	if failed, is := errors.AsType[*fs.PathError](err); is && failed.Path == file.Name() {
		return nil, fmt.Errorf("no room for a temporary copy (%w); unpack it to a file, or set TMPDIR", err)
	}
	if !iqfile.IsEnd(err) {
		return nil, unreadable(err)
	}
	return iqfile.Section(file, 0, size), nil
}
