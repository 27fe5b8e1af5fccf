package recording

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/radio"
)

var (
	n66Options = Options{RateHz: n66.RateHz, CentreHz: n66.CentreHz}
	f64be      = iqfile.Encoding{Kind: 'f', Width: 8, BigEndian: true}
)

// wantEverywhere reads content from a file, packed, and from a pipe.
func wantEverywhere(t *testing.T, content []byte, options Options) {
	t.Helper()
	wantSignal(t, write(t, file{"a", content}), options)
	wantSignal(t, write(t, file{"a.zst", zstdOf(content)}), options)
	w := pipeToStdin(t)
	go func() { _, _ = w.Write(content); w.Close() }()
	wantSignal(t, "-", options)
}

func TestRecordersWithTimes(t *testing.T) {
	shorts := encode(signal(), ci16)
	xml := `<?xml version="1.0" encoding="UTF-16"?><SDR-XML-Root><Definition UTC="01-12-2026 10:15:00" RadioCenterFreq="2152680000"/></SDR-XML-Root>`
	console := chunk("auxi", must(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().Bytes([]byte(xml+"\x00"))))
	auxi := chunk("auxi", must(binary.Append(nil, binary.LittleEndian, [34]uint16{2026, 12, 2, 1, 10, 15, 0, 0, 16: 0x4a40, 0x804f})))
	ds64 := chunk("ds64", must(binary.Append(nil, binary.LittleEndian, []int64{0, int64(len(shorts)), 0})))
	for name, content := range map[string][]byte{
		"SDRangel, in seconds": sdriq(16, quarterPast.Unix(), shorts),
		"SDRangel, 24 bits":    sdriq(24, quarterPast.UnixMilli(), encode(scaled(signal(), 1.0/256), iqfile.Encoding{Kind: 'i', Width: 4})),
		"SDR Console":          slices.Concat([]byte("RF64"), wav(1, 2, 16, 7680000, -1, ds64+console, shorts)[4:], []byte(chunk("LIST", shorts[:40]))),
		"HDSDR":                wav(1, 2, 16, 7680000, len(shorts), auxi, shorts),
		"a wrong length":       wav(1, 2, 16, 7680000, 0, auxi, shorts),
	} {
		t.Run(name, func(t *testing.T) {
			wantEverywhere(t, content, Options{})
			if start := must(play(t, write(t, file{"a", content}), Options{})).info.Start; start != quarterPast {
				t.Errorf("starts at %v", start)
			}
		})
	}
	wantSignal(t, write(t, file{"a.wav", append(wav(1, 2, 16, 7680000, len(shorts), "", shorts), auxi...)}), Options{})
	wantSignal(t, write(t, file{"a.zip", zipOf(file{"x/", nil}, file{"x/notes.txt", nil}, file{"x/a.sdriq", sdriq(16, 0, shorts)})}), Options{})
	badCRC := sdriq(16, 0, shorts)
	badCRC[5]++
	wantSignal(t, write(t, file{"a.sdriq", badCRC}), n66Options)
}

func TestArraysInEveryLayout(t *testing.T) {
	i, q := parts(signal())
	planar := slices.Concat(i, q)
	var swapped []byte
	for n := range i {
		swapped = append(append(swapped, 1), encode([]float64{q[n], i[n]}, ci16)...)
	}
	for name, content := range map[string][]byte{
		"complex64":      npy("'<c8'", "False", "5000,", encode(signal(), cf32)),
		"big-endian":     npy("'>c16'", "False", "1, 5000", encode(signal(), f64be)),
		"N×2":            npy("'<i2'", "False", "5000L, 2L", encode(signal(), ci16)),
		"2×N":            npy("'|u1'", "False", "2, 5000", encode(planar, cu8)),
		"Fortran":        npy("'<f4'", "True", "5000, 2", encode(planar, cf32)),
		"interleaved":    npy("'|i1'", "False", "10000,", encode(signal(), ci8)),
		"fields":         npy("[('ok', '|b1'), ('Q', '<i2'), ('I', '<i2')]", "False", "5000,", swapped),
		"two channels":   npy("'<c8'", "False", "2, 5000", encode(slices.Concat(signal(), planar), cf32)),
		"MAT big-endian": big.file(big.doubles("x", 1, 5000, big.element(9, encode(i, f64be)), big.element(9, encode(q, f64be)))),
		"MAT N×2":        little.file(little.doubles("t", 1, 5000, little.element(7, encode(i, cf32))), little.doubles("x", 5000, 2, little.element(7, encode(planar, cf32)))),
	} {
		t.Run(name, func(t *testing.T) { wantEverywhere(t, content, n66Options) })
	}
}

