package driver

import (
	"context"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

// paced holds a recording back to the pace at which it was made. A slow reader
// delays it, and loses nothing.
type paced struct {
	radio.Source
	due time.Time
}

// maxPause bounds both the wait over a gap in the recording, and the delay that is caught up.
const maxPause = time.Second

func (p *paced) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := p.Source.Read(ctx, buf)
	if err != nil || block.Samples == 0 {
		return block, err
	}
	if time.Since(p.due) > maxPause {
		p.due = time.Now()
	}
	seconds := (float64(block.Samples) + min(float64(block.Lost), maxPause.Seconds()*block.Tuning.RateHz)) / block.Tuning.RateHz
	p.due = p.due.Add(time.Duration(seconds * float64(time.Second)))
	select {
	case <-time.After(time.Until(p.due)):
	case <-ctx.Done(): // the next Read reports it
	}
	return block, nil
}
