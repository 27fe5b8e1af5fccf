package record

import (
	"context"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/driver/wrap"
	"github.com/pwsrx/pwsrx/radio"
)

// DefaultQuota is the disk space for recordings of alerts, unless the user gives another.
const DefaultQuota = 2_000_000_000

const (
	// leadSeconds covers the receiver's delay, and finding a cell and its SIB1 again in a replay.
	leadSeconds  = 2.0
	maxLeadBytes = 256 << 20
	tailSeconds  = 1.0
	// patienceSeconds is how long a clip waits for another segment: more than a
	// cycle of 64 at the longest SI period.
	patienceSeconds = 400.0
	maxOpenWarnings = 1024
	maxRemembered   = 256 // alerts
)

// AlertOptions say where the signal around alerts is kept.
type AlertOptions struct {
	Dir        string
	QuotaBytes int64 // 0 for DefaultQuota
}

// Alerts returns a source that gives the same samples, and is a Tuner if source
// is, and a function to be told of every event. For an alert, note returns the
// path of the recording that will hold it. Closing the source finishes the recording.
//
// The last seconds are kept in memory. Each new segment or alert writes them to
// a clip, which stays open until its warnings are complete; the time between
// segments that are far apart is left out, and marked as a gap.
func Alerts(source radio.Source, options AlertOptions) (wrapped radio.Source, note func(event.Event) string, err error) {
	if options.QuotaBytes == 0 {
		options.QuotaBytes = DefaultQuota
	}
	if err := os.MkdirAll(options.Dir, 0o750); err != nil {
		return nil, nil, fmt.Errorf("alerts cannot be recorded: %w", cannotWrite(err))
	}
	r := &alertRecorder{Source: source, shelf: newShelf(source.Info(), options), clock: newClock(source.Info()), open: map[warningKey]bool{}}
	return wrap.Keep(source, r), r.note, nil
}

type warningKey struct{ sib, messageID, serialNumber int }

// A chunk is a copy of one block, with its place in the stream.
type chunk struct {
	block   radio.Block
	data    []byte
	index   int64 // of its first sample, counting lost ones
	breaks  int   // so far
	heardAt time.Time
	seconds float64 // of signal, at its end
	shared  bool    // with the shelf, so that data may not be used again
}

type alertRecorder struct {
	radio.Source
	shelf *shelf

	mu        sync.Mutex // Read and note run on different goroutines
	lead      []chunk
	leadBytes int
	prologue  prologue
	spare     []byte
	clock     clock
	index     int64
	breaks    int
	seconds   float64

	clip    *clip // nil if none is open
	open    map[warningKey]bool
	alerts  []event.Alert // the names of the latest, which a Heard event gives only by ID
	written int64         // the index up to which the clip has its samples
	notedAt float64       // seconds of signal
}

func (r *alertRecorder) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := r.Source.Read(ctx, buf)
	if err != nil {
		return block, err
	}
	if block.Samples > 0 {
		r.keep(block, buf[:block.Samples*r.shelf.info.Format.Size()])
	}
	block.Notices = append(block.Notices, r.shelf.takeNotices()...)
	return block, nil
}

func (r *alertRecorder) keep(block radio.Block, samples []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if block.Break {
		r.breaks++
	}
	r.seconds += float64(block.Samples) / block.Tuning.RateHz
	r.lead = append(r.lead, chunk{
		block: block, data: append(r.spare[:0], samples...),
		index: r.index + block.Lost, breaks: r.breaks, heardAt: r.clock.stamp(block), seconds: r.seconds,
	})
	r.index += block.Lost + int64(block.Samples)
	r.spare = nil
	r.leadBytes += cap(r.lead[len(r.lead)-1].data)
	for len(r.lead) > 1 && (r.leadBytes > maxLeadBytes || r.seconds-r.lead[0].seconds > leadSeconds) {
		if !r.lead[0].shared {
			r.spare = r.lead[0].data
		}
		r.leadBytes -= cap(r.lead[0].data)
		r.lead[0], r.lead = chunk{}, r.lead[1:]
	}
	switch quiet := r.seconds - r.notedAt; {
	case r.clip == nil:
	case quiet <= tailSeconds:
		r.writeFrom(len(r.lead) - 1)
	case len(r.open) == 0, quiet > patienceSeconds:
		r.finishClip()
	}
}

func (r *alertRecorder) note(e event.Event) string {
	switch e := e.(type) {
	case event.LTECell, event.LTESIB1:
		r.notePrologue(e)
	case event.Segment:
		r.mu.Lock()
		defer r.mu.Unlock()
		r.extendClip()
		if len(r.open) < maxOpenWarnings {
			r.open[warningKey{e.SIB, e.MessageID, e.SerialNumber}] = true
		}
	case event.Alert:
		r.mu.Lock()
		defer r.mu.Unlock()
		if len(r.alerts) == maxRemembered {
			r.alerts = slices.Delete(r.alerts, 0, 1)
		}
		r.alerts = append(r.alerts, event.Alert{ID: e.ID, SIB: e.SIB, MessageID: e.MessageID, SerialNumber: e.SerialNumber})
		return r.complete(e)
	case event.Heard:
		// A further cell's segments have opened a clip, which would otherwise wait
		// for an alert and then be dropped.
		r.mu.Lock()
		defer r.mu.Unlock()
		if i := slices.IndexFunc(r.alerts, func(a event.Alert) bool { return a.ID == e.ID }); i >= 0 && r.clip != nil {
			alert := r.alerts[i]
			alert.RAT, alert.PCI = e.RAT, e.PCI
			return r.complete(alert)
		}
	}
	return ""
}

// complete marks in the clip that a cell has sent the whole of an alert.
func (r *alertRecorder) complete(a event.Alert) (path string) {
	r.extendClip()
	delete(r.open, warningKey{a.SIB, a.MessageID, a.SerialNumber})
	r.shelf.add(job{clip: r.clip, alert: &a})
	return r.clip.stem + metaExtension
}

func (r *alertRecorder) extendClip() {
	if r.clip != nil && r.clip.stopped.Load() {
		r.finishClip()
	}
	if r.clip == nil {
		r.clip, r.written = r.shelf.newClip(), 0
	}
	r.notedAt = r.seconds
	// A recording has one rate, so it reaches back only as far as the present one does.
	first := len(r.lead)
	for first > 0 && r.lead[first-1].index >= r.written && r.lead[first-1].block.Tuning.RateHz == r.lead[len(r.lead)-1].block.Tuning.RateHz {
		first--
	}
	if r.written == 0 && first < len(r.lead) {
		r.writePrologue(r.lead[first])
	}
	r.writeFrom(first)
}

func (r *alertRecorder) writeFrom(first int) {
	for i := first; i < len(r.lead); i++ {
		r.lead[i].shared = true
		r.shelf.add(job{clip: r.clip, chunk: r.lead[i]})
	}
	r.written = r.index
}

func (r *alertRecorder) finishClip() {
	r.shelf.add(job{clip: r.clip, finish: true})
	r.clip = nil
	clear(r.open)
}

func (r *alertRecorder) Close() error {
	err := r.Source.Close()
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.clip != nil {
		r.finishClip()
	}
	r.shelf.wait()
	if err == nil {
		err = r.shelf.unreportedFailure()
	}
	return err
}
