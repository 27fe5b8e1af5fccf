package position

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/backoff"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// fixLife is how long a fix is believed. Receivers give one a second, and the slowest one in five.
	fixLife = 10 * time.Second
	// firstFixWait outlasts one such second, so that a run's first events have a position.
	firstFixWait = 1500 * time.Millisecond
	// silenceLimit ends a connection on which nothing comes, as when gpsd's computer has lost power.
	silenceLimit = 30 * time.Second
	longestRetry = 5 * time.Second
	// noticePeriod is the least time between two notices of a loss, for a drive among tall buildings.
	noticePeriod = time.Minute
)

// A GPSD follows the position that a gpsd reports, from Follow to Close.
type GPSD struct {
	address string
	clock   func() time.Time
	stop    context.CancelFunc
	running sync.WaitGroup
	settle  func() // says that there is a fix, or that gpsd is out of reach

	mu       sync.Mutex
	fix      fix
	fixedAt  time.Time
	failure  error // why gpsd is out of reach, or nil
	toldLost bool  // and not yet that it is back
	toldAt   time.Time
}

// Follow connects to gpsd at HOST:PORT, and again whenever it must. It waits briefly for a first fix.
func Follow(ctx context.Context, address string) *GPSD {
	settled := make(chan struct{})
	g := &GPSD{address: address, clock: time.Now, settle: sync.OnceFunc(func() { close(settled) })}
	ctx, g.stop = context.WithCancel(ctx)
	g.running.Go(func() { g.run(ctx) })
	select {
	case <-settled:
	case <-time.After(firstFixWait):
	case <-ctx.Done():
	}
	return g
}

// Close ends the connection.
func (g *GPSD) Close() {
	g.stop()
	g.running.Wait()
}

// Locate returns a source whose blocks have gpsd's position, unless they have a recording's own.
// Of several such sources, the first to be read gets each notice.
func (g *GPSD) Locate(source radio.Source) radio.Source {
	return locate(located{Source: source, fill: g.fill})
}

func (g *GPSD) run(ctx context.Context) {
	for wait := (backoff.Backoff{Longest: longestRetry}); ; {
		err := g.watch(ctx, func(f fix) {
			wait.Reset()
			g.note(f)
		})
		if ctx.Err() != nil {
			return
		}
		g.setFailure(err)
		g.settle()
		select {
		case <-time.After(wait.Next()):
		case <-ctx.Done():
			return
		}
	}
}

// watch reads one connection to its end.
func (g *GPSD) watch(ctx context.Context, found func(fix)) error {
	connection, err := (&net.Dialer{Timeout: longestRetry}).DialContext(ctx, "tcp", g.address)
	if err != nil {
		return err
	}
	defer connection.Close()
	defer context.AfterFunc(ctx, func() { _ = connection.Close() })()
	if _, err := io.WriteString(connection, watchCommand); err != nil {
		return err
	}
	g.setFailure(nil)
	silence := time.AfterFunc(silenceLimit, func() { _ = connection.Close() })
	defer silence.Stop()
	err = readFixes(connection, func(f fix) {
		silence.Reset(silenceLimit)
		found(f)
	})
	switch {
	case errors.Is(err, net.ErrClosed): // a gpsd with no receiver is silent too
		return nil
	case errors.Is(err, io.EOF):
		return errors.New("it closed the connection")
	}
	return err
}

func (g *GPSD) setFailure(err error) {
	if failed, is := errors.AsType[*net.OpError](err); is {
		err = failed.Err // without the addresses
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.fix, g.failure = fix{}, err
}

// note takes a report. Of several receivers, one is followed until it has no fix.
func (g *GPSD) note(f fix) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.current() != nil && f.device != g.fix.device {
		return
	}
	if g.fix, g.fixedAt = f, g.clock(); f.position != nil {
		g.settle()
	}
}

func (g *GPSD) current() *[2]float64 {
	if g.clock().Sub(g.fixedAt) > fixLife {
		return nil
	}
	return g.fix.position
}

func (g *GPSD) fill(block *radio.Block) {
	if block.Position != nil {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if block.Position = g.current(); block.Samples == 0 {
		return // a notice here would be taken for the reason why there are no samples
	}
	switch lost := block.Position == nil; {
	case lost && !g.toldLost && g.clock().Sub(g.toldAt) >= noticePeriod:
		g.toldLost, g.toldAt = true, g.clock()
		block.Notices = append(slices.Clip(block.Notices), g.lostNotice())
	case !lost && g.toldLost:
		g.toldLost = false
		block.Notices = append(slices.Clip(block.Notices), radio.Notice{Code: "gps-back", Message: "gpsd has a fix, and events have a position from now on"})
	}
}

func (g *GPSD) lostNotice() radio.Notice {
	cause, advice := "has no fix", "give its antenna a view of the sky, and check it with cgps"
	if g.failure != nil {
		cause, advice = fmt.Sprintf("is out of reach (%v)", g.failure), "start it, or correct --gps; pwsrx keeps trying"
	}
	return radio.Notice{Code: "gps-lost", Message: fmt.Sprintf("gpsd at %s %s, so events have no position; %s", g.address, cause, advice)}
}
