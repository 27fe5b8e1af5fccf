package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pwsrx/pwsrx/internal/driver/span"
	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/internal/position"
	"github.com/pwsrx/pwsrx/radio"
)

// signalFlags say how the recordings that a command's arguments name are read, and which part of each.
type signalFlags struct {
	source sourceFlags
	from   span.Point
}

func (f *signalFlags) add(flags *pflag.FlagSet) {
	f.source.file.add(flags)
	f.source.file.addCentre(flags)
	flags.Var(&f.from, "from", "start so far into the signal, such as 1m30s, or at a date and time of it, such as 2026-12-01T10:15:00Z")
}

// A recorded is the chosen part of one recording, of standard input or of a scenario.
type recorded struct {
	*span.Source
	path        string
	whole       radio.Info          // of all of it
	description *iqfile.Description // nil for a scenario
	several     bool                // it is one of several
}

// open opens a part of a signal. A location, if given, replaces its own position.
func (f *signalFlags) open(cmd *cobra.Command, path string, part span.Options, location *[2]float64) (*recorded, error) {
	if path == "" {
		return nil, usagef("the recording's name is empty")
	}
	source, err := f.source.open(cmd, path)
	if err != nil {
		return nil, err
	}
	r := &recorded{path: path, whole: source.Info(), description: descriptionOf(source)}
	if r.Source, err = span.Open(cmd.Context(), position.Fixed(source, location), part); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", r.whole.Name, err), source.Close())
	}
	return r, nil
}

func descriptionOf(source radio.Source) *iqfile.Description {
	if file, is := source.(iqfile.Describer); is {
		return new(file.Description())
	}
	return nil
}

func isScenario(path string) bool { return path == "sim" || strings.HasPrefix(path, "sim:") }

// readsOnce reports whether a path is a pipe, whose samples are gone once they are read.
func readsOnce(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// A fatalError ends a run over several recordings, since the next would meet it too.
type fatalError struct{ error }

func (e fatalError) Unwrap() error { return e.error }

// each plays the recordings that the arguments name. One that fails does not stop the rest.
func (f *signalFlags) each(cmd *cobra.Command, args []string, location *[2]float64, play func(*recorded) error) error {
	if err := f.source.check(cmd); err != nil {
		return err
	}
	paths := f.inOrder(cmd, unfolded(args))
	var part span.Options
	if f.from != (span.Point{}) { // or else the receiver ends the run
		part, f.source.receive.Duration = span.Options{From: f.from, Length: f.source.receive.Duration}, 0
	}
	log, failed, outside := newLogger(cmd), 0, 0
	for _, path := range paths {
		r, err := f.openListed(cmd, path, part, location)
		if err == nil {
			if r.several = len(paths) > 1; !r.several {
				f.warnIfLate(cmd, r)
			}
			err = play(r)
			_ = r.Close() // it was only read
		}
		if stopped := cmd.Context().Err(); stopped != nil && (err == nil || errors.Is(err, stopped)) {
			break
		}
		switch {
		case len(paths) == 1, errors.As(err, new(usageError)), errors.As(err, new(fatalError)):
			return err
		case errors.Is(err, span.ErrOutside):
			outside++
			log.Info().Msg(err.Error())
		case err != nil:
			failed++
			printError(cmd.ErrOrStderr(), err)
		}
	}
	switch {
	case failed > 0:
		return fmt.Errorf("%d of the %d recordings failed; each is named above", failed, len(paths))
	case outside == len(paths):
		return errors.New("no recording has samples in the span; check --from and its time zone")
	}
	return nil
}

// openListed explains a folder that unfolded has left as it was.
func (f *signalFlags) openListed(cmd *cobra.Command, path string, part span.Options, location *[2]float64) (*recorded, error) {
	if !isFolder(path) {
		return f.open(cmd, path, part, location)
	}
	if _, err := iqfile.List(path); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("%s: no file in this folder has a recording's extension; name the files themselves", path)
}

// warnIfLate shows a mistake of time zones, which would otherwise give the whole recording without a word.
func (f *signalFlags) warnIfLate(cmd *cobra.Command, r *recorded) {
	if late := r.Info().Start.Sub(f.from.Date); !f.from.Date.IsZero() && late >= time.Second {
		log := newLogger(cmd)
		log.Warn().Msgf("the first sample comes %v after --from %s", late.Round(time.Second), &f.from)
	}
}

// isFolder is false for one that shares its name with a SigMF recording, which is then meant.
func isFolder(path string) bool {
	info, err := os.Stat(path)
	_, noRecording := os.Stat(path + ".sigmf-meta")
	return err == nil && info.IsDir() && noRecording != nil && !isScenario(path) && path != "-"
}

// unfolded replaces each folder that holds recordings by those.
func unfolded(args []string) (paths []string) {
	for _, path := range args {
		var listed []string
		if isFolder(path) {
			listed, _ = iqfile.List(path) // openListed reports it
		}
		if len(listed) == 0 {
			listed = []string{path}
		}
		paths = append(paths, listed...)
	}
	return paths
}

// inOrder puts the dated recordings first, by their dates, and names each once, although a shell's * gives all its files.
func (f *signalFlags) inOrder(cmd *cobra.Command, paths []string) []string {
	if len(paths) == 1 {
		return paths
	}
	var kept []string
	starts, read := map[string]time.Time{}, map[string]bool{}
	for _, path := range paths {
		start, files, opened := f.peek(cmd, path)
		if slices.Contains(kept, path) || slices.ContainsFunc(files, func(file string) bool { return read[file] }) {
			continue
		}
		if kept = append(kept, path); opened {
			starts[path] = start
		}
		for _, file := range files {
			read[file] = true
		}
	}
	kept = slices.DeleteFunc(kept, func(path string) bool {
		_, opened := starts[path]
		return !opened && read[canonical(path)] // a header that is read with its samples
	})
	undated := time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC)
	slices.SortStableFunc(kept, func(a, b string) int { return cmp.Or(starts[a], undated).Compare(cmp.Or(starts[b], undated)) })
	return kept
}

// peek opens a recording for its date and its files.
func (f *signalFlags) peek(cmd *cobra.Command, path string) (start time.Time, files []string, opened bool) {
	if path == "" || isScenario(path) || readsOnce(path) {
		return start, nil, false
	}
	source, err := f.source.open(cmd, path)
	if err != nil {
		return start, nil, false
	}
	defer source.Close()
	for _, file := range descriptionOf(source).Files {
		files = append(files, canonical(file))
	}
	return source.Info().Start, files, true
}

// canonical gives one name for all the ways to a file.
func canonical(path string) string {
	resolved, err := filepath.EvalSymlinks(path)
	if err == nil {
		resolved, err = filepath.Abs(resolved)
	}
	if err != nil {
		return path
	}
	return resolved
}

func someSignals(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return fmt.Errorf("%s needs one recording or more, a folder of them, or - for standard input", cmd.Name())
	}
	return nil
}
