package broadcast

import (
	"fmt"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
)

// Decode takes BCCH-DL-SCH messages, in order, as one cell's broadcast. It reads
// all that it can, and then returns an error for the first of which it read nothing.
func Decode(config Config, rat cellid.RAT, info SystemInfo, messages [][]byte, emit func(event.Event)) error {
	l, err := NewListener(config, func(e event.Event) { emit(withoutTime(e)) })
	if err != nil {
		return err
	}
	s := l.NewSession(info)
	s.audit.untimed = true
	s.Found(Sighting{ID: cellid.ID{RAT: rat}, SNRdB: WeakDB})
	// The messages have no times. A second apart, they stay under every quota.
	for i, message := range messages {
		s.Block(Block{At: At{T: float64(i)}, Payload: message})
		if read := info.Read(message); err == nil && !read.SIB1 && !read.SI {
			err = fmt.Errorf("message %d: %w", i+1, read.Err)
		}
	}
	const longAfterS = 1e6 // nothing more is coming
	l.Finish(float64(len(messages)) + longAfterS)
	return err
}

func withoutTime(e event.Event) event.Event {
	switch e := e.(type) {
	case event.SIB1:
		e.T = 0
		return e
	case event.LTESIB1:
		e.T = 0
		return e
	case event.Segment:
		e.T = 0
		return e
	case event.Alert:
		e.T = 0
		return e
	case event.Finding:
		e.T, e.PCI = 0, nil
		return e
	}
	return e
}
