package station

import (
	"context"
	"time"
)

const (
	pulsePeriod = 500 * time.Millisecond
	// leastPause is well beyond the 0.8 s for which a radio's buffer can wait.
	leastPause = 3 * time.Second
)

// watchForPauses calls found with the length of each time in which the process did
// not run, as under SIGSTOP or in a suspend. The receiver cannot tell: its time
// is the count of samples. The clock must run on through a suspend, and never be set.
func watchForPauses(ctx context.Context, clock func() time.Duration, found func(time.Duration)) {
	ticker := time.NewTicker(pulsePeriod)
	defer ticker.Stop()
	for last, ended := clock(), false; !ended; {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			ended = true
		}
		now := clock()
		if now-last >= leastPause {
			found(now - last)
			now = clock() // it may have waited for the disk, while the receiver ran
		}
		last = now
	}
}
