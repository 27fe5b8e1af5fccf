package recording

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/radio"
)

var n66 = radio.Tuning{CentreHz: 2152.68e6, RateHz: 7.68e6}

func wantSignal(t *testing.T, path string, options Options) {
	t.Helper()
	p, err := play(t, path, options)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(p.values, signal()) || len(p.blocks) != 1 || p.blocks[0].Tuning != n66 || p.info.Origin != radio.Replay {
		t.Errorf("%d values of %+v in blocks %+v", len(p.values), p.info, p.blocks)
	}
}

func TestEveryComplexDatatype(t *testing.T) {
	datatypes := []string{"ci8", "cu8"}
	for _, name := range []string{"ci16", "cu16", "ci32", "cu32", "cf32", "cf64"} {
		datatypes = append(datatypes, name+"_le", name+"_be")
	}
	for _, datatype := range datatypes {
		t.Run(datatype, func(t *testing.T) {
			e := must(iqfile.ParseEncoding(datatype))
			if e.String() != datatype {
				t.Fatalf("read as %s", e)
			}
			wantSignal(t, write(t, file{"a.sigmf-meta", meta(datatype, "", oneCapture)}, file{"a.sigmf-data", encode(signal(), e)}), Options{})
		})
	}
}

func TestMetadataAsPeopleSaveIt(t *testing.T) {
	clean := meta("ci8", "", oneCapture)
	edited := func(pairs ...string) []byte { return []byte(strings.NewReplacer(pairs...).Replace(string(clean))) }
	for name, text := range map[string][]byte{
		"Notepad":           append([]byte("\ufeff"), edited("\n", "\r\n")...),
		"UTF-16":            must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(clean)),
		"UTF-16BE, no BOM":  must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().Bytes(clean)),
		"UTF-32":            must(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder().Bytes(clean)),
		"Latin-1":           meta("ci8", ", \"core:author\": \"Ren\xe9\"", oneCapture),
		"Shift JIS, a path": meta("ci8", ", \"core:author\": \"\x83\x5c\x83j C:\\users\\x \\\" \\u00e9\"", oneCapture),
		"Python's NaN":      meta("ci8", `, "my:snr": [NaN, -Infinity, -1], "core:offset": NaN`, oneCapture),
		"upper case":        bytes.ToUpper(clean),
		"quoted numbers":    edited("7680000", `" 7.68e6"`, "2152680000", `"2152.68 MHz"`, ": 0,", `: "0.0",`),
		"comments, commas":  edited("}", ", /* ] */ }", "\n", " // it's \"so\"\n"),
		"MATLAB":            edited("[{", "{", "}]", "}"),
		"global frequency":  meta("ci8", `, "core:frequency": 2152680000`, ""),
		"offset":            meta("ci8", `, "core:offset": 9007199254740993`, `{"core:sample_start": 9007199254740993, "core:frequency": 2152680000}`),
	} {
		t.Run(name, func(t *testing.T) {
			wantSignal(t, write(t, file{"a.sigmf-meta", text}, file{"a.sigmf-data", encode(signal(), ci8)}), Options{})
		})
	}
}

