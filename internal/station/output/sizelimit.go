package output

import (
	"context"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	// smallBytes is a size that any broker is taken to accept.
	smallBytes = 1024
	// oversizePeriod is the least time between two tries at a size that the
	// broker refuses, since each costs the connection.
	oversizePeriod = 5 * time.Minute
)

var errOversize = errors.New("a message is larger than the broker takes")

// A sizeLimit learns how large a message the broker takes. MQTT 3.1.1 has no way
// to say so: a broker just closes the connection. So a size counts as refused
// once two connections have ended on it, with nothing as large taken in between.
type sizeLimit struct {
	log zerolog.Logger
	// sending lets one message be unconfirmed at a time, so that a loss has one suspect.
	sending sync.Mutex

	mu               sync.Mutex
	suspect, refused int // in bytes; 0 is none
	refusedAt        time.Time
	cut              *link // the last that ended on a large message
}

// publish sends a message at least once, unless its size has lately been refused.
func (l *sizeLimit) publish(ctx context.Context, c *link, topic string, retained bool, payload []byte) error {
	l.sending.Lock()
	defer l.sending.Unlock()
	if err := c.Err(); err != nil {
		return err
	}
	if !l.worthTrying(len(payload)) {
		return errOversize
	}
	err := c.Publish(ctx, topic, broker.AtLeastOnce, retained, payload)
	switch {
	case err == nil:
		l.taken(len(payload))
	case ctx.Err() == nil && len(payload) > smallBytes && l.lost(c, len(payload)):
		l.log.Warn().Int("bytes", len(payload)).Str("topic", topic).Msg("the broker refuses a message this large; raise its max_packet_size. Until then, messages are kept shorter where they can be")
		return errOversize
	}
	return err
}

func (l *sizeLimit) worthTrying(size int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.refused == 0 || size < l.refused || time.Since(l.refusedAt) > oversizePeriod
}

func (l *sizeLimit) taken(size int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if size >= l.suspect {
		l.suspect = 0
	}
	if size >= l.refused {
		l.refused = 0
	}
}

// lost notes that c ended on a message, and says whether its size is to blame.
func (l *sizeLimit) lost(c *link, size int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.cut = c
	switch {
	case l.refused != 0 && size >= l.refused:
	case l.suspect != 0 && size >= l.suspect/2:
		l.suspect, l.refused = 0, size
	default:
		l.suspect = size
		return false
	}
	l.refusedAt = time.Now()
	return true
}

// ended says whether c ended on a large message.
func (l *sizeLimit) ended(c *link) bool {
	l.sending.Lock() // so that a publication which failed with c has been noted
	defer l.sending.Unlock()
	return l.cut == c
}

// budget returns the size of a message that can be kept short.
func (l *sizeLimit) budget() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.refused == 0 {
		return broker.MaxPayloadBytes
	}
	return l.refused / 2
}

// payloadOf leaves out an alert's raw bytes if the broker would refuse it with them.
func (l *sizeLimit) payloadOf(r store.Record) ([]byte, error) {
	payload, err := json.Marshal(r)
	if err != nil || len(payload) < 2*l.budget() {
		return payload, err
	}
	r.Segments, r.AreaHex = nil, ""
	return json.Marshal(r)
}