func TestAnyScaleIsBroughtNearOne(t *testing.T) {
	i, q := parts(signal())
	for name, content := range map[string][]byte{
		"small int64":    npy("'<i8'", "False", "5000, 2", encode(scaled(signal(), 0x1p-56), iqfile.Encoding{Kind: 'i', Width: 8})),
		"far too small":  npy("'>c16'", "False", "5000,", encode(scaled(signal(), 0x1p-200), f64be)),
		"MAT narrowed":   little.file(little.compressed(little.doubles("x", 5000, 1, little.element(1, encode(i, ci8)), little.element(3, encode(scaled(q, 1.0/256), ci16))))),
		"counts as text": []byte("I,Q\n" + rows("%.0[1]f,%.0[2]f\n", 1<<31)),
	} {
		p := must(play(t, write(t, file{"a", content}), n66Options))
		if !slices.Equal(p.values, signal()) && !slices.Equal(p.values, scaled(signal(), 2)) {
			t.Errorf("%s gives %v", name, p.values[:4])
		}
	}
}

// testdata/make.py says what these files hold.
func TestFilesFromTheRealPrograms(t *testing.T) {
	var ramp []float64
	for k := range 40 {
		ramp = append(ramp, float64(k)/64, -float64(k)/64)
	}
	for _, path := range must(filepath.Glob("testdata/[gnos]*.*")) {
		p, err := play(t, path, Options{})
		if err != nil || !slices.Equal(p.values, ramp) || p.blocks[0].Tuning != (radio.Tuning{CentreHz: n66.CentreHz, RateHz: 1e6}) || p.notices != nil {
			t.Fatalf("%s: %+v, %v", path, p, err)
		}
		var got []string
		for i, b := range p.blocks[1:] {
			got = append(got, fmt.Sprint(p.starts[i+1], b.Tuning.CentreHz/1e6, b.Lost, b.Break, b.Time.Sub(quarterPast)))
		}
		want, start := []string{"20 2152.68 100 false 120µs", "30 806 0 true 130µs"}, quarterPast
		if !strings.Contains(path, "gnuradio.") && !strings.Contains(path, "detached") {
			want, start = nil, time.Time{}
		}
		if !slices.Equal(got, want) || p.info.Start != start {
			t.Errorf("%s: from %v got %q, want %q", path, p.info.Start, got, want)
		}
	}
}

func TestAFileCutShortGivesItsWholeSamples(t *testing.T) {
	i, q := parts(signal())
	gnuRadio := must(os.ReadFile("testdata/gnuradio-shorts.dat"))
	for want, content := range map[int][]byte{
		38:   gnuRadio[:len(gnuRadio)-8],
		32:   gnuRadio[:len(gnuRadio)-100],
		3000: npy("'<c8'", "False", "5000,", encode(signal()[:6000], cf32)),
		1000: npy("'<f4'", "False", "2, 5000", encode(slices.Concat(i, q[:1000]), cf32)),
		2000: little.file(little.doubles("x", 1, 5000, little.element(7, encode(i, cf32)), append(little.words(7, 20000), encode(q[:2000], cf32)...))),
	} {
		p, err := play(t, write(t, file{"a", content}), n66Options)
		if err != nil || len(p.values) != 2*want || !slices.Equal(p.notices, []string{"file-cut-short"}) {
			t.Errorf("got %d values, %v and %v; want %d samples", len(p.values), p.notices, err, want)
		}
	}
}

func TestAKilledGNURadioLeavesItsLastLengthAtZero(t *testing.T) {
	content := must(os.ReadFile("testdata/gnuradio-shorts.dat"))
	clear(content[bytes.LastIndex(content, []byte("bytes"))+6:][:8])
	if p := must(play(t, write(t, file{"a", content}), Options{})); len(p.values) != 80 || p.notices != nil {
		t.Errorf("got %d values and %v", len(p.values), p.notices)
	}
}

func TestSkipInAnArrayLandsOnTheSameSample(t *testing.T) {
	i, q := parts(noise(200_000, 1000))
	whole := npy("'<f4'", "False", "2, 200000", encode(slices.Concat(i, q), cf32))
	for rest, content := range map[int][]byte{49_998: whole, 48_998: whole[:len(whole)-4000]} {
		path, buf := write(t, file{"a", content}), make([]byte, 8)
		values, source := must(play(t, path, n66Options)).values, must(Open(path, n66Options))
		defer source.Close()
		must(source.(iqfile.Skipper).Skip(t.Context(), 150_001))
		must(source.Read(t.Context(), buf))
		if last := must(source.(iqfile.Skipper).Skip(t.Context(), 1e6)); !slices.Equal(buf, encode(values[300_002:][:2], cf32)) || last.Samples != rest {
			t.Errorf("read %x, and then skipped %d", buf, last.Samples)
		}
	}
}

