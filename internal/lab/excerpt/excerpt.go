// Package excerpt finds the spans of a signal from which its alerts can be decoded again, for `pwsrx cut --alerts`.
package excerpt

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/driver/span"
	"github.com/pwsrx/pwsrx/receiver"
)

const (
	// A strong cell and its SIB1 are found well within leadS. A weak one's excerpt has both margins doubled until it decodes.
	leadS, tailS = 1.0, 0.5
	maxAlerts    = 4096
)

// An Excerpt is a span of the signal, in its seconds. Alerts has an entry for each cell that sent one.
type Excerpt struct {
	FromS, ToS float64
	Alerts     []event.Alert

	margins float64 // how many times leadS and tailS it was last widened by
	proved  bool
}

// Find decodes a signal, and returns excerpts that are apart and in order. Each has been
// decoded by itself, through reopen, and has given its alerts. watch sees the first pass's events.
func Find(ctx context.Context, signal *span.Source, options receiver.Options, watch func(event.Event),
	reopen func(fromS, toS float64) (*span.Source, error),
) ([]Excerpt, error) {
	heard, summary, err := listen(ctx, signal, options, watch)
	switch {
	case err != nil:
		return nil, err
	case len(heard) == 0 && summary.Stage != event.StageListening:
		return nil, errors.New("no alert was heard, so nothing is saved; " + console.DescribeStage(summary.Stage, summary.Reason))
	case len(heard) == 0:
		return nil, errors.New("no alert was heard, so nothing is saved")
	}
	firstS, endS := signal.StartSeconds(), signal.ReachedSeconds()
	for i := range heard {
		heard[i].widen(1, firstS, endS)
	}
	for {
		heard = merged(heard)
		i := slices.IndexFunc(heard, func(e Excerpt) bool { return !e.proved })
		if i < 0 {
			return heard, nil
		}
		e := &heard[i]
		if e.proved = e.FromS == firstS && e.ToS == endS; !e.proved { // the whole has just been decoded
			if e.proved, err = e.decodes(ctx, options, reopen); err != nil {
				return nil, err
			}
		}
		if !e.proved {
			e.widen(2*e.margins, firstS, endS)
		}
	}
}

func (e *Excerpt) widen(margins, firstS, endS float64) {
	e.margins, e.ToS = margins, min(e.ToS+margins*tailS, endS)
	e.FromS = max(min(e.FromS, e.ToS)-margins*leadS, firstS)
}

// merged joins the excerpts that overlap.
func merged(all []Excerpt) (apart []Excerpt) {
	slices.SortStableFunc(all, func(a, b Excerpt) int { return cmp.Compare(a.FromS, b.FromS) })
	for _, e := range all {
		if len(apart) == 0 || e.FromS > apart[len(apart)-1].ToS {
			apart = append(apart, e)
			continue
		}
		last := &apart[len(apart)-1]
		last.ToS, last.margins, last.proved = max(last.ToS, e.ToS), max(last.margins, e.margins), false
		last.Alerts = append(last.Alerts, e.Alerts...)
		slices.SortStableFunc(last.Alerts, func(a, b event.Alert) int { return cmp.Compare(a.T, b.T) })
	}
	return apart
}

func (e *Excerpt) decodes(ctx context.Context, options receiver.Options, reopen func(fromS, toS float64) (*span.Source, error)) (bool, error) {
	part, err := reopen(e.FromS, e.ToS)
	if errors.Is(err, span.ErrOutside) { // a file whose stated rate is wrong has other times than its events
		return false, nil
	}
	if err != nil {
		return false, err
	}
	defer part.Close()
	again, _, err := listen(ctx, part, options, func(event.Event) {})
	return !slices.ContainsFunc(e.Alerts, func(a event.Alert) bool {
		return !slices.ContainsFunc(again, func(b Excerpt) bool { return b.Alerts[0].ID == a.ID && cellid.Of(b.Alerts[0]).Same(cellid.Of(a)) })
	}), err
}

// A warningKey names what one cell is sending.
type warningKey struct {
	rat                               string
	pci, sib, messageID, serialNumber int
}

// listen returns an excerpt for each alert and cell, from its first segment to its last.
func listen(ctx context.Context, signal *span.Source, options receiver.Options, watch func(event.Event)) (heard []Excerpt, summary event.Summary, err error) {
	begun, named := map[warningKey]float64{}, map[string]event.Alert{}
	complete := func(a event.Alert) {
		key := warningKey{a.RAT, a.PCI, a.SIB, a.MessageID, a.SerialNumber}
		if named[a.ID] = a; len(heard) <= maxAlerts {
			heard = append(heard, Excerpt{FromS: cmp.Or(begun[key], a.T), ToS: a.T, Alerts: []event.Alert{a}})
		}
		delete(begun, key)
	}
	running, stop := context.WithCancel(ctx)
	defer stop()
	err = receiver.Run(running, signal, options, func(e event.Event) {
		switch e := e.(type) {
		case event.Segment:
			if key := (warningKey{e.RAT, e.PCI, e.SIB, e.MessageID, e.SerialNumber}); begun[key] == 0 && len(begun) < maxAlerts {
				begun[key] = e.T
			}
		case event.Alert:
			complete(e)
		case event.Heard:
			if a, known := named[e.ID]; known {
				a.T, a.RAT, a.PCI, a.SSBHz, a.PLMNs, a.NCI = e.T, e.RAT, e.PCI, e.SSBHz, e.PLMNs, e.NCI
				complete(a)
			}
		case event.Summary:
			summary = e
		}
		if watch(e); len(heard) > maxAlerts {
			stop()
		}
	})
	switch {
	case ctx.Err() != nil:
		err = errors.New("interrupted before the end of the signal, so nothing is saved")
	case len(heard) > maxAlerts:
		err = fmt.Errorf("the signal has over %d alerts; take a part of it with --from and --duration", maxAlerts)
	}
	return heard, summary, err
}
