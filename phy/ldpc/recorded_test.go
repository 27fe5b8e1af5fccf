package ldpc

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"testing"
)

// TestRecorded holds encoder and decoder to what two open gNBs sent.
func TestRecorded(t *testing.T) {
	text, err := os.ReadFile("testdata/recorded.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if line[0] == '#' {
			continue
		}
		var (
			name          string
			rv            int
			payload, sent []byte
		)
		if _, err := fmt.Sscanf(line, "%s %d %x %x", &name, &rv, &payload, &sent); err != nil {
			t.Fatal(err)
		}
		c, b := newChannel(0), Block{Bits: 8 * len(payload), Rate: 0.3}
		want, got, llr := make([]byte, 8*len(sent)), make([]byte, 8*len(sent)), make([]float32, 8*len(sent))
		for i := range want {
			want[i] = sent[i/8] >> (7 - i%8) & 1
			llr[i] = 1 - 2*float32(want[i])
		}
		if err := c.codec.Encode(got, payload, b, rv, 2); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s, RV %d is encoded differently (error %v)", name, rv, err)
		}
		soft := make([]float32, SoftLen(b))
		if Accumulate(soft, llr, b, rv, 2); !c.decodes(soft, b, payload) {
			t.Errorf("%s, RV %d does not decode", name, rv)
		}
	}
}
