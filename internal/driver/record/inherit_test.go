package record

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/internal/driver/span"
	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
)

const richMetadata = `{"global": {"core:datatype": "ci8", "core:sample_rate": 1e6, "core:offset": 1000, "core:sha512": "00", "CORE:Author": "A. N. Other",
	"core:recorder": "another", "antenna:gain": 3, "core:extensions": [{"name": "antenna", "version": "1.0.0", "optional": true}], "pwsrx:origin": "air"},
"captures": [
	{"core:sample_start": 1000, "core:frequency": 8e8, "core:datetime": "2019-05-06T07:08:09Z", "core:geolocation": {"type": "Point", "coordinates": [13.4, 52.5, 34]}},
	{"core:sample_start": 31000, "my:speed": 12}],
"annotations": [
	{"core:sample_start": 1000, "core:sample_count": 5000, "core:label": "before"},
	{"core:sample_start": 6000, "core:sample_count": 10000, "core:label": "across"},
	{"core:sample_start": 36000, "core:sample_count": 10000, "core:label": "over the end"}]}`

// copyOf returns the metadata of 30 ms of a recording, from 10 ms on.
func copyOf(t *testing.T, metadata string) string {
	name := filepath.Join(t.TempDir(), "a")
	must(Save(t.Context(), newFake(), name, Options{Seconds: 0.05}))
	must(0, os.WriteFile(name+metaExtension, []byte(metadata), 0o600))
	source := must(recording.Open(name, recording.Options{}))
	defer source.Close()
	part := must(span.Open(t.Context(), source, span.Options{From: span.Point{After: 10 * time.Millisecond}, Length: 30 * time.Millisecond}))
	options := Options{Original: new(source.(iqfile.Describer).Description()), FirstSample: part.FirstSample(), Overwrite: true}
	if _, err := Save(t.Context(), part, name, options); err == nil || !strings.Contains(err.Error(), "never overwritten") {
		t.Fatalf("saving over the original gave %v", err)
	}
	return strings.Join(strings.Fields(string(must(os.ReadFile(must(Save(t.Context(), part, name+"-copy", options)).Path)))), "")
}

func TestACopyKeepsItsOriginalsMetadata(t *testing.T) {
	got := copyOf(t, richMetadata)
	for _, want := range []string{
		`"core:author":"A.N.Other"`, `"core:recorder":"another"`, `"antenna:gain":3`, `"name":"antenna"`, `"pwsrx:origin":"air"`,
		`"core:datetime":"2019-05-06T07:08:09.010000Z","core:frequency":800000000,"core:geolocation":{"type":"Point","coordinates":[13.4,52.5,34]}`,
		`{"core:sample_start":20000,"core:global_index":20000,"core:datetime":"2019-05-06T07:08:09.030000Z","core:frequency":800000000,"pwsrx:gain_db":0,"my:speed":12}`,
		`"annotations":[{"core:sample_start":0,"core:sample_count":5000,"core:label":"across"},{"core:sample_start":25000,"core:sample_count":5000,"core:label":"overtheend"}]`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in %s", want, got)
		}
	}
	if strings.Contains(got, "sha512") || strings.Contains(got, "offset") || strings.Count(got, "geolocation") != 1 {
		t.Errorf("it keeps what was true only of the original: %s", got)
	}
}

func TestACopyInventsNoDateAndStaysSimulated(t *testing.T) {
	got := copyOf(t, `{"global": {"core:datatype": "ci8", "core:sample_rate": 1e6, "pwsrx:origin": "sim"}}`)
	if strings.Contains(got, "datetime") || !strings.Contains(got, `"pwsrx:origin":"sim"`) {
		t.Error(got)
	}
}

func TestADriveTakesFewCaptures(t *testing.T) {
	w, at := &writer{}, time.Now()
	for tenth := range 24 * 36000 {
		block := radio.Block{Tuning: slow, Position: &[2]float64{float64(tenth) * 3e-5, 0}} // 120 km/h
		if tenth >= 1000 && tenth < 2000 {
			block.Position = nil
		}
		must(0, w.noteCapture(block, at))
		w.samples, at = w.samples+100_000, at.Add(100*time.Millisecond)
	}
	captures := w.meta.Captures
	if n := len(captures); n < 6000 || n > 6500 || captures[1].SampleStart != 1e6 || w.meta.Global.Geolocation != nil {
		t.Errorf("%d captures, the second at %d", n, captures[1].SampleStart)
	}
	if captures[100].Geolocation != nil || captures[101].SampleStart != 200e6 || math.Abs(captures[101].Geolocation.Coordinates[1]-0.06) > 1e-9 {
		t.Errorf("the tunnel is %+v", captures[100:102])
	}
}

func FuzzInherit(f *testing.F) {
	f.Add(richMetadata, int64(10_000))
	f.Add(`{"global": [], "captures": {"core:sample_start": "1"}, "annotations": [null, 1]}`, int64(0))
	f.Fuzz(func(t *testing.T, text string, first int64) {
		w := &writer{isCopy: true, inheritance: inherit(iqfile.Description{SigMF: []byte(text)}, max(first>>8, 0))}
		w.meta.inherit(w.inheritance)
		must(0, w.noteCapture(radio.Block{Tuning: slow, Position: &[2]float64{52.5, 13.4}}, time.Time{}))
		w.meta.Annotations = w.inheritance.annotationsIn(1000)
		if written, err := w.meta.marshal(); err != nil || !json.Valid(written) {
			t.Errorf("%v: %s", err, written)
		}
		for _, a := range w.meta.Annotations {
			if a.SampleStart < 0 || a.SampleCount < 0 || a.SampleStart+a.SampleCount > 1000 {
				t.Errorf("%+v lies outside", a)
			}
		}
	})
}
