package span

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var start = time.Date(2026, 3, 1, 10, 0, 0, 0, time.UTC)

const (
	oneCapture = `{"core:sample_start": 0, "core:global_index": 0, "core:datetime": "2026-03-01T10:00:00Z"}`
	// After 20 ms of samples, 10 ms are lost. After 20 ms more the recording pauses until eleven.
	withGaps = oneCapture + `, {"core:sample_start": 20000, "core:global_index": 30000},
		{"core:sample_start": 40000, "core:global_index": 50000, "pwsrx:break": true, "core:datetime": "2026-03-01T11:00:00Z"}`
)

// numbered opens a recording of 60,000 samples at 1 Msps, each of which is its own number.
func numbered(t *testing.T, captures string) radio.Source {
	stem, data := filepath.Join(t.TempDir(), "a"), []byte{}
	for i := range 60_000 {
		data = binary.LittleEndian.AppendUint16(data, uint16(i*scramble))
	}
	must(0, os.WriteFile(stem+".sigmf-data", data, 0o600))
	must(0, os.WriteFile(stem+".sigmf-meta", []byte(`{"global": {"core:datatype": "ci8", "core:sample_rate": 1e6}, "captures": [`+captures+`]}`), 0o600))
	source := must(recording.Open(stem, recording.Options{}))
	t.Cleanup(func() { source.Close() })
	return source
}

// scramble makes the numbers look like noise, and unscramble undoes it.
const scramble, unscramble = 40503, 30599

func numberOf(sample []byte) int { return int(binary.LittleEndian.Uint16(sample) * unscramble) }

// readOnly hides Skip and Whole, as the simulator has neither.
type readOnly struct{ radio.Source }

func TestASpanIsExactToTheSample(t *testing.T) {
	for _, c := range []struct {
		captures, from string
		length         time.Duration
		first, last    int
		startS         float64
		date           time.Duration
	}{
		{oneCapture, "0", 0, 0, 59_999, 0, 0},
		{oneCapture, "0.012345", time.Millisecond, 12_345, 13_344, 0.012345, 12_345 * time.Microsecond},
		{oneCapture, "2026-03-01 10:00:00.05 UTC", time.Hour, 50_000, 59_999, 0.05, 50 * time.Millisecond},
		{oneCapture, "2026-03-01T10:59:59+01:00", 1001 * time.Millisecond, 0, 999, 0, 0},
		{withGaps, "15ms", 20 * time.Millisecond, 15_000, 24_999, 0.015, 15 * time.Millisecond},
		{withGaps, "15ms", 10 * time.Millisecond, 15_000, 19_999, 0.015, 15 * time.Millisecond},
		{withGaps, "25ms", 10 * time.Millisecond, 20_000, 24_999, 0.03, 30 * time.Millisecond},
		{withGaps, "2026-03-01T10:30:00Z", 0, 40_000, 59_999, 0.05, time.Hour},
		{withGaps, "2026-03-01T11:00:00.001Z", time.Millisecond, 41_000, 41_999, 0.051, time.Hour + time.Millisecond},
	} {
		options := Options{Length: c.length}
		must(0, options.From.Set(c.from))
		for _, source := range []radio.Source{numbered(t, c.captures), readOnly{numbered(t, c.captures)}} {
			s := must(Open(t.Context(), source, options))
			var data, whole []byte
			if file, block, ok := s.Whole(); ok {
				whole = must(io.ReadAll(io.NewSectionReader(file, 0, 2*int64(block.Samples))))
			}
			for buf := make([]byte, 2*777); ; {
				block, err := s.Read(t.Context(), buf)
				if errors.Is(err, io.EOF) {
					break
				}
				if len(data) == 0 && (!must(block, err).Time.Equal(start.Add(c.date)) || block.Lost != 0) {
					t.Errorf("from %s, the first block is %+v", c.from, block)
				}
				data = append(data, buf[:2*block.Samples]...)
			}
			first, last := numberOf(data), numberOf(data[len(data)-2:])
			if first != c.first || last != c.last || len(data)/2 != last-first+1 || s.FirstSample() != int64(first) || whole != nil && string(whole) != string(data) {
				t.Errorf("from %s for %v: %d samples, from %d to %d", c.from, c.length, len(data)/2, first, last)
			}
			if off := s.StartSeconds() - c.startS; off*off > 1e-18 || !s.Info().Start.Equal(start.Add(c.date)) {
				t.Errorf("from %s: it starts at %v s, on %v", c.from, s.StartSeconds(), s.Info().Start)
			}
		}
	}
}

func TestASpanWithNoSamplesIsRefused(t *testing.T) {
	for _, c := range []struct{ captures, from, want string }{
		{oneCapture, "60ms", "ends at 0.060 s (2026-03-01T10:00:00.060Z)"},
		{oneCapture, "2026-02-01", "the first after --from is at 0.000 s"},
		{withGaps, "21ms", "the first after --from is at 0.030 s"},
		{`{"core:sample_start": 0}`, "2026-03-01", "no date"},
	} {
		options := Options{Length: time.Millisecond}
		must(0, options.From.Set(c.from))
		if _, err := Open(t.Context(), numbered(t, c.captures), options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("from %s: %v", c.from, err)
		}
	}
}

func FuzzPoint(f *testing.F) {
	for _, text := range []string{"1.5", "1m 30s", "-1", "NaN", "2026-03-01 10:15", "2026-03-01t10:15:00,5 +0100"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var p, again Point
		if p.Set(text) != nil || p == (Point{}) || p.Date.UTC().Year() < 1 || p.Date.UTC().Year() > 9999 {
			return
		}
		if err := again.Set(p.String()); err != nil || p.After < 0 || again.After != p.After || !again.Date.Equal(p.Date) {
			t.Errorf("%q is %v, and then %v: %v", text, p, again, err)
		}
	})
}
