package broker

import (
	"bufio"
	"bytes"
	"io"
	"testing"
	"testing/iotest"
)

func cutPackets(stream []byte, limit int) []byte {
	cut, _ := io.ReadAll(iotest.OneByteReader(&packetCutter{from: bufio.NewReader(bytes.NewReader(stream)), limit: limit}))
	return cut
}

func TestOnlyAnOversizedPacketIsCut(t *testing.T) {
	stream := "\xd0\x00" + "\x30\x04four" + "\x32\x82\x01long" + string(make([]byte, 126)) + "\x40\x02id"
	if got := string(cutPackets([]byte(stream), 4)); got != "\xd0\x00\x30\x04four\x32\x04long\x40\x02id" {
		t.Errorf("got %q", got)
	}
}

func FuzzPacketCutter(f *testing.F) {
	f.Add([]byte("\x30\x06abcdef\xd0\x00\x30\xff\xff\xff\xff\x7f"))
	f.Fuzz(func(t *testing.T, stream []byte) {
		if cut := cutPackets(stream, 4); len(cut) > len(stream) || !bytes.Equal(cutPackets(cut, 4), cut) {
			t.Errorf("%q became %q", stream, cut)
		}
	})
}
