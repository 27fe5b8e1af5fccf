//go:build linux || darwin

package station

import (
	"time"

	"golang.org/x/sys/unix"
)

// sinceBoot counts a suspend too, which Go's monotonic clock does not.
func sinceBoot() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(bootClock, &now) // a clock that stays at 0 shows no pause
	return time.Duration(now.Nano())
}
