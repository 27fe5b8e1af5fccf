package station

import (
	"context"
	"errors"
	"fmt"
	"slices"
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
	// handoverWait lets a pwsrx that has been told to stop make its last deliveries and go.
	handoverWait = 3 * time.Second
)

// history keeps alerts flowing when the disk does not. A second store, in memory,
// follows main through this run. While main cannot be written, that one tells new
// alerts from old ones and queues their deliveries, and the reports wait in main's
// spare file. Readers get from it what main lacks.
type history struct {
	main, memory *store.Store
	hasFailed    atomic.Bool // main has refused a write in this run
	attached     bool        // main has its file
	cameSecond   bool        // another pwsrx had the folder when this one started
	mustSave     bool        // filling the history is what the user asked for
	log          zerolog.Logger
	// problem says why alerts are not reaching the disk, or is "".
	problem string
	retryAt time.Time

	unsavedReports []store.Report
	unsavedNotes   []store.Note
	unspared       error // why a stop would lose the unsaved reports
	sinceTrim      int
	dropped        int
	droppedToldAt  time.Time
}

func openHistory(ctx context.Context, config Config) (*history, error) {
	memory, err := store.OpenMemory(ctx, store.Options{Origin: config.Origin, Quota: memoryQuota})
	if err != nil {
		return nil, err
	}
	options := store.Options{Origin: config.Origin, Quota: config.Quota, Afresh: config.Demo}
	h := &history{log: config.Log, memory: memory, mustSave: config.Study}
	if config.DataDir != "" {
		h.main = store.New(config.DataDir, options)
	} else if h.main, err = store.OpenMemory(ctx, options); err != nil {
		return nil, errors.Join(err, memory.Close())
	}
	err = h.attach()
	for began := time.Now(); errors.Is(err, store.ErrInUse) && time.Since(began) < config.handover; err = h.attach() {
		time.Sleep(config.handover / 30)
	}
	if h.cameSecond = errors.Is(err, store.ErrInUse); err == nil {
		err = h.flush()
	}
	if err != nil && h.mustSave {
		return nil, errors.Join(err, h.main.Close(), memory.Close())
	}
	h.setProblem(err)
	return h, nil
}

// attach makes sure of main's file, and takes up what an earlier run could not write to it.
func (h *history) attach() error {
	news, err := h.main.Attach(context.Background())
	if h.attached = err == nil; news != "" {
		h.log.Warn().Msg(news)
	}
	for _, r := range h.main.Spared() {
		r.Waited = max(time.Since(r.Time), 0)
		_, _ = h.memory.Add(context.Background(), r) // if it is an alert, the disk gets it anyway
		h.unsavedReports = append(h.unsavedReports, r)
	}
	return err
}

func (h *history) stores() []*store.Store { return []*store.Store{h.main, h.memory} }

func (h *history) close() error {
	switch n := len(h.unsavedReports); {
	case n > 0 && h.unspared != nil:
		h.log.Error().Err(h.unspared).Int("reports", n).Msg("stopping with alerts that the history could not take; they are lost")
	case n > 0:
		h.log.Warn().Int("reports", n).Msg("stopping with alerts that the history could not take; the next start stores and delivers them")
	}
	var unsaved error
	if h.mustSave && h.problem != "" {
		unsaved = errors.New("the history is incomplete, since it could not be written; mend that, and run this again")
	}
	return errors.Join(unsaved, h.main.Close(), h.memory.Close())
}

func (h *history) setProblem(err error) {
	problem := ""
	if err != nil {
		h.hasFailed.Store(true)
		verb := "written"
		if !h.attached {
			verb = "opened"
		}
		problem = fmt.Sprintf("The history cannot be %s (%v). Alerts are announced, and saved once it can.", verb, err)
	}
	switch {
	case h.problem == "" && problem != "":
		h.log.Error().Msg(problem)
	case h.problem != "" && problem == "":
		h.log.Info().Msg("the history is being written again")
	}
	h.problem = problem
}