func TestFileForms(t *testing.T) {
	bytes8, bytes16, floats := encode(signal(), ci8), encode(signal(), ci16), encode(signal(), cf32)
	m, data := file{"a.sigmf-meta", meta("ci8", "", oneCapture)}, file{"a.sigmf-data", bytes8}
	archive := tarOf(file{"./x/a.sigmf-data", bytes8}, file{"x/._a.sigmf-meta", []byte{0}}, file{"x/a.sigmf-meta", m.content})
	framed := meta("ci8", `, "core:dataset": "a.dat", "core:trailing_bytes": 5`,
		`{"core:sample_start": 0, "core:header_bytes": 3, "core:frequency": 2152680000}, {"core:sample_start": 100, "core:header_bytes": 1}`)
	framedData := slices.Concat([]byte("abc"), bytes8[:200], []byte("d"), bytes8[200:], []byte("tails"))
	auxi := "auxi\x25\x00\x00\x00" + strings.Repeat("\x01", 32) + "\x40\x4a\x4f\x80" + "x\x00"
	var twoChannels []byte
	for sample := range slices.Chunk(bytes8, 2) {
		twoChannels = append(append(twoChannels, sample...), 9, 9)
	}
	for name, files := range map[string][]file{
		"by its data":       {data, m},
		"zstd":              {m, {"a.sigmf-data.zst", zstdOf(bytes8)}},
		"by its zstd":       {{"a.sigmf-data.zst", zstdOf(bytes8)}, m},
		"upper case":        {{"A.SIGMF-META", m.content}, {"A.SIGMF-DATA", bytes8}},
		"half a sample":     {m, {data.name, append(slices.Clone(bytes8), 1)}},
		"two channels":      {{m.name, meta("ci8", `, "core:num_channels": 2`, oneCapture)}, {data.name, twoChannels}},
		"headers":           {{"a.dat", framedData}, {m.name, framed}},
		"headers in zstd":   {{m.name, framed}, {"a.dat.zst", zstdOf(framedData)}},
		"archive":           {{"a.sigmf", archive}},
		"archive in gzip":   {{"a.sigmf.gz", gzipOf(archive)}},
		"archive in zip":    {{"a.sigmf.zip", zipOf(data, m)}},
		"zstd in archive":   {{"a.sigmf", tarOf(m, file{"a.sigmf-data.zst", zstdOf(bytes8)})}},
		"GQRX":              {{"gqrx_20261201_101500_2152680000_7680000_fc.raw", floats}},
		"a telling name":    {{"n66_5MHz_2152.68MHz_7.68Msps.cs16.zst", zstdOf(bytes16)}},
		"hackrf_transfer":   {{"HackRF_20261201_101500Z_2152680kHz_IQ.wav", wav(1, 2, 8, 7680000, 0, "", encode(signal(), cu8))}},
		"SDR++":             {{"baseband_2152680000Hz_10-15-00_01-12-2026.wav", wav(3, 2, 32, 7680000, len(floats), "", append(floats, "LIST\x00\x00\x00\x00"...))}},
		"SDR#, by its auxi": {{"renamed.wav", wav(1, 2, 16, 7680000, len(bytes16), auxi, bytes16)}},
		"24 bits":           {{"SDRSharp_20261201_101500Z_2152680000Hz_IQ.wav", wav(1, 2, 24, 7680000, -1, "", encode(signal(), iqfile.Encoding{Kind: 'i', Width: 3}))}},
	} {
		t.Run(name, func(t *testing.T) { wantSignal(t, write(t, files...), Options{}) })
	}
	t.Run("no extension", func(t *testing.T) { wantSignal(t, strings.TrimSuffix(write(t, m, data), "sigmf-meta"), Options{}) })
	t.Run("UHD", func(t *testing.T) {
		wantSignal(t, write(t, file{"usrp_samples.dat", floats}), Options{RateHz: n66.RateHz, CentreHz: n66.CentreHz})
	})
	t.Run("overridden", func(t *testing.T) {
		path := write(t, file{m.name, []byte(`{"global": {"core:datatype": "ri8", "core:sample_rate": "fast"}}`)}, data)
		wantSignal(t, path, Options{Format: "ci8", RateHz: n66.RateHz, CentreHz: n66.CentreHz})
	})
	for name, content := range map[string][]byte{"piped zstd": zstdOf(bytes8), "piped archive": archive} {
		t.Run(name, func(t *testing.T) {
			w := pipeToStdin(t)
			go func() { must(w.Write(content)); w.Close() }()
			wantSignal(t, "-", Options{Format: "ci8", RateHz: n66.RateHz, CentreHz: n66.CentreHz})
		})
	}
}

func pipeToStdin(t *testing.T) *os.File {
	r, w, err := os.Pipe()
	must(0, err)
	old := os.Stdin
	os.Stdin = r
	t.Cleanup(func() { os.Stdin = old; w.Close(); r.Close() })
	return w
}

