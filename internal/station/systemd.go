package station

import (
	"time"

	"github.com/coreos/go-systemd/v22/daemon"
	"github.com/rs/zerolog"
)

// Without systemd, all of this does nothing.

func notifyReady(log zerolog.Logger) {
	if _, err := daemon.SdNotify(false, daemon.SdNotifyReady); err != nil {
		log.Warn().Err(err).Msg("cannot tell systemd that pwsrx is ready")
	}
}

func notifyStopping() {
	_, _ = daemon.SdNotify(false, daemon.SdNotifyStopping) // it will see the exit
}

// A watchdog is fed while the station's loop turns and its receiver reports. A
// receiver with no radio still reports: a restart would not mend that.
type watchdog struct {
	timeout time.Duration
	ticker  *time.Ticker
	idleOK  bool // a hub may have nothing to hear
	heard   time.Time
}

func newWatchdog(idleOK bool) *watchdog {
	w := &watchdog{idleOK: idleOK, heard: time.Now()}
	if timeout, err := daemon.SdWatchdogEnabled(false); err == nil && timeout > 0 {
		w.timeout, w.ticker = timeout, time.NewTicker(timeout/3)
	}
	return w
}

func (w *watchdog) due() <-chan time.Time {
	if w.ticker == nil {
		return nil
	}
	return w.ticker.C
}

func (w *watchdog) feed() {
	if w.idleOK || time.Since(w.heard) < w.timeout {
		_, _ = daemon.SdNotify(false, daemon.SdNotifyWatchdog) // if it fails, systemd acts
	}
}

func (w *watchdog) stop() {
	if w.ticker != nil {
		w.ticker.Stop()
	}
}
