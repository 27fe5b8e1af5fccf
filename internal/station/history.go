package station

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	memoryQuota = 8 << 20
	// Each origin keeps this many cells, findings and deaf spans.
	keptOnDisk, keptInMemory = 10000, 200

	maxUnsaved = 2048 // reports, and as many notes
	trimEvery  = 500  // notes
	// droppedPeriod is the least time between two findings about a full history.
	droppedPeriod = time.Minute
)

// history keeps alerts flowing when the disk does not. A second store, in memory,
// follows main through this run. While main cannot be written, that one tells new
// alerts from old ones and queues their deliveries, and the reports wait to be
// written. The page gets from it what main lacks.
type history struct {
	main, memory *store.Store
	hasFailed    atomic.Bool // main has refused a write in this run
	log          zerolog.Logger
	// problem says why alerts are not reaching the disk, or is "".
	problem, lastingProblem string

	unsavedReports []store.Report
	unsavedNotes   []store.Note
	sinceTrim      int
	dropped        int
	droppedToldAt  time.Time
}

func openHistory(ctx context.Context, config Config) (*history, error) {
	h := &history{log: config.Log}
	inMemory := store.Options{Origin: config.Origin, Quota: memoryQuota}
	var err error
	if h.memory, err = store.OpenMemory(ctx, inMemory); err != nil {
		return nil, err
	}
	if h.main, err = store.Open(ctx, config.DataDir, store.Options{Origin: config.Origin, Quota: config.Quota}); err != nil {
		h.lastingProblem = fmt.Sprintf("The history cannot be opened (%v). Alerts are announced, but kept only in memory; mend that and restart.", err)
		h.setProblem(nil)
		if h.main, err = store.OpenMemory(ctx, inMemory); err != nil {
			return nil, errors.Join(err, h.memory.Close())
		}
	}
	if h.main.SetAside != "" {
		h.log.Warn().Str("kept_as", h.main.SetAside).Msg("the history was damaged, and a new one is begun; sqlite3's .recover can read the old one")
	}
	return h, nil
}

func (h *history) stores() []*store.Store { return []*store.Store{h.main, h.memory} }

func (h *history) close() error {
	if n := len(h.unsavedReports); n > 0 {
		h.log.Error().Int("reports", n).Msg("stopping with alerts that the history could not take")
	}
	return errors.Join(h.main.Close(), h.memory.Close())
}

func (h *history) setProblem(err error) {
	problem := h.lastingProblem
	if err != nil {
		h.hasFailed.Store(true)
		problem = fmt.Sprintf("The history cannot be written (%v). Alerts are announced, and saved once it can.", err)
	}
	switch {
	case h.problem == "" && problem != "":
		h.log.Error().Msg(problem)
	case h.problem != "" && problem == "":
		h.log.Info().Msg("the history is being written again")
	}
	h.problem = problem
}

// retry writes what waits, and says whether nothing does now.
func (h *history) retry() bool {
	if len(h.unsavedReports) == 0 && len(h.unsavedNotes) == 0 {
		return true
	}
	_, err := h.main.Add(context.Background(), h.unsavedReports...)
	if err == nil {
		h.unsavedReports = nil
		err = h.main.Save(context.Background(), h.unsavedNotes...)
	}
	if err == nil {
		h.unsavedNotes = nil
	}
	h.setProblem(err)
	return len(h.unsavedReports) == 0
}

// add returns an outcome for each report, whatever fails.
func (h *history) add(reports []store.Report) []store.Outcome {
	if len(reports) == 0 {
		return nil
	}
	if len(h.unsavedReports) == 0 {
		outcomes, err := h.main.Add(context.Background(), reports...)
		if err == nil {
			h.follow(reports, outcomes)
			return outcomes
		}
		h.setProblem(err)
	}
	outcomes := make([]store.Outcome, len(reports))
	for i, r := range reports {
		outcomes[i] = h.addToMemory(r)
		if len(h.unsavedReports) < maxUnsaved {
			r.Endpoints, r.Followers = nil, nil // memory delivers it
			h.unsavedReports = append(h.unsavedReports, r)
		}
	}
	return outcomes
}

// follow gives memory what was news to main, which keeps the deliveries.
func (h *history) follow(reports []store.Report, outcomes []store.Outcome) {
	var news []store.Report
	for i, r := range reports {
		if h.dropped += outcomes[i].Dropped; outcomes[i].Sighted {
			r.Again, r.Endpoints, r.Followers = !outcomes[i].New, nil, nil
			news = append(news, r)
		}
	}
	_, _ = h.memory.Add(context.Background(), news...) // the disk has them
}

func (h *history) addToMemory(r store.Report) store.Outcome {
	if warning, known := h.main.Knows(context.Background(), r.Alert); known {
		return store.Outcome{Sighted: true, Warning: warning}
	}
	outcomes, err := h.memory.Add(context.Background(), r)
	if err != nil {
		return store.Outcome{New: !r.Again, Sighted: true} // better twice than never
	}
	return outcomes[0]
}

func (h *history) save(notes ...store.Note) {
	if len(notes) == 0 {
		return
	}
	_ = h.memory.Save(context.Background(), notes...) // it only stands in for the disk
	if h.sinceTrim += len(notes); h.sinceTrim >= trimEvery {
		_ = h.memory.Save(context.Background(), store.TrimNote(keptInMemory))
		h.sinceTrim, notes = 0, append(notes, store.TrimNote(keptOnDisk))
	}
	if len(h.unsavedNotes) == 0 {
		err := h.main.Save(context.Background(), notes...)
		if err == nil {
			return
		}
		h.setProblem(err)
	}
	h.unsavedNotes = append(h.unsavedNotes, notes[:min(len(notes), maxUnsaved-len(h.unsavedNotes))]...)
}

// droppedFinding tells of the alerts that made way for others since it last did.
func (h *history) droppedFinding(now time.Time) (event.Finding, bool) {
	if h.dropped == 0 || now.Sub(h.droppedToldAt) < droppedPeriod {
		return event.Finding{}, false
	}
	finding := event.Finding{
		Code: "history-full", Level: "warning", Fix: "raise --history-quota",
		Message: fmt.Sprintf("the history is full, and dropped %d stored alerts of the cells that sent the most", h.dropped),
	}
	h.dropped, h.droppedToldAt = 0, now
	return finding, true
}