func TestAStalledPipeCanBeCancelled(t *testing.T) {
	w := pipeToStdin(t)
	ctx, cancel := context.WithCancel(t.Context())
	go func() { must(w.Write(encode(noise(300_000, 0.1), ci8))); cancel() }()
	source := must(Open("-", Options{Format: "ci8", RateHz: 1e6}))
	var err error
	for err == nil {
		_, err = source.Read(ctx, make([]byte, 1<<20))
	}
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestGapsAndRetunings(t *testing.T) {
	captures := `{"core:sample_start": 0, "core:global_index": 50, "core:frequency": 1e9},
		{"core:sample_start": 2000, "core:global_index": 2350, "core:frequency": 2e9},
		{"core:sample_start": 1000, "core:global_index": 1350},
		{"core:sample_start": 3000, "core:datetime": "2026-12-01T10:15:00.5Z"},
		{"core:sample_start": 3500, "core:datetime": "2026-12-01T10:15:00.500065Z"},
		{"core:sample_start": 4000, "core:datetime": "2026-12-01T10:15:01Z"},
		{"core:sample_start": 4500, "core:global_index": 1e18}, {"core:sample_start": 1e12}`
	p := must(play(t, write(t, file{"a.sigmf-meta", meta("ci8", "", captures)}, file{"a.sigmf-data", encode(signal(), ci8)}), Options{}))
	var got []string
	for i, b := range p.blocks {
		got = append(got, fmt.Sprint(p.starts[i], b.Tuning.CentreHz/1e9, b.Lost, b.Break))
	}
	want := []string{"0 1 0 false", "1000 1 300 false", "2000 2 0 true", "4000 2 0 true", "4500 2 0 true"}
	if !slices.Equal(got, want) || !slices.Equal(p.values, signal()) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAnArchivePlaysAllItsRecordings(t *testing.T) {
	p := must(play(t, write(t, file{"both.sigmf", tarOf(
		file{"b.sigmf-meta", meta("ci16_le", "", oneCapture)}, file{"b.sigmf-data", encode(signal(), ci16)},
		file{"a.sigmf-meta", meta("ci8", "", oneCapture)}, file{"a.sigmf-data", encode(signal(), ci8)})}), Options{}))
	if !slices.Equal(p.values, slices.Repeat(signal(), 2)) || !slices.Equal(p.starts, []int{0, 5000}) {
		t.Errorf("%d values, with breaks at %v", len(p.values), p.starts)
	}
}

func TestZstdCutShortGivesWhatItHas(t *testing.T) {
	packed := zstdOf(encode(noise(300_000, 0.1), ci8))
	p := must(play(t, write(t, file{"a.ci8.zst", packed[:len(packed)*3/4]}), Options{RateHz: 1e6}))
	if len(p.values) < 300_000 || !slices.Equal(p.notices, []string{"file-cut-short"}) {
		t.Errorf("%d values, notices %v", len(p.values), p.notices)
	}
}

func TestAFileCannotClaimToBeOnTheAir(t *testing.T) {
	for mark, want := range map[string]radio.Origin{"air": radio.Replay, "sim": radio.Sim} {
		path := write(t, file{"a.sigmf-meta", meta("ci8", `, "pwsrx:origin": "`+mark+`"`, "")}, file{"a.sigmf-data", encode(signal(), ci8)})
		if got := must(play(t, path, Options{})).info.Origin; got != want {
			t.Errorf("%q replays as %q", mark, got)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	data := file{"a.sigmf-data", encode(signal(), ci8)}
	with := func(text []byte) []file { return []file{{"a.sigmf-meta", text}, data} }
	for want, files := range map[string][]file{
		"--rate":              {{"x.ci8", data.content}},
		"with --rate":         {{"HackRF_1kHz_IQ.wav", wav(1, 2, 8, 0, 0, "", encode(signal(), cu8))}},
		"7.68 sps":            with([]byte(`{"global": {"core:datatype": "ci8", "core:sample_rate": 7.68}}`)),
		`put "a.sigmf-data"`:  {{"a.sigmf-meta", meta("ci8", "", "")}},
		"no samples":          {{"a.sigmf-meta", meta("ci8", "", "")}, {data.name, nil}},
		"try --format ci8":    with(meta("cf32_le", "", "")),
		"real samples":        with(meta("ri8", "", "")),
		"same folder; mend":   with(meta("ci8", `, "core:dataset": "../a.sigmf-data"`, "")),
		"line 2":              with(meta("ci8", "", "oops")),
		"core:header_bytes":   with(meta("ci8", "", `{"core:header_bytes": -1}`)),
		"core:num_channels":   with(meta("ci8", `, "core:num_channels": 1e9`, "")),
		"nested over 64":      with(bytes.Repeat([]byte("["), 1000)),
		"100000 captures":     with(meta("ci8", "", strings.Repeat("{},", maxCaptures+1))),
		"limit of 32 MiB":     with(zstdOf(make([]byte, maxMetadataBytes+1))),
		"zstd window":         {{"x_1Msps.zst", []byte("\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00x")}},
		"not the audio":       {{"a.wav", wav(1, 1, 16, 48000, 0, "", data.content)}},
		"no .sigmf-meta file": {{"a.sigmf", tarOf(data)}},
		"not samples":         {{"a.json", meta("ci8", "", "")}},
	} {
		if _, err := play(t, write(t, files...), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

var usualEncodings = []iqfile.Encoding{ci8, cu8, ci16, cf32}

func TestTheRightFormatIsNeverRefused(t *testing.T) {
	signals := map[string][]float64{"silence": make([]float64, 8000), "full scale": slices.Repeat([]float64{1, -1, -1, 1}, 2000)}
	for _, deviation := range []float64{1e-4, 0.002, 0.005, 0.02, 0.1, 0.3, 0.6, 1, 3, 50} {
		values := noise(4000, deviation)
		offset, bursts, coarse := slices.Clone(values), slices.Clone(values), slices.Clone(values)
		for i, v := range values {
			offset[i] = min(max(v*(1+0.2*float64(i%2))+0.3-0.45*float64(i%2), -1), 1)
			bursts[i] = v * float64(i/1000%4/3)
			coarse[i] = math.Round(v*127) / 127
		}
		for name, s := range map[string][]float64{"noise": values, "DC and imbalance": offset, "bursts": bursts, "8 bits widened": coarse} {
			signals[fmt.Sprint(name, " at ", deviation)] = s
		}
	}
	for name, values := range signals {
		for _, e := range append(usualEncodings, iqfile.Encoding{Kind: 'i', Width: 2, BigEndian: true}, iqfile.Encoding{Kind: 'u', Width: 2}, iqfile.Encoding{Kind: 'i', Width: 4}, iqfile.Encoding{Kind: 'f', Width: 4, BigEndian: true}, iqfile.Encoding{Kind: 'f', Width: 8}) {
			if !e.Fits(encode(values, e)) {
				t.Errorf("%s in %s is refused", name, e)
			}
		}
	}
	if wild := slices.Repeat([]float64{math.NaN(), math.Inf(1), 0, -3e38, 0.1}, 2000); !cf32.Fits(encode(wild, cf32)) {
		t.Error("NaN and infinity are refused")
	}
}

func TestAWrongFormatIsRefusedAndTheRightOneGuessed(t *testing.T) {
	for _, deviation := range []float64{0.02, 0.06, 0.12, 0.2} {
		for _, actual := range usualEncodings {
			raw := encode(noise(8000, deviation), actual)
			for _, stated := range usualEncodings {
				if stated != actual && stated.Fits(raw) {
					t.Errorf("%s at %v passes for %s", actual, deviation, stated)
				}
			}
			if guess, _ := iqfile.GuessEncoding(raw); guess != actual {
				t.Errorf("%s at %v is not guessed", actual, deviation)
			}
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, e := range []iqfile.Encoding{ci8, cu8, {Kind: 'i', Width: 2, BigEndian: true}, {Kind: 'f', Width: 8}} {
		b.Run(e.String(), func(b *testing.B) {
			raw, buf := encode(noise(1<<21, 0.1), e), make([]byte, 1<<18)
			path := write(b, file{"a", raw})
			b.SetBytes(int64(len(raw)))
			for b.Loop() {
				source := must(Open(path, Options{Format: e.String(), RateHz: 20e6}))
				for err := error(nil); err == nil; {
					_, err = source.Read(b.Context(), buf)
				}
				source.Close()
			}
		})
	}
}
