package zmq

import (
	"context"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// maxLeadSamples is how far the uplink may run ahead of the downlink that was read. OCUDU
	// buffers 614,400 samples each way, and freezes for good once both buffers are full.
	maxLeadSamples = 150_000
	// A gNB never repeats a request, so one that was lost with the previous reader would stall it.
	// A new connection that asks nothing for this long is taken to be waiting for that reply.
	lostRequestAfter = 250 * time.Millisecond
)

// An uplink answers a gNB's requests with zeros. The gNB waits for uplink samples
// before it makes downlink ones, so with no UE it needs this silence.
type uplink struct {
	reply        []byte
	replySamples int64
	// credit counts the samples that may still be sent, and earned signals that it has risen.
	credit    atomic.Int64
	earned    chan struct{}
	connected atomic.Bool // ever
}

func newUplink(config Config) *uplink {
	samples := min(int(config.tuning.RateHz/1000), maxLeadSamples/2)
	return &uplink{reply: enveloped(make([]byte, samples*config.format.Size())), replySamples: int64(samples), earned: make(chan struct{}, 1)}
}

// earn lets as many samples go as the downlink has given. The cap keeps
// the lead that earlier readers left behind from adding up.
func (u *uplink) earn(samples int64) {
	for old := u.credit.Load(); !u.credit.CompareAndSwap(old, min(old+samples, maxLeadSamples)); {
		old = u.credit.Load()
	}
	select {
	case u.earned <- struct{}{}:
	default:
	}
}

func (u *uplink) serve(ctx context.Context, listener net.Listener) {
	hangUp := func() {}
	for ctx.Err() == nil {
		conn, err := listener.Accept()
		if err != nil {
			sleep(ctx, retryInterval)
			continue
		}
		// There is one gNB: a new connection means that it restarted.
		hangUp()
		var worker sync.WaitGroup
		connCtx, cancel := context.WithCancel(ctx)
		hangUp = func() { cancel(); _ = conn.Close(); worker.Wait() }
		worker.Go(func() { u.answer(connCtx, conn) })
	}
	hangUp()
}

func (u *uplink) answer(ctx context.Context, conn net.Conn) {
	defer func() { _ = conn.Close() }()
	c, err := handshake(conn, "REP")
	if err != nil {
		return
	}
	u.connected.Store(true)
	u.earn(maxLeadSamples)
	if !c.speaksWithin(lostRequestAfter) {
		err = u.send(ctx, c)
	}
	for err == nil {
		var size int64
		if size, err = c.lastFrame(); err == nil {
			_, err = io.CopyN(io.Discard, c.in, size)
		}
		if err == nil {
			err = u.send(ctx, c)
		}
	}
}

// send waits until the downlink has earned a reply.
func (u *uplink) send(ctx context.Context, c *connection) error {
	for u.credit.Load() < u.replySamples {
		select {
		case <-u.earned:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	u.credit.Add(-u.replySamples)
	_, err := c.Write(u.reply)
	return err
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}
