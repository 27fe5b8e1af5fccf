package zmq

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"slices"
	"strings"
	"time"
)

// This file speaks ZMTP 3.0 (ZeroMQ RFC 23) with no security. go-zeromq/zmq4 is
// not used because it allocates whatever size a peer announces. Here a frame is
// read as a stream, in constant memory.

// The flags of a frame.
const (
	flagMore    = 1
	flagLong    = 2
	flagCommand = 4
)

const (
	maxCommandBytes  = 4096
	handshakeTimeout = 5 * time.Second
	socketTypeKey    = "Socket-Type"
)

// errProtocol marks a peer with which trying again is of no use.
var errProtocol = errors.New("the peer cannot be used")

// peersOf lists the socket types that each of ours may talk to.
var peersOf = map[string][]string{"REQ": {"REP", "ROUTER"}, "REP": {"REQ", "DEALER"}, "SUB": {"PUB", "XPUB"}}

type connection struct {
	net.Conn
	in *bufio.Reader
}

// handshake exchanges greetings and READY commands.
func handshake(conn net.Conn, socketType string) (*connection, error) {
	c := &connection{conn, bufio.NewReader(conn)}
	if err := conn.SetDeadline(time.Now().Add(handshakeTimeout)); err != nil {
		return nil, err
	}
	greeting := make([]byte, 64)
	copy(greeting, "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL")
	if _, err := c.Write(greeting); err != nil {
		return nil, err
	}
	if first, err := c.in.Peek(1); err == nil && first[0] != 0xff {
		return nil, fmt.Errorf("%w: it does not speak ZeroMQ; check the port", errProtocol)
	}
	if _, err := io.ReadFull(c.in, greeting); err != nil {
		return nil, err
	}
	if greeting[9]&1 == 0 || greeting[10] < 3 || string(greeting[12:17]) != "NULL\x00" {
		return nil, fmt.Errorf("%w: it does not speak ZeroMQ 4 without a password; check the port", errProtocol)
	}
	ready := binary.BigEndian.AppendUint32([]byte("\x05READY\x0b"+socketTypeKey), uint32(len(socketType)))
	if _, err := c.Write(appendFrame(nil, flagCommand, append(ready, socketType...))); err != nil {
		return nil, err
	}
	flags, size, err := c.header()
	if err != nil {
		return nil, err
	}
	if flags&flagCommand == 0 || size > maxCommandBytes {
		return nil, fmt.Errorf("%w: its ZeroMQ handshake is malformed; check the port", errProtocol)
	}
	command := make([]byte, size)
	if _, err := io.ReadFull(c.in, command); err != nil {
		return nil, err
	}
	if peer := socketTypeOf(command); !slices.Contains(peersOf[socketType], peer) {
		return nil, fmt.Errorf("%w: a %s socket cannot talk to its %.20q; write zmq:tcp://HOST:PORT for a gNB's REP, and add ,sub for a PUB", errProtocol, socketType, peer)
	}
	return c, conn.SetDeadline(time.Time{})
}

// socketTypeOf reads a READY command's properties. It returns "" if they are malformed.
func socketTypeOf(command []byte) string {
	rest, isReady := bytes.CutPrefix(command, []byte("\x05READY"))
	for isReady && len(rest) > 0 && len(rest) >= int(rest[0])+5 {
		end := 1 + int(rest[0])
		name, size := string(rest[1:end]), binary.BigEndian.Uint32(rest[end:])
		if rest = rest[end+4:]; uint64(size) > uint64(len(rest)) {
			break
		}
		if strings.EqualFold(name, socketTypeKey) {
			return string(rest[:size])
		}
		rest = rest[size:]
	}
	return ""
}

func appendFrame(out []byte, flags byte, body []byte) []byte {
	if len(body) > math.MaxUint8 {
		return append(binary.BigEndian.AppendUint64(append(out, flags|flagLong), uint64(len(body))), body...)
	}
	return append(append(out, flags, byte(len(body))), body...)
}

// enveloped returns a request or a reply: an empty frame, then the body (RFC 28).
func enveloped(body []byte) []byte { return appendFrame(appendFrame(nil, flagMore, nil), 0, body) }

// speaksWithin reports whether the peer sends anything, or hangs up, within a time.
func (c *connection) speaksWithin(limit time.Duration) bool {
	_ = c.SetReadDeadline(time.Now().Add(limit)) // it fails only once closed, which the next read shows
	_, err := c.in.Peek(1)
	_ = c.SetReadDeadline(time.Time{})
	return !errors.Is(err, os.ErrDeadlineExceeded)
}

func (c *connection) header() (flags byte, size int64, err error) {
	var raw [9]byte
	if _, err := io.ReadFull(c.in, raw[:2]); err != nil || raw[0]&flagLong == 0 {
		return raw[0], int64(raw[1]), err
	}
	if _, err := io.ReadFull(c.in, raw[2:]); err != nil {
		return 0, 0, err
	}
	if size = int64(binary.BigEndian.Uint64(raw[1:])); size < 0 {
		return 0, 0, fmt.Errorf("%w: it announced a frame of impossible size; check the port", errProtocol)
	}
	return raw[0], size, nil
}

// lastFrame skips to the last frame of the next message, past any envelope, key
// or command, and returns its size. The caller reads that much from c.in.
func (c *connection) lastFrame() (int64, error) {
	for {
		flags, size, err := c.header()
		if err != nil || flags&(flagMore|flagCommand) == 0 {
			return size, err
		}
		if _, err := io.CopyN(io.Discard, c.in, size); err != nil {
			return 0, err
		}
	}
}
