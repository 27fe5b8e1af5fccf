package zmq

import (
	"context"
	"io"
	"net"
	"time"
)

// serveUplink answers each request with zeros. A gNB waits for uplink samples
// before it makes downlink ones, so with no UE it needs this silence.
func (s *source) serveUplink(ctx context.Context, listener net.Listener) {
	reply := enveloped(make([]byte, int(s.tuning.RateHz/1000)*s.format.Size()))
	hangUp := func() {}
	for ctx.Err() == nil {
		conn, err := listener.Accept()
		if err != nil {
			sleep(ctx, retryInterval)
			continue
		}
		// There is one gNB: a new connection means that it restarted.
		hangUp()
		hangUp = func() { _ = conn.Close() }
		s.workers.Go(func() { answer(conn, reply) })
	}
	hangUp()
}

func answer(conn net.Conn, reply []byte) {
	defer func() { _ = conn.Close() }()
	c, err := handshake(conn, "REP")
	for err == nil {
		var size int64
		if size, err = c.lastFrame(); err == nil {
			_, err = io.CopyN(io.Discard, c.in, size)
		}
		if err == nil {
			_, err = c.Write(reply)
		}
	}
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
