// Package ltetruth reads what the LTE cells of testdata/recordings are known to have sent.
package ltetruth

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
)

// A Truth is one recording's .truth.json. Wireshark read each of its messages.
type Truth struct {
	Name   string
	PCI    int
	Duplex string
	SIB1   struct {
		PLMNs []string
		TAC   int
		ECI   int64 `json:"nci"`
		Bands []int
	}
	WindowMs int `json:"si_window_ms"`
	Alerts   []struct {
		SIB          int
		MessageID    int `json:"message_id"`
		SerialNumber int `json:"serial_number"`
		Text         string
	}
	Payloads []Bytes
	Blocks   []struct {
		Time
		Kind    string // "sib1" or "si"
		Payload int    // an index into Payloads
	}
	WarningPages []Page `json:"short_messages"`
	OtherPages   []Page `json:"other_pages"`
}

// A Page is a Paging message, whose records are made up.
type Page struct {
	Time
	ETWS, CMAS bool
	Message    Bytes `json:"hex"`
}

// A Time is a subframe of a recording.
type Time struct {
	T        float64
	SFN      int
	Subframe int `json:"slot"`
}

// Count returns the subframes since SFN 0.
func (t Time) Count() int { return 10*t.SFN + t.Subframe }

// Bytes are written in hex.
type Bytes []byte

// UnmarshalText reads hex.
func (b *Bytes) UnmarshalText(text []byte) (err error) {
	*b, err = hex.DecodeString(string(text))
	return err
}

// All returns every LTE recording's truth, to a test of a package in internal/lte.
func All(t testing.TB) []Truth {
	t.Helper()
	paths, _ := filepath.Glob("../../../testdata/recordings/lte/*.truth.json")
	if len(paths) == 0 {
		t.Fatal("no LTE recordings found")
	}
	all := make([]Truth, len(paths))
	for i, path := range paths {
		text, err := os.ReadFile(path)
		if err == nil {
			err = json.Unmarshal(text, &all[i])
		}
		if err != nil {
			t.Fatal(err)
		}
		all[i].Name = filepath.Base(path)
	}
	return all
}
