package stationtest

import (
	"io"
	"net"
	"sync/atomic"
	"testing"
)

// A Link stands between one client and a server, so that the client alone can be cut off.
type Link struct {
	Address string
	open    atomic.Bool
}

// NewLink returns one that hangs up on each connection until Open.
func NewLink(t testing.TB, server string) *Link {
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = listener.Close() })
	l := &Link{Address: listener.Addr().String()}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go l.carry(client, server)
		}
	}()
	return l
}

// Open lets connections through.
func (l *Link) Open() { l.open.Store(true) }

func (l *Link) carry(client net.Conn, address string) {
	defer client.Close()
	if !l.open.Load() {
		return
	}
	server, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	go func() {
		defer server.Close()
		_, _ = io.Copy(server, client)
	}()
	_, _ = io.Copy(client, server)
}
