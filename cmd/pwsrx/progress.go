package main

import (
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/radio"
)

// progressDelay keeps the bar from short runs.
const progressDelay = 500 * time.Millisecond

// progress shows on stderr, if that is a terminal, how far a long run has got.
type progress struct {
	terminal        io.Writer // nil if there is none
	startS, seconds float64   // of the signal
	began           time.Time
	bar             *progressbar.ProgressBar
}

func newProgress(cmd *cobra.Command, info radio.Info) *progress {
	p := &progress{seconds: info.Seconds, began: time.Now()}
	if console.IsTerminal(cmd.ErrOrStderr()) {
		p.terminal = cmd.ErrOrStderr()
	}
	return p
}

func (p *progress) handle(e event.Event) {
	if status, ok := e.(event.Status); ok && p.terminal != nil && time.Since(p.began) > progressDelay {
		p.draw(status)
	}
}

func (p *progress) draw(status event.Status) {
	const whole = 1000
	share, text := (status.T-p.startS)/p.seconds, fmt.Sprintf("%.0f s of signal", status.T)
	known := p.seconds > 0
	if scan := status.Scan; scan != nil && scan.Steps > 0 {
		share, known = float64(scan.Step)/float64(scan.Steps), true
		text = fmt.Sprintf("n%d, %.0f MHz", scan.Band, float64(status.CentreHz)/1e6)
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(whole, progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	if !known {
		fmt.Fprintf(p.terminal, "\r%s", text)
		return
	}
	p.bar.Describe(text)
	_ = p.bar.Set(min(int(share*whole), whole-1)) // a full bar would draw no more; a failure to draw harms nothing
}

// clear takes the bar out of the way of a result. The next status draws it again.
func (p *progress) clear() {
	if p.bar != nil {
		fmt.Fprintf(p.terminal, "\r%70s\r", "")
	}
}
