package zmq

import (
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
)

// openWithUplink returns a source, the gNB's downlink socket, and its connection to the uplink.
func openWithUplink(t *testing.T) (*source, zmq4.Socket, *connection) {
	t.Helper()
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	downlink := zmq4.NewRep(patient(t))
	address := listen(t, downlink, "tcp://127.0.0.1:0")
	must(t, free.Close())
	s := open(t, address, "tcp://"+free.Addr().String()).(*source)
	conn, err := net.Dial("tcp", free.Addr().String())
	must(t, err)
	t.Cleanup(func() { conn.Close() })
	c, err := handshake(conn, "REQ")
	must(t, err)
	return s, downlink, c
}

func takeReply(t *testing.T, c *connection) (samples int64) {
	t.Helper()
	size, err := c.lastFrame()
	must(t, err)
	_, err = io.CopyN(io.Discard, c.in, size)
	must(t, err)
	return size / 8
}

// drain asks for uplink as OCUDU does, until the source holds a reply back. It starts with a request open.
func drain(t *testing.T, s *source, c *connection) (samples int64) {
	t.Helper()
	for samples == 0 || s.feed.credit.Load() >= s.feed.replySamples || c.speaksWithin(100*time.Millisecond) {
		samples += takeReply(t, c)
		_, err := c.Write(enveloped([]byte{0}))
		if must(t, err); samples > 10*maxLeadSamples {
			t.Fatal("the uplink runs away")
		}
	}
	return samples
}

func TestTheUplinkKeepsInStepWithTheDownlink(t *testing.T) {
	s, downlink, c := openWithUplink(t)
	_, err := c.Write(enveloped([]byte{0}))
	must(t, err)
	const millisecond = 11520
	// The last is what earlier readers left in the gNB. Answering all of it would add their leads up.
	for _, step := range []struct{ read, want int64 }{{0, 13 * millisecond}, {5 * millisecond, 5 * millisecond}, {50 * millisecond, 13 * millisecond}} {
		if step.read > 0 {
			reply(downlink, make([]byte, 8*step.read))
		}
		if got := drain(t, s, c); got != step.want {
			t.Errorf("%d samples of downlink earned %d, want %d", step.read, got, step.want)
		}
	}
}

func TestARequestLostWithTheLastReaderIsAnswered(t *testing.T) {
	s, _, c := openWithUplink(t)
	if !c.speaksWithin(time.Minute) || takeReply(t, c) == 0 || c.speaksWithin(2*lostRequestAfter) {
		t.Error("a gNB that asks nothing must get exactly one reply")
	}
	s.heardAt = time.Now().Add(-silenceLimit)
	if notices := s.explainSilence(); len(notices) != 1 || strings.Contains(notices[0].Message, "rx_port") {
		t.Errorf("a gNB that reached the uplink is told: %v", notices)
	}
}
