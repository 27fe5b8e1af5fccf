// Package zmq takes a gNB's downlink from a ZeroMQ socket, in a lab with no radio:
// by request from srsRAN or OCUDU, or by subscription from a GNU Radio tap.
package zmq

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

const (
	chunkBytes    = 256 << 10
	queueChunks   = 64
	retryInterval = 250 * time.Millisecond
	emptyInterval = time.Second
	silenceLimit  = 3 * time.Second
)

// A piece is samples, news, or the error that ends the stream.
type piece struct {
	data    []byte
	broken  bool
	notices []radio.Notice
	err     error
}

type source struct {
	Config
	pieces  chan piece
	spare   chan []byte
	cancel  context.CancelFunc
	workers sync.WaitGroup
	feed    *uplink // nil if the uplink is not ours to feed

	current   piece
	offset    int // into current.data
	heardAt   time.Time
	explained bool // the present silence has had its notice
}

// Open starts to connect, and keeps trying: the gNB may start later, or restart.
func Open(config Config) (radio.Source, error) {
	ctx, cancel := context.WithCancel(context.Background())
	s := &source{Config: config, pieces: make(chan piece, queueChunks), spare: make(chan []byte, queueChunks+2), cancel: cancel, heardAt: time.Now()}
	if config.uplink != "" {
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", config.uplink)
		if err != nil {
			cancel()
			return nil, fmt.Errorf("the gNB's uplink cannot be fed (%w); if a UE holds that port, leave out --zmq-uplink", err)
		}
		s.workers.Go(func() { <-ctx.Done(); _ = listener.Close() })
		s.feed = newUplink(config)
		s.workers.Go(func() { s.feed.serve(ctx, listener) })
	}
	s.workers.Go(func() { s.stayConnected(ctx) })
	return s, nil
}

// Info marks the stream as simulated, since nothing in it was on the air.
func (s *source) Info() radio.Info {
	return radio.Info{Name: "ZeroMQ " + s.address, Origin: radio.Sim, Format: s.format, Live: s.subscribe}
}

func (s *source) Close() error {
	s.cancel()
	s.workers.Wait()
	s.current = piece{err: os.ErrClosed}
	return nil
}

func (s *source) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	size := s.format.Size()
	if len(buf) < size {
		return radio.Block{}, io.ErrShortBuffer
	}
	if err := ctx.Err(); err != nil {
		return radio.Block{}, err
	}
	if s.current.data == nil && s.current.err == nil {
		select {
		case s.current = <-s.pieces:
			s.offset, s.explained = 0, s.current.data == nil
			s.heardAt = time.Now()
		case <-time.After(emptyInterval):
			return radio.Block{Tuning: s.tuning, Notices: s.explainSilence()}, nil
		case <-ctx.Done():
			return radio.Block{}, ctx.Err()
		}
	}
	if s.current.err != nil {
		return radio.Block{}, s.current.err
	}
	n := copy(buf[:len(buf)-len(buf)%size], s.current.data[s.offset:])
	block := radio.Block{Samples: n / size, Tuning: s.tuning, Break: s.current.broken, Notices: s.current.notices}
	s.current.broken, s.current.notices = false, nil
	if s.offset += n; n > 0 && s.offset == len(s.current.data) {
		s.spare <- s.current.data
		s.current.data = nil
	}
	return block, nil
}

func (s *source) explainSilence() []radio.Notice {
	if s.explained || time.Since(s.heardAt) < silenceLimit {
		return nil
	}
	s.explained = true
	var advice string
	switch {
	case s.subscribe:
		advice = "check that the flowgraph runs"
	case s.feed == nil:
		advice = "a gNB stalls unless its uplink is fed: with no UE, give --zmq-uplink with the gNB's rx_port"
	case s.feed.connected.Load():
		advice = "the gNB has reached the uplink, so it has stalled or its cell has not started: read its log, and restart it"
	default:
		advice = "nothing has connected to the uplink: check that the gNB runs, and that its rx_port is the address of --zmq-uplink"
	}
	return []radio.Notice{{Code: "zmq-silent", Message: fmt.Sprintf("no samples come from %s; %s", s.address, advice)}}
}

func (s *source) send(ctx context.Context, p piece) {
	select {
	case s.pieces <- p:
	case <-ctx.Done():
	}
}

func (s *source) stayConnected(ctx context.Context) {
	everHeard, reported := false, false
	for ; ctx.Err() == nil; sleep(ctx, retryInterval) {
		heard := false
		err := s.session(ctx, func(data []byte) {
			s.send(ctx, piece{data: data, broken: everHeard && !heard})
			heard, everHeard, reported = true, true, false
		})
		if errors.Is(err, errProtocol) {
			s.send(ctx, piece{err: fmt.Errorf("%s: %w", s.address, err)})
			return
		}
		if !reported && ctx.Err() == nil {
			reported = true
			message := fmt.Sprintf("no connection to %s (%v); start the gNB with its tx_port there, and reception begins by itself", s.address, err)
			s.send(ctx, piece{notices: []radio.Notice{{Code: "zmq-disconnected", Message: message}}})
		}
	}
}

// session delivers the samples of one connection, until it fails.
func (s *source) session(ctx context.Context, deliver func([]byte)) error {
	conn, err := (&net.Dialer{Timeout: handshakeTimeout}).DialContext(ctx, "tcp", s.address)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close() }()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	// A request is any one byte: OCUDU does not answer an empty one.
	socketType, request := "REQ", enveloped([]byte{0})
	if s.subscribe {
		socketType, request = "SUB", appendFrame(nil, 0, []byte{1}) // to every topic (RFC 29)
	}
	c, err := handshake(conn, socketType)
	for err == nil {
		if request != nil {
			_, err = c.Write(request)
		}
		if s.subscribe {
			request = nil
		}
		if err == nil {
			err = s.readMessage(c, deliver)
		}
	}
	return err
}

func (s *source) readMessage(c *connection, deliver func([]byte)) error {
	size, err := c.lastFrame()
	if err != nil {
		return err
	}
	if size%int64(s.format.Size()) != 0 {
		return fmt.Errorf(`%w: its message of %d bytes is not whole %s samples; check --format, and turn off "pass tags" in GNU Radio`, errProtocol, size, s.format)
	}
	if s.feed != nil {
		s.feed.earn(size / int64(s.format.Size()))
	}
	for size > 0 {
		var data []byte
		select {
		case data = <-s.spare:
		default:
			data = make([]byte, chunkBytes)
		}
		data = data[:min(size, chunkBytes)]
		if _, err := io.ReadFull(c.in, data); err != nil {
			return err
		}
		size -= int64(len(data))
		deliver(data)
	}
	return nil
}
