package main

import (
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/station"
	"github.com/pwsrx/pwsrx/internal/station/output"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// studyConfig describes a station that is fed recordings. It has no outputs, whatever the environment names.
func (f *playFlags) studyConfig(cmd *cobra.Command, settings *stationFlags, first *recorded) (station.Config, error) {
	config, err := settings.config(cmd)
	config.Study, config.Outputs = true, output.Config{}
	config.Origin, config.Asleep = string(first.whole.Origin), !f.ue.ue.Monitors()
	return config, err
}

// feed returns what hands a recording's events to a station. A history needs a
// date for each, so where the recording has none it gets a guess, and a finding that says so.
func feed(cmd *cobra.Command, s *station.Station, name string, r *recorded) func(event.Event) {
	start, basis := r.guessStart()
	told := r.description == nil // a scenario happens now
	if r.Info().Start.IsZero() {
		name = r.undatedStation(start)
	}
	submit := func(e event.Event) {
		s.Submit(station.Message{Origin: string(r.whole.Origin), Station: name, Event: e})
	}
	return func(e event.Event) {
		if at, seconds := stamp.Of(e), stamp.Seconds(e); at.Time.IsZero() {
			at.Time = start
			at = stamp.Moved(at, seconds)
			if e = stamp.With(e, at); !told {
				told = true
				message := fmt.Sprintf("%s has no date, so its times are a guess: by %s, it began on %s", r.whole.Name, basis, console.Date(start))
				submit(event.Finding{T: seconds, Code: "file-time", Level: finding.Warning, Message: message, Stamp: at,
					Fix: "Copy it with `pwsrx cut`, and put the true time in the copy's core:datetime."})
				log := newLogger(cmd)
				log.Warn().Msg(message)
			}
		}
		submit(e)
	}
}

// guessStart takes a file to have ended when it was last written, which is the same at each replay.
func (r *recorded) guessStart() (start time.Time, basis string) {
	end, basis := time.Now(), "the time of this replay"
	if r.description != nil && !readsOnce(r.path) {
		for _, path := range r.description.Files {
			if info, err := os.Stat(path); err == nil && (start.IsZero() || info.ModTime().Before(end)) {
				start, end, basis = info.ModTime(), info.ModTime(), "the time of its file"
			}
		}
	}
	return end.Add(-stamp.Duration(r.whole.Seconds)).UTC(), basis
}

// undatedStation names the station that keeps a recording's guessed times apart from all others.
// Files may share a name and a time, so a mark of some of their bytes follows the name.
func (r *recorded) undatedStation(start time.Time) string {
	mark := crc32.NewIEEE()
	fmt.Fprint(mark, start.UnixMilli())
	if r.description != nil && !readsOnce(r.path) {
		for _, path := range r.description.Files {
			if file, err := os.Open(path); err == nil {
				size, _ := file.Seek(0, io.SeekEnd)
				_, _ = io.Copy(mark, io.NewSectionReader(file, size/2, 1<<16))
				_ = file.Close()
			}
		}
	}
	return fmt.Sprintf("%s%.40s#%08x", store.UndatedPrefix, r.whole.Name, mark.Sum32())
}
