package polar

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
			channel, name string
			payloadBits   int
			payload       uint64
			sent          []byte
		)
		if _, err := fmt.Sscanf(line, "%s %s %d %x %x", &channel, &name, &payloadBits, &payload, &sent); err != nil {
			t.Fatal(err)
		}
		code, check := mustCode(t, payloadBits, 8*len(sent)), map[string]Check{"dci": siCheck}[channel]
		want, got, llr := make([]byte, code.sent), make([]byte, code.sent), make([]float32, code.sent)
		for i := range want {
			want[i] = sent[i/8] >> (7 - i%8) & 1
			llr[i] = 1 - 2*float32(want[i])
		}
		if code.Encode(got, payload, check); !bytes.Equal(got, want) {
			t.Errorf("%s of %s is encoded differently", channel, name)
		}
		for _, list := range []int{1, 8} {
			if decoded, _, ok := NewDecoder().Decode(code, llr, list, check); !ok || decoded != payload {
				t.Errorf("%s of %s, list %d: got %x, %v", channel, name, list, decoded, ok)
			}
		}
	}
}
