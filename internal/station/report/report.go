// Package report tells, for each warning of a history, which cells sent it, which
// stayed silent while we listened, and which we did not listen to. It writes that
// as one HTML page, as CSV and as JSON. Its times are Unix milliseconds.
package report

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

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
		cells, err := j.readCells(seqs[len(seqs)-1], seqs[0])
		if err != nil {
			yield(nil, err)
			return
		}
		t := new(table)
		for batch := range batches(seqs) {
			alerts, err := j.history.AiredBetween(j.ctx, j.Query.Origin, batch[len(batch)-1]-twinReach, batch[0]+twinReach)
			if err != nil {
				yield(nil, err)
				return
			}
			nearby := cells.around(alerts)
			for i := range alerts {
				_, chosen := slices.BinarySearchFunc(batch, alerts[i].Seq, func(seq, wanted int64) int { return int(wanted - seq) })
				if chosen && !yield(t.fill(&alerts[i], alerts[max(0, i-twinReach):min(len(alerts), i+twinReach+1)], nearby), nil) {
					return
				}
			}
		}
	}
}

// batches cuts falling seqs into runs that are worth reading whole.
func batches(seqs []int64) iter.Seq[[]int64] {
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
