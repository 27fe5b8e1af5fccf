package broker

import (
	"bufio"
	"context"
	"crypto/tls"
	"encoding/binary"
	"errors"
	"net"
	"net/url"

	mqtt "github.com/eclipse/paho.mqtt.golang"
	"golang.org/x/net/proxy"
)

// maxPacketBytes is the most that is read of one packet. It leaves room for the
// longest topic, so a payload that was cut is still over MaxPayloadBytes.
const maxPacketBytes = MaxPayloadBytes + 128<<10

// dial opens the connection on which MQTT is spoken. ALL_PROXY applies.
func (b *Broker) dial(ctx context.Context) (net.Conn, error) {
	if b.address.Scheme == "ws" || b.address.Scheme == "wss" {
		return mqtt.NewWebsocket(b.address.String(), b.tls, answerTimeout, nil, nil)
	}
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	conn, err := proxy.Dial(ctx, "tcp", b.address.Host)
	if err != nil || !b.secure {
		return conn, err
	}
	config := b.tls.Clone()
	config.ServerName = b.address.Hostname()
	secured := tls.Client(conn, config)
	if err := secured.HandshakeContext(ctx); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return secured, nil
}

// opener gives the client a connection whose packets are bounded.
func (b *Broker) opener(ctx context.Context) mqtt.OpenConnectionFunc {
	return func(*url.URL, mqtt.ClientOptions) (net.Conn, error) {
		conn, err := b.dial(ctx)
		if err != nil {
			return nil, err
		}
		return boundedConn{conn, &packetCutter{from: bufio.NewReader(conn), limit: maxPacketBytes}}, nil
	}
}

type boundedConn struct {
	net.Conn
	packets *packetCutter
}

func (c boundedConn) Read(p []byte) (int, error) { return c.packets.Read(p) }

// A packetCutter passes on a stream of MQTT packets, with each cut to a limit.
// An oversized message can so be acknowledged without being held in memory.
// Ending the connection would not do: the broker sends it again on the next.
type packetCutter struct {
	from  *bufio.Reader
	limit int

	// What is left of the present packet.
	header       []byte
	body, excess int
}

func (c *packetCutter) Read(p []byte) (int, error) {
	if len(c.header) == 0 && c.body == 0 {
		if err := c.nextPacket(); err != nil {
			return 0, err
		}
	}
	if len(c.header) > 0 {
		n := copy(p, c.header)
		c.header = c.header[n:]
		return n, nil
	}
	n, err := c.from.Read(p[:min(len(p), c.body)])
	c.body -= n
	return n, err
}

// nextPacket reads a fixed header: a byte, and the length of the rest as a varint (MQTT 3.1.1 2.2.3).
func (c *packetCutter) nextPacket() error {
	const longest = 1<<28 - 1
	if _, err := c.from.Discard(c.excess); err != nil {
		return err
	}
	c.excess = 0
	kind, err := c.from.ReadByte()
	if err != nil {
		return err
	}
	length, err := binary.ReadUvarint(c.from)
	if err != nil {
		return err
	}
	if length > longest {
		return errors.New("the broker sent a malformed packet")
	}
	c.body = min(int(length), c.limit)
	c.header, c.excess = binary.AppendUvarint([]byte{kind}, uint64(c.body)), int(length)-c.body
	return nil
}
