package record

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
)

// listen reads blocks of 50 ms, and tells of each event after the block of its number.
func listen(t *testing.T, source radio.Source, options AlertOptions, blocks int, events map[int]event.Event) (paths, notices []string) {
	t.Helper()
	wrapped, note, err := Alerts(struct{ radio.Source }{source}, options)
	must(0, err)
	buf := make([]byte, bufferBytes)
	for i := range blocks {
		wrapped.(*alertRecorder).shelf.wait()
		for _, notice := range must(wrapped.Read(t.Context(), buf)).Notices {
			notices = append(notices, notice.Code)
		}
		if path := note(events[i]); path != "" {
			paths = append(paths, path)
		}
	}
	must(0, wrapped.Close())
	return paths, notices
}

func TestAClipReachesBackToTheFirstSegment(t *testing.T) {
	source := newFake()
	source.origin = radio.Sim
	paths, _ := listen(t, source, AlertOptions{Dir: t.TempDir()}, 400, map[int]event.Event{
		100: event.Segment{SIB: 8, MessageID: 4370},
		300: event.Alert{SIB: 8, MessageID: 4370},
	})
	blocks, numbers := replay(t, paths[0])
	for _, needed := range []int{62, 100, 118, 262, 300, 318} {
		if !slices.Contains(numbers, needed) {
			t.Errorf("block %d is missing", needed)
		}
	}
	for i := 1; i < len(blocks); i++ {
		if blocks[i].Lost != int64(numbers[i]-numbers[i-1]-1)*blockSamples {
			t.Errorf("blocks %d and %d have %d samples lost between them", numbers[i-1], numbers[i], blocks[i].Lost)
		}
	}
	saved := must(recording.Open(paths[0], recording.Options{}))
	defer saved.Close()
	if len(blocks) > 124 || saved.Info().Origin != radio.Sim {
		t.Errorf("%d blocks of %+v", len(blocks), saved.Info())
	}
}

func TestTheOtherTechnologysBroadcastIsKeptToo(t *testing.T) {
	paths, _ := listen(t, newFake(), AlertOptions{Dir: t.TempDir()}, 90, map[int]event.Event{
		5:  event.Alert{ID: "a", SIB: 8, MessageID: 4370},
		60: event.Segment{RAT: "lte", SIB: 8, MessageID: 4370},
		65: event.Heard{RAT: "lte", ID: "a"},
	})
	if len(paths) != 2 || !strings.Contains(string(must(os.ReadFile(paths[0]))), "SIB8 alert 4370") ||
		!strings.Contains(string(must(os.ReadFile(paths[1]))), "SIB12 alert 4370") {
		t.Errorf("the clips are %v, or lack their labels", paths)
	}
}

func TestAWarningThatNeverCompletesLeavesNoFile(t *testing.T) {
	dir := t.TempDir()
	listen(t, newFake(), AlertOptions{Dir: dir}, 20, map[int]event.Event{5: event.Segment{SIB: 8}})
	if files := must(os.ReadDir(dir)); len(files) != 0 {
		t.Errorf("left %v", files)
	}
}

func TestAClipSurvivesAChangeOfRate(t *testing.T) {
	source := newFake()
	source.script = map[int]radio.Block{10: {Tuning: radio.Tuning{CentreHz: 1e9, RateHz: 2e6}}, 20: {Tuning: slow}}
	paths, notices := listen(t, source, AlertOptions{Dir: t.TempDir()}, 30, map[int]event.Event{15: event.Alert{}, 25: event.Alert{}})
	_, first := replay(t, paths[0])
	_, second := replay(t, paths[1])
	if first[0] != 10 || len(first) != 10 || second[0] != 20 || len(notices) > 0 {
		t.Errorf("clips of %v and %v, notices %v", first, second, notices)
	}
}

func TestTheQuotaRemovesOnlyOldClipsAndSaysSo(t *testing.T) {
	const quota = 14e6
	options := AlertOptions{Dir: t.TempDir(), QuotaBytes: quota}
	mine := filepath.Join(options.Dir, "mine.sigmf-data")
	must(0, os.WriteFile(mine, nil, 0o600))
	paths, notices := listen(t, newFake(), options, 280, map[int]event.Event{50: event.Alert{}, 150: event.Alert{}, 250: event.Alert{}})

	simulated := newFake()
	simulated.origin = radio.Sim
	_, refusals := listen(t, simulated, options, 60, map[int]event.Event{50: event.Alert{}})

	var size int64
	var kept []string
	for _, entry := range must(os.ReadDir(options.Dir)) {
		size += must(entry.Info()).Size()
		if path := filepath.Join(options.Dir, entry.Name()); strings.Contains(entry.Name(), "air") && strings.HasSuffix(path, metaExtension) || path == mine {
			kept = append(kept, path)
		}
	}
	if size > quota || !slices.Equal(kept, []string{mine, paths[1], paths[2]}) {
		t.Errorf("%d bytes, kept %v", size, kept)
	}
	if !slices.Equal(notices, []string{"record-quota"}) || !slices.Equal(refusals, []string{failureCode}) {
		t.Errorf("notices %v, then %v", notices, refusals)
	}
}
