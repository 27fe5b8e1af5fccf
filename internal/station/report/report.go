// Package report tells, for each warning of a history, which cells sent it, which
// stayed silent while we listened, and which we did not listen to. It writes that
// as one HTML page, as CSV and as JSON. Its times are Unix milliseconds.
package report

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/pwsrx/pwsrx/internal/station/store"
)

// Options choose what a report holds.
type Options struct {
	Query     store.Query // its Origin must be set
	Positions bool        // also say where the station was
	File      bool        // it goes to a file, not to another program
}

// A Format is a way to write a report.
type Format struct {
	mediaType, extension string
	write                func(*job) error
}

// FormatNamed returns the format that a user asked for.
func FormatNamed(name string) (Format, error) {
	switch strings.ToLower(name) {
	case "html":
		return Format{"text/html; charset=utf-8", "html", writeHTML}, nil
	case "csv":
		return Format{"text/csv; charset=utf-8", "csv", writeCSV}, nil
	case "json":
		return Format{"application/json", "json", writeJSON}, nil
	}
	return Format{}, fmt.Errorf("there is no format %.40q: choose html, csv or json", name)
}

// A job is one report under way. Its writer keeps its first error for Flush.
type job struct {
	Options
	ctx     context.Context
	out     *bufio.Writer
	history *store.Store
	seqs    []int64 // of the chosen alerts, newest first
}

// Write writes the report, newest warning first, and returns how many warnings were chosen.
func (f Format) Write(ctx context.Context, out io.Writer, history *store.Store, options Options) (warnings int, err error) {
	j := &job{Options: options, ctx: ctx, out: bufio.NewWriterSize(out, 64<<10), history: history}
	if j.seqs, err = history.Seqs(ctx, options.Query); err != nil {
		return 0, err
	}
	if err := f.write(j); err != nil {
		return 0, err
	}
	return len(j.seqs), j.out.Flush()
}

const (
	// batchSeqs bounds the alerts that are in memory at once.
	batchSeqs = 2048
	// twinReach is how many alerts to either side are searched for a twin. It is the most that a cell can have open.
	twinReach = 64
)

// tables gives the table of each of these alerts. Each is valid until the next.
func (j *job) tables(seqs []int64) iter.Seq2[*table, error] {
	return func(yield func(*table, error) bool) {
		if len(seqs) == 0 {
			return
		}
		first, last, err := j.history.TimesBetween(j.ctx, j.Query.Origin, seqs[len(seqs)-1], seqs[0])
		cells, cellsErr := j.readCells(interval{first, last}.widened(nearMs))
		if err = cmp.Or(err, cellsErr); err != nil {
			yield(nil, err)
			return
		}
		t := new(table)
		for b := range j.readAhead(seqs) {
			if b.err != nil {
				yield(nil, b.err)
				return
			}
			nearby := cells.around(b.alerts)
			for i := range b.alerts {
				_, chosen := slices.BinarySearchFunc(b.seqs, b.alerts[i].Seq, func(seq, wanted int64) int { return cmp.Compare(wanted, seq) })
				if chosen && !yield(t.fill(&b.alerts[i], b.alerts[max(0, i-twinReach):min(len(b.alerts), i+twinReach+1)], nearby), nil) {
					return
				}
			}
		}
	}
}

// A batch is some chosen alerts, and their neighbours.
type batch struct {
	seqs   []int64 // of the chosen
	alerts []store.Aired
	err    error
}

// readAhead reads the next batch while the last is being written. Both take about as long.
func (j *job) readAhead(seqs []int64) iter.Seq[batch] {
	return func(yield func(batch) bool) {
		ready, stop := make(chan batch), make(chan struct{})
		var reader sync.WaitGroup
		defer reader.Wait()
		defer close(stop)
		reader.Go(func() {
			defer close(ready)
			for run := range runs(seqs) {
				alerts, err := j.history.AiredBetween(j.ctx, j.Query.Origin, run[len(run)-1]-twinReach, run[0]+twinReach)
				select {
				case ready <- batch{run, alerts, err}:
				case <-stop:
					return
				}
			}
		})
		for b := range ready {
			if !yield(b) {
				return
			}
		}
	}
}

// runs cuts falling seqs into those that are worth reading whole.
func runs(seqs []int64) iter.Seq[[]int64] {
	return func(yield func([]int64) bool) {
		for len(seqs) > 0 {
			n := 1
			for n < len(seqs) && seqs[0]-seqs[n] < batchSeqs && seqs[n-1]-seqs[n] <= 2*twinReach {
				n++
			}
			if !yield(seqs[:n]) {
				return
			}
			seqs = seqs[n:]
		}
	}
}
