//go:build !linux && !darwin

package station

import (
	"sync"
	"time"
)

var firstReading = sync.OnceValue(time.Now)

// sinceBoot is Go's monotonic clock, which on Windows runs on through a suspend.
func sinceBoot() time.Duration { return time.Since(firstReading()) }
