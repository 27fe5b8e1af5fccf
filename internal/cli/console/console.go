// Package console prints events on a terminal or into a pipe: in words for
// people, or as JSON lines. Whatever came off the air is printed as text, and
// never reaches the terminal as a command.
package console

import (
	"fmt"
	"io"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/pwsrx/pwsrx/event"
)

// Options say how a Printer prints.
type Options struct {
	JSON bool
	// HideTrace leaves out what a receiver reports only when it traces.
	HideTrace bool
	// BeforeWrite, if set, can take a progress bar out of the way.
	BeforeWrite func()
	// Clock, if set, stamps lines with the time of day, not the seconds of signal.
	Clock func() time.Time
}

// A Printer prints events. One goroutine uses it at a time.
type Printer struct {
	out     io.Writer
	options Options
	colour  bool
	stages  stages
	pages   lastPages
	err     error
}

// New returns a Printer that writes each event to out as it comes.
func New(out io.Writer, options Options) *Printer {
	return &Printer{out: out, options: options, colour: WantsColour(out)}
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
	if p.options.HideTrace && p.pages.onlyForTrace(e) {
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
	p.write(e, string(SafeJSON(object))+"\n")
}

// PrintKnown prints an alert that the history already holds. As JSON it is a
// heard event, so that a script does not act on it twice.
func (p *Printer) PrintKnown(a event.Alert, as event.Heard) {
	if p.options.JSON {
		p.Print(as)
		return
	}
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
	if p.options.Clock != nil {
		return p.options.Clock().Format(time.DateTime)
	}
	return fmt.Sprintf("%7.3f s", t)
}

// line returns one stamped line. All of it is made safe.
func (p *Printer) line(t float64, style, format string, args ...any) string {
	return p.stamp(t) + "  " + p.paint(style, Safe(fmt.Sprintf(format, args...))) + "\n"
}
