package recording

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/radio"
)

var quarterPast = time.Date(2026, 12, 1, 10, 15, 0, 0, time.UTC)

func sigMF(t *testing.T, more, captures string) string {
	return write(t, file{"a.sigmf-meta", meta("ci8", more, captures)}, file{"a.sigmf-data", encode(signal(), ci8)})
}

func TestTimeAndPlaceOfEachCapture(t *testing.T) {
	path := sigMF(t, `, "core:geolocation": {"type": "Point", "coordinates": [13.4, 52.5, 34]}`, `{"core:sample_start": 0},
		{"core:sample_start": 1000, "core:global_index": 2000, "core:datetime": "2026-12-01T10:15:00.002Z"},
		{"core:sample_start": 2000, "core:global_index": 5000, "core:geolocation": {"coordinates": ["-70.6", -33.4]}},
		{"core:sample_start": 3000, "core:datetime": "2026-12-01T10:16:00Z", "pwsrx:break": true}`)
	p := must(play(t, path, Options{RateHz: 1e6}))
	var got []string
	for _, b := range p.blocks {
		got = append(got, fmt.Sprint(b.Time.Sub(quarterPast), *b.Position))
	}
	want := []string{"0s [52.5 13.4]", "2ms [52.5 13.4]", "5ms [-33.4 -70.6]", "1m0s [52.5 13.4]"}
	if !slices.Equal(got, want) || p.info.Start != quarterPast || p.notices != nil {
		t.Errorf("from %v got %q and %v, want %q", p.info.Start, got, p.notices, want)
	}
}

func TestDatesAsScriptsWriteThem(t *testing.T) {
	for _, text := range []string{"2026-12-01T10:15:00.000000000Z", "2026-12-01t10:15:00z", "2026-12-01 10:15:00", "2026-12-01T10:15:00+00:00Z",
		"2026-12-01T19:15:00+09:00", "2026-12-01T05:15:00-0500", "20261201T101500Z", "2026-12-01 10:15:00 UTC"} {
		source := must(Open(sigMF(t, "", `{"core:datetime": "`+text+`"}`), Options{}))
		if _, block, _ := source.(interface {
			Whole() (io.ReaderAt, radio.Block, bool)
		}).Whole(); block.Time != quarterPast || source.Info().Start != quarterPast {
			t.Errorf("%s is read as %v", text, block.Time)
		}
		source.Close()
	}
}

func TestAbsurdTimesAndPlacesAreIgnored(t *testing.T) {
	for _, fields := range [][2]string{{`"1970-01-01T00:00:09Z"`, `{"coordinates": [0, 0]}`}, {`"9999-12-31T23:59:59Z"`, `{"coordinates": [35, 139]}`},
		{`"yesterday"`, `"Berlin"`}, {`[1]`, `{"coordinates": [NaN, "inf"]}`}} {
		p := must(play(t, sigMF(t, "", `{"core:datetime": `+fields[0]+`, "core:geolocation": `+fields[1]+`}`), Options{}))
		if slices.Sort(p.notices); !p.blocks[0].Time.IsZero() || p.blocks[0].Position != nil || !slices.Equal(p.notices, []string{"file-position", "file-time"}) {
			t.Errorf("%s gave %+v", fields, p.blocks[0])
		}
	}
}

func TestSkipLandsOnTheSameSampleAndTime(t *testing.T) {
	raw := encode(noise(700_000, 0.1), ci8)
	m := file{"a.sigmf-meta", meta("ci8", `, "core:hw": "HackRF", "core:author": 7`, `{"core:datetime": "2026-12-01T10:15:00Z"}, {"core:sample_start": 10, "core:global_index": 1010}`)}
	for _, data := range []file{{"a.sigmf-data", raw}, {"a.sigmf-data.zst", zstdOf(raw)}} {
		source := must(Open(write(t, m, data), Options{RateHz: 1e6}))
		defer source.Close()
		skipper, buf := source.(iqfile.Skipper), make([]byte, 100)
		first, second := must(skipper.Skip(t.Context(), 500_000)), must(skipper.Skip(t.Context(), 499_990))
		block := must(source.Read(t.Context(), buf))
		if first.Samples != 10 || second.Lost != 1000 || !slices.Equal(buf, raw[1_000_000:][:100]) || block.Time.Sub(quarterPast) != 501*time.Millisecond {
			t.Errorf("%s: got %+v, %+v, %+v", data.name, first, second, block)
		}
		last := must(skipper.Skip(t.Context(), 1<<62))
		if _, err := skipper.Skip(t.Context(), 1); last.Samples != 199_950 || !errors.Is(err, io.EOF) {
			t.Errorf("%s: ends with %+v, %v", data.name, last, err)
		}
		if d := source.(iqfile.Describer).Description(); !maps.Equal(d.Text, map[string]string{"core:hw": "HackRF"}) ||
			len(d.Files) != 2 || d.RateHz != 7.68e6 || !slices.Equal(d.SigMF, m.content) {
			t.Errorf("described as %+v", d)
		}
	}
}
