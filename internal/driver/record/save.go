package record

import (
	"context"
	"errors"
	"io"
	"math"
	"os"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/radio"
)

const bufferBytes = 256 << 10

// Options say how to record.
type Options struct {
	Seconds     float64 // of signal; 0 records until the source ends or the context is cancelled
	MaxBytes    int64   // of samples; 0 sets no limit
	Zstd        bool
	Overwrite   bool
	Description string
	Progress    func(seconds float64) // may be nil
	Notice      func(radio.Notice)    // may be nil

	// Original, if set, describes the file that the source plays from FirstSample on. Its metadata is kept.
	Original    *iqfile.Description
	FirstSample int64
	// Alerts are annotated. They are in order, and their T counts from the first sample.
	Alerts []event.Alert
}

// Result describes what was saved, also when Save fails part of the way.
type Result struct {
	Path    string // of the metadata; "" if nothing was saved
	Seconds float64
	Bytes   int64
	Gaps    int
}

// Save writes source to NAME.sigmf-meta and NAME.sigmf-data. Cancelling ctx ends
// the recording in good order. A Tuner must be tuned first.
func Save(ctx context.Context, source radio.Source, name string, options Options) (Result, error) {
	w, err := create(name, source.Info(), options)
	if err != nil {
		return Result{}, err
	}
	if w.inheritance.incomplete && options.Notice != nil {
		options.Notice(radio.Notice{Code: "record-metadata", Message: "the original's metadata is too large or too odd to be kept whole; its date, position and tuning are kept"})
	}
	var result Result
	err = copySamples(ctx, w, source, options, &result)
	if closeErr := w.close(); err == nil {
		err = closeErr
	}
	if info, statErr := os.Stat(w.file.Name()); statErr == nil {
		result.Path, result.Bytes = w.stem+metaExtension, info.Size()
		result.Seconds = float64(w.samples) / w.meta.Global.SampleRate
	} else if err == nil {
		err = errors.New("no samples came, so nothing was saved; check the device")
	}
	return result, err
}

func copySamples(ctx context.Context, w *writer, source radio.Source, options Options, result *Result) error {
	buf, size := make([]byte, bufferBytes), source.Info().Format.Size()
	clock, alerts := newClock(source.Info()), options.Alerts
	clock.recorded = clock.recorded || w.isCopy
	for {
		block, err := source.Read(ctx, buf)
		if err != nil {
			if errors.Is(err, io.EOF) || ctx.Err() != nil {
				return nil
			}
			return err
		}
		for _, notice := range block.Notices {
			if options.Notice != nil {
				options.Notice(notice)
			}
		}
		if block.Samples == 0 {
			continue
		}
		if w.samples > 0 && (block.Lost > 0 || block.Break) {
			result.Gaps++
		}
		left := math.Inf(1)
		if options.Seconds > 0 {
			left = max(math.Round(options.Seconds*block.Tuning.RateHz)-float64(w.samples), 1)
		}
		if options.MaxBytes > 0 {
			left = min(left, float64(options.MaxBytes/int64(size)-w.samples))
		}
		samples := int(min(float64(block.Samples), left))
		if err := w.write(block, buf[:samples*size], clock.stamp(block)); err != nil {
			return err
		}
		for ; len(alerts) > 0 && alerts[0].T <= float64(w.samples+w.lost+1)/block.Tuning.RateHz; alerts = alerts[1:] {
			w.annotate(alerts[0])
		}
		if options.Progress != nil {
			options.Progress(float64(w.samples) / block.Tuning.RateHz)
		}
		if float64(samples) >= left {
			return nil
		}
	}
}

// secondsOf returns the signal's time that a block takes, with the samples lost before it.
func secondsOf(block radio.Block) float64 {
	return float64(block.Lost+int64(block.Samples)) / block.Tuning.RateHz
}
