package zmq

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/pwsrx/pwsrx/radio"
)

// The peers in these tests are another implementation of ZeroMQ.

var lab = radio.Tuning{CentreHz: 1842.5e6, RateHz: 11.52e6}

func patient(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, spec, uplink string) radio.Source {
	t.Helper()
	config, err := ParseConfig(spec, uplink, "", lab)
	must(t, err)
	source, err := Open(config)
	must(t, err)
	t.Cleanup(func() { source.Close() })
	return source
}

func listen(t *testing.T, socket zmq4.Socket, endpoint string) string {
	t.Helper()
	must(t, socket.Listen(endpoint))
	t.Cleanup(func() { socket.Close() })
	return "tcp://" + socket.Addr().String()
}

// collect reads size bytes, and reports whether any block had a Break.
func collect(t *testing.T, source radio.Source, size int) (data []byte, broken bool) {
	t.Helper()
	ctx := patient(t)
	for buf := make([]byte, 10_001); len(data) < size; {
		block, err := source.Read(ctx, buf)
		must(t, err)
		data, broken = append(data, buf[:8*block.Samples]...), broken || block.Break
	}
	return data, broken
}

func pattern(size int) []byte {
	data := make([]byte, size)
	for i := range data {
		data[i] = byte(i % 251)
	}
	return data
}

// reply plays a gNB, which answers only requests of one byte.
func reply(gNB zmq4.Socket, frames ...[]byte) {
	for _, frame := range frames {
		if request, err := gNB.Recv(); err != nil || len(request.Bytes()) != 1 || gNB.Send(zmq4.NewMsg(frame)) != nil {
			return
		}
	}
}

func TestRequestsSamplesAndSurvivesARestart(t *testing.T) {
	sent := pattern(16 + 600_000)
	gNB := zmq4.NewRep(patient(t))
	address := listen(t, gNB, "tcp://127.0.0.1:0")
	go reply(gNB, sent[:16], nil, sent[16:])
	source := open(t, address, "")
	if got, broken := collect(t, source, len(sent)); !bytes.Equal(got, sent) || broken {
		t.Fatalf("the samples differ, or have a break (%v)", broken)
	}
	gNB.Close()
	gNB = zmq4.NewRep(patient(t))
	listen(t, gNB, address)
	go reply(gNB, sent[:800])
	if got, broken := collect(t, source, 800); !bytes.Equal(got, sent[:800]) || !broken {
		t.Fatalf("after a restart the samples differ, or have no break (%v)", broken)
	}
}

func TestFeedsTheUplinkWithZeros(t *testing.T) {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	uplink := "tcp://" + free.Addr().String()
	downlink := listen(t, zmq4.NewRep(patient(t)), "tcp://127.0.0.1:0")
	must(t, free.Close())
	open(t, downlink, uplink)
	gNB := zmq4.NewReq(patient(t))
	defer gNB.Close()
	must(t, gNB.Dial(uplink))
	for range 3 {
		must(t, gNB.Send(zmq4.NewMsg([]byte{0})))
		answer, err := gNB.Recv()
		if err != nil || !bytes.Equal(answer.Bytes(), make([]byte, 8*11520)) {
			t.Fatalf("got %d bytes, %v; want a millisecond of zeros", len(answer.Bytes()), err)
		}
	}
}

func TestSubscribesPastAKey(t *testing.T) {
	ctx, sent := patient(t), pattern(4096)
	tap := zmq4.NewPub(ctx)
	source := open(t, listen(t, tap, "tcp://127.0.0.1:0")+",sub", "")
	go func() {
		for ctx.Err() == nil && tap.SendMulti(zmq4.NewMsgFrom([]byte("key"), sent)) == nil {
			time.Sleep(5 * time.Millisecond)
		}
	}()
	if got, _ := collect(t, source, 2*len(sent)); !bytes.Equal(got, bytes.Repeat(sent, 2)) {
		t.Error("the samples differ")
	}
}

func TestExplainsAPeerThatDoesNotFit(t *testing.T) {
	tagged := zmq4.NewRep(patient(t))
	for want, address := range map[string]string{
		"add ,sub":  listen(t, zmq4.NewPub(patient(t)), "tcp://127.0.0.1:0"),
		"pass tags": listen(t, tagged, "tcp://127.0.0.1:0"),
	} {
		if want == "pass tags" {
			go reply(tagged, pattern(27))
		}
		source, ctx := open(t, address, ""), patient(t)
		var err error
		for err == nil {
			_, err = source.Read(ctx, make([]byte, 64))
		}
		if !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestParseConfigNamesTheRemedy(t *testing.T) {
	for _, c := range []struct {
		spec, format, want string
		tuning             radio.Tuning
	}{
		{"tcp://127.0.0.1:2000", "", "--rate", radio.Tuning{}},
		{"tcp://127.0.0.1:2000", "", "--rate", radio.Tuning{RateHz: 23.04}},
		{"tcp://127.0.0.1:2000", "cu8", "--format", lab},
		{"tcp://127.0.0.1:2000,pull", "", ",sub", lab},
		{"ipc:///tmp/gnb", "", "write it like", lab},
	} {
		if _, err := ParseConfig(c.spec, "", c.format, c.tuning); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.spec, err, c.want)
		}
	}
}

func FuzzPeer(f *testing.F) {
	f.Add([]byte("\x05READY\x0bSocket-Type\x00\x00\x00\x03REP"))
	f.Add(enveloped(pattern(304)))
	f.Add([]byte("\x02\x7f\xff\xff\xff\xff\xff\xff\xf8samples!"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		if peer := socketTypeOf(stream); !bytes.Contains(stream, []byte(peer)) {
			t.Errorf("socket type %q is not in the command", peer)
		}
		s := &source{Config: Config{format: radio.CF32}}
		c, delivered := &connection{in: bufio.NewReader(bytes.NewReader(stream))}, 0
		var err error
		for err == nil {
			err = s.readMessage(c, func(data []byte) { delivered += len(data) })
		}
		if delivered > len(stream) || delivered%8 != 0 || !errors.Is(err, errProtocol) && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("delivered %d of %d bytes, then %v", delivered, len(stream), err)
		}
	})
}
