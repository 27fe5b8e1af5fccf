// Package console prints events on a terminal or into a pipe: in words for
// people, or as JSON lines. Whatever came off the air is printed as text, and
// never reaches the terminal as a command.
package console

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/stamp"
)

// Options say how a Printer prints.
type Options struct {
	JSON bool
	// HideTrace leaves out what a receiver reports only when it traces.
	HideTrace bool
	// BeforeWrite, if set, can take a progress bar out of the way.
	BeforeWrite func()
	// Clock, if set, opens lines with the time of day, not the seconds of signal. A recording's own date outranks it.
	Clock func() time.Time
	// File, if set, is added to each JSON object, for a run over several recordings.
	File string
	// StartS is the time in its recording at which the signal starts.
	StartS float64
}

// A Printer prints events. One goroutine uses it at a time.
type Printer struct {
	out     io.Writer
	options Options
	colour  bool
	radios  map[string]*radioState
	heard   event.Stamp // of the event in hand
	ended   []broadcastKey
	err     error
}

// radioState is what has been printed of one radio, whose seconds are its own.
type radioState struct {
	stages stages
	pages  lastPages
	start  event.Stamp // of a recording that has a date
}

// New returns a Printer that writes each event to out as it comes.
func New(out io.Writer, options Options) *Printer {
	return &Printer{out: out, options: options, colour: WantsColour(out), radios: map[string]*radioState{}}
}

// IsTerminal says whether a person is likely to be reading w as it is written.
func IsTerminal(w io.Writer) bool {
	if wrapper, ok := w.(interface{ Unwrap() io.Writer }); ok {
		w = wrapper.Unwrap()
	}
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// WantsColour says whether w is a terminal whose user has not turned colour off.
func WantsColour(w io.Writer) bool {
	kind := os.Getenv("TERM")
	return IsTerminal(w) && os.Getenv("NO_COLOR") == "" && kind != "" && kind != "dumb"
}

// Print prints one event. It leaves out those that only the page can show.
func (p *Printer) Print(e event.Event) {
	if p.heard = stamp.Of(e); p.radio().start.Time.IsZero() {
		p.radio().start = stamp.Moved(p.heard, p.options.StartS-stamp.Seconds(e))
	}
	if p.options.HideTrace && p.radio().pages.onlyForTrace(e) {
		return
	}
	if !p.options.JSON {
		p.write(e, p.describe(e))
		return
	}
	switch e.(type) {
	case event.Status, event.Spectrum, event.Constellation:
		return
	}
	object, err := event.Marshal(e)
	if err != nil {
		p.fail(fmt.Errorf("a %s event cannot be put as JSON: %w", e.Type(), err))
		return
	}
	if p.options.File != "" {
		name, _ := json.Marshal(p.options.File) // a string cannot fail
		object = fmt.Appendf(object[:len(object)-1], `,"file":%s}`, name)
	}
	p.write(e, string(SafeJSON(object))+"\n")
}

func (p *Printer) radio() *radioState {
	if p.radios[p.heard.Radio] == nil {
		p.radios[p.heard.Radio] = new(radioState)
	}
	return p.radios[p.heard.Radio]
}

// PrintHeading names the File, in words. As JSON each event does.
func (p *Printer) PrintHeading() {
	if p.options.File != "" && !p.options.JSON {
		p.write(event.Status{}, "\n"+p.paint(bold, "==> "+Safe(p.options.File)+" <==")+"\n")
	}
}

// PrintKnown prints an alert that the history already holds. As JSON it is a
// heard event, so that a script does not act on it twice.
func (p *Printer) PrintKnown(a event.Alert, as event.Heard) {
	if p.options.JSON {
		p.Print(as)
		return
	}
	p.heard = a.Stamp
	p.write(a, p.alert(a, "already in the history, so not announced again"))
}

// Err returns the first failure to print. Printing goes on after one.
func (p *Printer) Err() error { return p.err }

// write lets a writer that has to drop something, as an outlet.Outlet, keep the alerts.
func (p *Printer) write(e event.Event, text string) {
	if text == "" {
		return
	}
	if p.options.BeforeWrite != nil {
		p.options.BeforeWrite()
	}
	write := p.out.Write
	if out, ok := p.out.(interface{ WriteMinor([]byte) (int, error) }); ok && e.Type() != (event.Alert{}).Type() {
		write = out.WriteMinor
	}
	if _, err := write([]byte(text)); err != nil {
		p.fail(fmt.Errorf("cannot write the results: %w", err))
	}
}

func (p *Printer) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

// The SGR parameters of ECMA-48 8.3.117.
const (
	bold   = "1"
	red    = "1;31"
	yellow = "1;33"
	cyan   = "1;36"
)

func (p *Printer) paint(style, text string) string {
	if !p.colour || style == "" {
		return text
	}
	return "\x1b[" + style + "m" + text + "\x1b[0m"
}

func (p *Printer) stamp(t float64) string {
	switch {
	case p.options.Clock == nil:
		return fmt.Sprintf("%7.3f s", t)
	case p.heard.Time.IsZero():
		return p.options.Clock().Format(time.DateTime)
	}
	return p.heard.Time.UTC().Format(time.DateTime) + " UTC"
}

// line returns one stamped line. All of it is made safe.
func (p *Printer) line(t float64, style, format string, args ...any) string {
	return p.stamp(t) + "  " + p.paint(style, Safe(p.radioName()+fmt.Sprintf(format, args...))) + "\n"
}

func (p *Printer) radioName() string { return when(p.heard.Radio != "", p.heard.Radio+": ") }

// Date gives a recording's time in UTC, as SigMF and the reports have it.
func Date(t time.Time) string { return t.UTC().Format("2006-01-02 15:04:05.000 UTC") }

// TimeAndPlace returns what a stamp has of "on DATE at LAT,LON".
func TimeAndPlace(s event.Stamp) string {
	words := when(!s.Time.IsZero(), "on "+Date(s.Time))
	if s.Position != nil {
		words += fmt.Sprintf(" at %.5f,%.5f", s.Position[0], s.Position[1])
	}
	return strings.TrimSpace(words)
}
