package recording

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/radio"
)

// This file makes the files that the tests read.

var ci8, cu8, ci16, cf32 = iqfile.CI8, iqfile.CU8, iqfile.CI16, iqfile.CF32

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// noise returns I and Q values of the given deviation, clipped at full scale.
func noise(samples int, deviation float64) []float64 {
	random, values := rand.New(rand.NewPCG(1, 2)), make([]float64, 2*samples)
	for i := range values {
		values[i] = min(max(deviation*random.NormFloat64(), -1), 1)
	}
	return values
}

// signal is noise that every encoding holds exactly.
func signal() []float64 {
	values := noise(5000, 0.12)
	for i, v := range values {
		values[i] = math.Round(v*128) / 128
	}
	return values
}

func encode(values []float64, e iqfile.Encoding) (raw []byte) {
	for _, v := range values {
		scale := math.Ldexp(1, 8*e.Width-1)
		bits := uint64(int64(min(math.Round(v*scale), scale-1)))
		switch {
		case e.Kind == 'u':
			bits += uint64(scale)
		case e.Kind == 'f' && e.Width == 4:
			bits = uint64(math.Float32bits(float32(v)))
		case e.Kind == 'f':
			bits = math.Float64bits(v)
		}
		if e.BigEndian {
			raw = append(raw, binary.BigEndian.AppendUint64(nil, bits)[8-e.Width:]...)
		} else {
			raw = append(raw, binary.LittleEndian.AppendUint64(nil, bits)[:e.Width]...)
		}
	}
	return raw
}

const oneCapture = `{"core:sample_start": 0, "core:frequency": 2152680000}`

// meta returns metadata, with more global fields that each open with a comma.
func meta(datatype, more, captures string) []byte {
	return fmt.Appendf(nil, `{"global": {"core:datatype": %q, "core:sample_rate": 7680000, "core:version": "1.2.0"%s},
"captures": [%s], "annotations": []}`, datatype, more, captures)
}

func wav(tag, channels, bits, rate, statedSize int, chunks string, samples []byte) []byte {
	format := must(binary.Append(nil, binary.LittleEndian, []uint16{uint16(tag), uint16(channels), uint16(rate), uint16(rate >> 16), 0, 0, 0, uint16(bits)}))
	header := "RIFF\x00\x00\x00\x00WAVEfmt \x10\x00\x00\x00" + string(format) + chunks + "data"
	return append(binary.LittleEndian.AppendUint32([]byte(header), uint32(statedSize)), samples...)
}

type file struct {
	name    string
	content []byte
}

func tarOf(files ...file) []byte {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for _, f := range files {
		must(0, w.WriteHeader(&tar.Header{Name: f.name, Size: int64(len(f.content))}))
		must(w.Write(f.content))
	}
	must(0, w.Close())
	return out.Bytes()
}

func zipOf(files ...file) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, f := range files {
		must(must(w.Create(f.name)).Write(f.content))
	}
	must(0, w.Close())
	return out.Bytes()
}

func zstdOf(content []byte) []byte {
	return must(zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1))).EncodeAll(content, nil)
}

func gzipOf(content []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	must(w.Write(content))
	must(0, w.Close())
	return out.Bytes()
}

// write puts the files in a new folder, and returns the path of the first.
func write(t testing.TB, files ...file) string {
	dir := t.TempDir()
	for _, f := range files {
		must(0, os.WriteFile(filepath.Join(dir, f.name), f.content, 0o600))
	}
	return filepath.Join(dir, files[0].name)
}

// played is all that a source gave.
type played struct {
	info    radio.Info
	values  []float64
	starts  []int // the sample at which each of blocks begins
	blocks  []radio.Block
	notices []string
}

// play keeps the first block, and each that differs from the one before.
func play(t testing.TB, path string, options Options) (p played, err error) {
	source, err := Open(path, options)
	if err != nil {
		return p, err
	}
	defer func() { err = errors.Join(err, source.Close()) }()
	p.info = source.Info()
	e := nativeEncodings[p.info.Format]
	for buf := make([]byte, 4099); len(p.values) < 1<<20; {
		block, err := source.Read(t.Context(), buf)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return p, err
		}
		for _, notice := range block.Notices {
			p.notices = append(p.notices, notice.Code)
		}
		if len(p.blocks) == 0 || block.Lost > 0 || block.Break || block.Tuning != p.blocks[len(p.blocks)-1].Tuning {
			p.starts, p.blocks = append(p.starts, len(p.values)/2), append(p.blocks, block)
		}
		for i := range 2 * block.Samples {
			p.values = append(p.values, e.Value(buf[i*e.Width:]))
		}
	}
	return p, nil
}