func TestHugeArraysTakeLittleMemory(t *testing.T) {
	zeros := make([]byte, 8<<20)
	for name, content := range map[string][]byte{
		"claimed": npy("'<c8'", "False", "1000000000000,", encode(signal(), cf32)),
		"packed":  little.file(little.compressed(little.doubles("x", 1, len(zeros), little.element(1, append(encode(signal(), ci8), zeros[10000:]...)), little.element(1, zeros)))),
	} {
		var before, after runtime.MemStats
		path, buf := write(t, file{"a", content}), make([]byte, 1<<12)
		runtime.ReadMemStats(&before)
		source := must(Open(path, n66Options))
		must(source.Read(t.Context(), buf))
		must(source.(iqfile.Skipper).Skip(t.Context(), 1<<20))
		runtime.ReadMemStats(&after)
		if source.Close(); after.TotalAlloc-before.TotalAlloc > 6e6 {
			t.Errorf("%s takes %d bytes", name, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestNoHeaderIsReadAsSamples(t *testing.T) {
	samples := encode(signal(), ci8)
	opening := func(signature string) file { return file{"a.bin", append([]byte(signature), samples...)} }
	realFloats := bytes.Replace(must(os.ReadFile("testdata/gnuradio.dat")), []byte("cplx\x00"), []byte("cplx\x01"), 1)
	for want, f := range map[string]file{
		"h5py":              opening("\x89HDF\r\n\x1a\n"),
		"version 7.3":       opening(fmt.Sprintf("%-512s\x89HDF\r\n\x1a\n", "MATLAB 7.3 MAT-file")),
		"pickle":            opening("\x80\x04\x95\x8c\x15numpy.core"),
		"MIDAS BLUE":        opening("BLUEEEEIEEEI"),
		"packet capture":    opening("\xd4\xc3\xb2\xa1"),
		"VITA 49":           {"a.vrt", samples},
		"iq.tar":            {"a.iq.tar", tarOf(file{"a.xml", nil}, file{"a.complex.1ch.float32", samples})},
		"packed twice":      {"a.gz", gzipOf(zstdOf(samples))},
		"named as a NumPy":  {"a.npy", npy("'|i1'", "False", fmt.Sprintf("%-60s", "5000, 2"), samples)[1:]},
		"fails the CRC":     {"a.sdriq", samples},
		"headers alone":     {"a.dat.hdr", realFloats},
		"samples are real":  {"a.dat", bytes.Replace(realFloats, []byte("size\x03\x00\x00\x00\x08"), []byte("size\x03\x00\x00\x00\x04"), 1)},
		`but "|O"`:          {"a.npy", npy("'|O'", "False", "5,", samples)},
		"10×2×500 real":     {"a.npy", npy("'|i1'", "False", "10, 2, 500", samples)},
		"header is damaged": {"a.npy", npy("'|i1'", "False", "9999999999, 9999999999", samples)},
		"do not fit":        {"a.mat", little.file(little.doubles("x", 1<<30, 1, little.element(1, samples)))},
	} {
		if _, err := play(t, write(t, f), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The first release read these, as bare samples and by the number before "Msps".
func TestMisleadingNamesOpenWithANotice(t *testing.T) {
	for name, c := range map[string]struct {
		options Options
		rateHz  float64
		notices string
	}{
		"8Msps.txt":         {Options{}, 8e6, "file-format-guessed file-format-guessed"},
		"8Msps.npy":         {Options{}, 8e6, "file-format-guessed file-format-guessed"},
		"8Msps.csv":         {Options{Format: "ci8"}, 8e6, ""},
		"take_12_5Msps.cs8": {Options{}, 5e6, "file-rate"},
		"take_2_25Msps.cs8": {Options{RateHz: 2.25e6}, 2.25e6, ""},
	} {
		p, err := play(t, write(t, file{name, encode(signal(), ci8)}), c.options)
		if err != nil || !slices.Equal(p.values, signal()) || p.blocks[0].Tuning.RateHz != c.rateHz || strings.Join(p.notices, " ") != c.notices {
			t.Errorf("%s: blocks %+v, notices %v, error %v", name, p.blocks, p.notices, err)
		}
	}
}

func TestAnUnknownHeaderOfTextIsNamed(t *testing.T) {
	header := strings.Repeat("<setting>1</setting>", 10)
	p, err := play(t, write(t, file{"a.cs8", append([]byte(header), encode(signal(), ci8)...)}), n66Options)
	if err != nil || !slices.Equal(p.notices, []string{"file-format-guessed"}) {
		t.Errorf("notices %v, error %v", p.notices, err)
	}
}
