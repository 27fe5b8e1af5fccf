package record

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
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

const blockSamples = 50_000

var slow = radio.Tuning{CentreHz: 1842.5e6, RateHz: 1e6}

// fake is a radio that hears noise. The first sample of each block is the block's number.
type fake struct {
	origin  radio.Origin
	script  map[int]radio.Block // what is special about some blocks
	tuning  radio.Tuning
	gainDB  float64
	inputDB float64 // dBFS at no gain
	blocks  int
	noise   []byte
}

func newFake() *fake { return &fake{origin: radio.Air, tuning: slow, gainDB: 32, inputDB: -50} }

func (f *fake) Info() radio.Info {
	return radio.Info{Name: "fake", Origin: f.origin, Format: radio.CI8}
}
func (f *fake) Close() error         { return nil }
func (f *fake) Limits() radio.Limits { return radio.Limits{MaxGainDB: 102} }

func (f *fake) Tune(tuning radio.Tuning) (radio.Tuning, error) {
	f.tuning = tuning
	return tuning, nil
}

func (f *fake) SetGain(dB float64) (float64, error) {
	f.gainDB, f.noise = min(max(2*math.Round(dB/2), 0), 102), nil
	return f.gainDB, nil
}

func (f *fake) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	random, deviation := rand.New(rand.NewPCG(1, 2)), 128*math.Pow(10, (f.inputDB+f.gainDB-3)/20)
	for len(f.noise) < 2*blockSamples {
		f.noise = append(f.noise, byte(int8(min(max(math.Round(deviation*random.NormFloat64()), -128), 127))))
	}
	block := f.script[f.blocks]
	if block.Tuning != (radio.Tuning{}) {
		f.tuning = block.Tuning
	}
	block.Samples, block.Tuning, block.GainDB = copy(buf, f.noise)/2, f.tuning, f.gainDB
	binary.BigEndian.PutUint16(buf, uint16(f.blocks))
	f.blocks++
	return block, ctx.Err()
}

// replay returns the blocks of a recording, and the number that each holds.
func replay(t *testing.T, path string) (blocks []radio.Block, numbers []int) {
	t.Helper()
	source := must(recording.Open(path, recording.Options{}))
	defer source.Close()
	for buf := make([]byte, 2*blockSamples); ; {
		block, err := source.Read(t.Context(), buf)
		if errors.Is(err, io.EOF) {
			return blocks, numbers
		}
		if must(block, err).Samples > 0 {
			blocks, numbers = append(blocks, block), append(numbers, int(binary.BigEndian.Uint16(buf)))
		}
	}
}

func TestGapsAndTuningsComeBackInAReplay(t *testing.T) {
	other := radio.Tuning{CentreHz: 780e6, RateHz: 1e6, FilterHz: 1.75e6}
	for _, zstd := range []bool{false, true} {
		source := newFake()
		source.script = map[int]radio.Block{1: {Lost: 777}, 2: {Break: true}, 3: {Break: true, Tuning: other}}
		result := must(Save(t.Context(), source, filepath.Join(t.TempDir(), "a.sigmf-meta"), Options{Seconds: 0.21, Zstd: zstd}))
		want := []radio.Block{
			{Samples: blockSamples, Tuning: slow, GainDB: 32},
			{Samples: blockSamples, Tuning: slow, GainDB: 32, Lost: 777},
			{Samples: blockSamples, Tuning: slow, GainDB: 32, Break: true},
			{Samples: blockSamples, Tuning: other, GainDB: 32, Break: true},
			{Samples: 10_000, Tuning: other, GainDB: 32},
		}
		got, _ := replay(t, result.Path)
		for i := range got {
			got[i].Time = time.Time{}
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v", got)
		}
		if result.Gaps != 3 || result.Seconds != 0.21 || zstd == (result.Bytes == 420_000) {
			t.Errorf("result %+v", result)
		}
		var saved metadata
		must(0, json.Unmarshal(must(os.ReadFile(result.Path)), &saved))
		first, second := must(time.Parse(time.RFC3339, saved.Captures[0].Datetime)), must(time.Parse(time.RFC3339, saved.Captures[1].Datetime))
		if apart := second.Sub(first); (apart - 50777*time.Microsecond).Abs() > time.Microsecond {
			t.Errorf("the captures are %v apart", apart)
		}
	}
}

// A kill leaves the files as they are in mid-recording.
func TestAnUnfinishedRecordingReplays(t *testing.T) {
	name, most := filepath.Join(t.TempDir(), "a"), 0
	must(Save(t.Context(), newFake(), name, Options{Seconds: 0.2, Progress: func(float64) {
		blocks, _ := replay(t, name)
		most = len(blocks)
	}}))
	if most != 4 {
		t.Errorf("%d blocks could be replayed before the end", most)
	}
}

func TestAFailedWriteLeavesWhatCameBefore(t *testing.T) {
	name, source := filepath.Join(t.TempDir(), "a"), newFake()
	w := must(create(name, source.Info(), Options{}))
	err := copySamples(t.Context(), w, source, Options{Progress: func(float64) { w.file.Close() }}, new(Result))
	if err == nil || !strings.Contains(err.Error(), "has room") || w.close() == nil {
		t.Errorf("got %v", err)
	}
	if blocks, _ := replay(t, name); len(blocks) != 1 {
		t.Errorf("%d blocks", len(blocks))
	}
}

func TestNothingIsOverwrittenUnasked(t *testing.T) {
	name := filepath.Join(t.TempDir(), "a")
	must(Save(t.Context(), newFake(), name, Options{Seconds: 0.05}))
	if _, err := Save(t.Context(), newFake(), name, Options{Seconds: 0.1, Zstd: true}); !errors.Is(err, fs.ErrExist) {
		t.Fatalf("got %v", err)
	}
	must(Save(t.Context(), newFake(), name, Options{Seconds: 0.1, Zstd: true, Overwrite: true}))
	if blocks, _ := replay(t, name); len(blocks) != 2 || len(must(os.ReadDir(filepath.Dir(name)))) != 2 {
		t.Errorf("%d blocks, or a file was left behind", len(blocks))
	}
}

func TestSettleGainFromAnyLevel(t *testing.T) {
	for _, inputDB := range []float64{-110, -75, -46, -30, -15} {
		tuner := newFake()
		tuner.inputDB = inputDB
		must(0, SettleGain(t.Context(), tuner, nil))
		if level := inputDB + tuner.gainDB; math.Abs(level-targetDBFS) > toleranceDB+2 {
			t.Errorf("an input of %v dB ends at %v dBFS", inputDB, level)
		}
	}
}