// check looks after main's file, and writes what waits. Alerts wait meanwhile,
// so attempts that fail slowly get a tenth of the time at most.
// It reports whether a problem has ended.
func (h *history) check() bool {
	hadProblem := h.problem != ""
	if began := time.Now(); !began.Before(h.retryAt) {
		if h.retry(); h.problem != "" {
			h.retryAt = began.Add(10 * time.Since(began))
		}
	}
	return hadProblem && h.problem == ""
}

func (h *history) retry() {
	err := h.attach()
	if err == nil {
		err = h.flush()
	}
	h.setProblem(err)
	h.spare() // its file may be a new one
}

func (h *history) flush() error {
	if len(h.unsavedReports) > 0 {
		reports := slices.Clone(h.unsavedReports)
		for i := range reports {
			if r := &reports[i]; r.Occurrence != 0 {
				r.Endpoints, r.Followers = nil, nil // memory has what is left of these
			}
		}
		if err := h.main.TakeOver(context.Background(), h.memory, reports); err != nil {
			return err
		}
		h.unsavedReports = nil
		_ = h.main.Spare(nil) // else they are stored again, which changes nothing
	}
	if len(h.unsavedNotes) > 0 {
		if err := h.main.Save(context.Background(), h.unsavedNotes...); err != nil {
			return err
		}
		h.unsavedNotes = nil
	}
	return nil
}

// write makes a change to main, unless that has a problem, and reports whether it did.
func (h *history) write(change func() error) bool {
	if h.problem == "" {
		h.retry()
	}
	if h.problem == "" {
		h.setProblem(change())
	}
	return h.problem == ""
}

// add returns an outcome for each report, whatever fails.
func (h *history) add(reports []store.Report) (outcomes []store.Outcome) {
	if len(reports) == 0 {
		return nil
	}
	if h.write(func() (err error) {
		outcomes, err = h.main.Add(context.Background(), reports...)
		return err
	}) {
		h.follow(reports, outcomes)
		return outcomes
	}
	for _, r := range reports {
		outcomes = append(outcomes, h.addToMemory(r))
	}
	h.spare()
	return outcomes
}

// follow gives memory what was news to main, which keeps the deliveries.
func (h *history) follow(reports []store.Report, outcomes []store.Outcome) {
	var news []store.Report
	for i, r := range reports {
		if h.dropped += outcomes[i].Dropped; outcomes[i].Sighted {
			r.Again, r.Occurrence, r.Endpoints, r.Followers = !outcomes[i].New, outcomes[i].Occurrence, nil, nil
			news = append(news, r)
		}
	}
	_, _ = h.memory.Add(context.Background(), news...) // the disk has them
}

// addToMemory decides in main's stead, and holds r in such a form that main will
// later come to the same decision, and the same key.
func (h *history) addToMemory(r store.Report) store.Outcome {
	ctx := context.Background()
	if warning, known := h.main.Knows(ctx, r.Alert); known {
		r.Again = true
		h.hold(r)
		return store.Outcome{Sighted: true, Warning: warning}
	}
	_, known := h.memory.Knows(ctx, r.Alert)
	isNew := !known && !r.Again
	if isNew {
		r.Occurrence = max(h.main.Occurrence(ctx, r.Alert), h.memory.Occurrence(ctx, r.Alert))
		h.hold(r)
		h.spare() // before the page and the outputs can find it in memory
	}
	outcomes, err := h.memory.Add(ctx, r)
	if err != nil {
		return store.Outcome{New: !r.Again, Sighted: true} // better twice than never
	}
	if !isNew && outcomes[0].Sighted {
		r.Again, r.Followers = true, nil
		h.hold(r)
	}
	return outcomes[0]
}

func (h *history) hold(r store.Report) {
	if len(h.unsavedReports) < maxUnsaved {
		h.unsavedReports = append(h.unsavedReports, r)
	}
}

func (h *history) spare() {
	if len(h.unsavedReports) > 0 {
		h.unspared = h.main.Spare(h.unsavedReports)
	}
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
	h.saveToDisk(notes...)
}

func (h *history) saveToDisk(notes ...store.Note) {
	if h.write(func() error { return h.main.Save(context.Background(), notes...) }) {
		return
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
