package recording

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/iqfile"
)

func inMemory(content []byte) *iqfile.Stream {
	reader := bytes.NewReader(content)
	return &iqfile.Stream{Reader: reader, Size: reader.Size(), Random: reader}
}

// playAny asks that whatever is accepted gives blocks that a receiver can trust.
func playAny(t *testing.T, find func(*input) ([]*dataset, error)) {
	s := new(source)
	defer s.Close()
	datasets, err := find(&s.input)
	if err != nil || s.start(datasets, Options{}) != nil {
		return
	}
	if s.info.Format.Size() == 0 || !(s.info.Seconds >= 0) || math.IsInf(s.info.Seconds, 0) {
		t.Fatalf("info %+v", s.info)
	}
	buf := make([]byte, 1001)
	for range 100 {
		b, err := s.Read(t.Context(), buf)
		if err != nil {
			if errors.Is(err, io.EOF) && b.Samples != 0 {
				t.Fatal("samples came with io.EOF")
			}
			return
		}
		sound := b.Samples*s.info.Format.Size() <= len(buf) && (b.Samples > 0 || len(b.Notices) > 0) &&
			b.Tuning.RateHz >= minRateHz && b.Tuning.RateHz <= maxRateHz && b.Tuning.CentreHz >= 0 && b.Tuning.CentreHz <= maxCentreHz &&
			b.Lost >= 0 && !math.IsNaN(b.GainDB) && !math.IsInf(b.GainDB, 0)
		if !sound {
			t.Fatalf("block %+v", b)
		}
	}
}

func FuzzSigMF(f *testing.F) {
	f.Add(meta("ci8", "", oneCapture))
	f.Add(meta("cf64_be", `, "core:offset": 5, "core:trailing_bytes": "3", "core:num_channels": 2, "pwsrx:samples": 7, /**/`,
		`{"core:sample_start": 5, "core:header_bytes": 2, "core:datetime": "2026-12-01T10:15:00Z", "pwsrx:gain_db": -3},
		{"core:sample_start": 9, "core:global_index": 99, "pwsrx:break": true}, {"core:sample_start": 9, "core:datetime": "2026-12-01T10:15:09Z"}`))
	f.Add([]byte("\xff\xfe{\x00}\x00"))
	samples := encode(noise(300, 0.1), ci8)
	f.Fuzz(func(t *testing.T, text []byte) {
		playAny(t, func(*input) ([]*dataset, error) {
			d, err := readSigMF(func(name string) (*iqfile.Stream, error) {
				if content, found := map[string][]byte{"a.sigmf-meta": text, "a.sigmf-data": samples}[name]; found {
					return inMemory(content), nil
				}
				return nil, fs.ErrNotExist
			}, "a.sigmf-meta")
			return []*dataset{d}, err
		})
	})
}

func fuzzContent(f *testing.F, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed, "a_2152680kHz_2Msps.cu8")
	}
	f.Fuzz(func(t *testing.T, content []byte, name string) {
		playAny(t, func(in *input) ([]*dataset, error) {
			return in.byContent(iqfile.File{Name: name, Data: inMemory(content)})
		})
	})
}

func FuzzWAV(f *testing.F) {
	samples := encode(noise(20, 0.1), ci16)
	fuzzContent(f, wav(1, 2, 16, 7680000, 60, "auxi\x24\x00\x00\x00"+string(samples[:36]), samples), wav(3, 2, 32, 0, 0, "", samples),
		wav(1, 4, 16, 7680000, 8, "", []byte("12345678"+chunk("auxi", []byte(`<a RadioCenterFreq="1" UTCSeconds="2"/>`)))))
}

func testdata(pattern string) (contents [][]byte) {
	for _, path := range must(filepath.Glob(filepath.Join("testdata", pattern))) {
		contents = append(contents, must(os.ReadFile(path)))
	}
	return contents
}

func FuzzSDRangel(f *testing.F) {
	fuzzContent(f, sdriq(16, 1796120100, make([]byte, 40)), sdriq(24, 1796120100000, make([]byte, 40)))
}

func FuzzGNURadio(f *testing.F) {
	for _, content := range testdata("gnuradio*") {
		f.Add(content, true)
		f.Add(content, false)
	}
	f.Fuzz(func(t *testing.T, content []byte, detached bool) {
		file := iqfile.File{Data: inMemory(content)}
		if detached {
			file.Headers = inMemory(content)
		}
		playAny(t, func(in *input) ([]*dataset, error) { return in.byContent(file) })
	})
}

func FuzzNumPy(f *testing.F) {
	samples := encode(noise(20, 0.1), cf32)
	fuzzContent(f, append(testdata("*.npz"), npy("'<c8'", "False", "20,", samples), npy("'>f2'", "True", "40, 2", samples),
		npy("[('t', '<M8[ns]'), ('re', '<u4'), ('im', '<i2', (2,))]", "False", "2, 5", samples))...)
}

func FuzzMAT(f *testing.F) { fuzzContent(f, testdata("*.mat")...) }

func FuzzText(f *testing.F) {
	fuzzContent(f, []byte("# fs=2e6\nt (us);I;Q\r\n"+rows("%[3]d;%[1]g;%[2]g\r\n", 1)[:500]), []byte("0\n(1+2j)\n3 - 4i\n"), []byte("-0,5,1,05\n\"1,234\",(5)\n"),
		[]byte("\xff\xfe1\x00\t\x002\x00\n\x00"))
}

func FuzzLongLinesOfText(f *testing.F) {
	f.Add("0.12345678901234567, ", "\n", "(1+2j) ")
	f.Fuzz(func(t *testing.T, first, between, second string) {
		long := func(item string) string { return strings.Repeat(item, 33_000/max(len(item), 1)) }
		file := iqfile.File{Name: "2Msps", Data: inMemory([]byte(long(first) + between + long(second)))}
		playAny(t, func(in *input) ([]*dataset, error) { return in.byContent(file) })
	})
}

func FuzzArchive(f *testing.F) {
	files := []file{{"a.sigmf-data", encode(noise(20, 0.1), ci8)}, {"a.sigmf-meta", meta("ci8", "", oneCapture)}}
	fuzzContent(f, tarOf(files...), zipOf(files...), zstdOf(files[0].content))
}
