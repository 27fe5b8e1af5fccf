package hexdump

import (
	"bytes"
	"encoding/hex"
	"testing"
)

func TestParse(t *testing.T) {
	const want = "00190444900420616263646566313233" + "6162"
	for name, text := range map[string]string{
		"bare":      want,
		"C":         "0x00, 0x19, 0x04, 0x44, 0x90, 0x04, 0x20, 0x61,\n0x62, 0x63, 0x64, 0x65, 0x66, 0x31, 0x32, 0x33, 0x61, 0x62",
		"colons":    "00:19:04:44:90:04:20:61:62:63:64:65:66:31:32:33:61:62",
		"groups":    "0019 0444 9004 2061\n6263 6465 6631 3233\n6162",
		"a log":     "    0000: 00 19 04 44 90 04 20 61 62 63 64 65 66 31 32 33\r\n    0010: 61 62\r\n",
		"decimal":   "0000: 00 19 04 44 90 04 20 61 62 63 64 65 66 31 32 33\n0016: 61 62",
		"one line":  "0000: 00 19 04 44 90 04 20 61 62 63 64 65 66 31 32 33 61 62",
		"Wireshark": "0030   00 19 04 44 90 04 20 61 62 63 64 65 66 31 32 33   ...D.. abcdef123\n0040   61 62                     ab",
		"xxd":       "00000000: 0019 0444 9004 2061 6263 6465 6631 3233  ...D.. abcdef123\n00000010: 6162                  ab",
		"tcpdump":   "\t0x0000:  0019 0444 9004 2061 6263 6465 6631 3233\n\t0x0010:  6162",
		"hexdump":   "00000000  00 19 04 44 90 04 20 61  62 63 64 65 66 31 32 33  |...D.. abcdef123|\n00000010  61 62            |ab|\n00000012\n",
	} {
		if got, err := Parse(text); hex.EncodeToString(got) != want || err != nil {
			t.Errorf("%s: %x, %v", name, got, err)
		}
	}
	for _, text := range []string{"", "0", "xyz", "0000: 00 19\n0020: 04 44"} {
		if got, err := Parse(text); err == nil {
			t.Errorf("%q was read as %x", text, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte("0000: 00 19 ab cd ef 01 23\n0007: 00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = Parse(string(data))
		if got, err := Parse(hex.Dump(data)); len(data) > 0 && (err != nil || !bytes.Equal(got, data)) {
			t.Fatalf("read %x, %v", got, err)
		}
	})
}
