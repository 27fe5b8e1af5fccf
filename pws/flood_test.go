package pws

import (
	"runtime"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
	"github.com/pwsrx/pwsrx/rrc"
)

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// A transmitter sends 200 new warnings a second, under the real one's identifier,
// and half of them never end.
func TestAFloodIsBoundedAndHidesNoRealWarning(t *testing.T) {
	const floodS, realFromS = 170, 70
	var alerts, others int
	var realAt []float64
	codes := map[string]bool{}
	before := liveHeap()
	m, err := New(UE{}, func(e event.Event) {
		switch e := e.(type) {
		case event.Alert:
			if alerts++; e.Text == "the real one" {
				realAt = append(realAt, e.T)
			}
		case event.Finding:
			codes[e.Code] = true
		default:
			others++
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	genuine, junk := cut(4370, 0xFFFF, "the real one", 4), cut(4370, 0, "junk", 1)[0]
	for i := range floodS * 200 {
		now := float64(i) / 200
		junk.SerialNumber, junk.Last = i, i%2 == 0
		si := rrc.SystemInformation{SIB8: []rrc.Segment{junk}}
		if now >= realFromS && i%32 == 0 {
			si.SIB8 = append(si.SIB8, genuine[i/32%4])
		}
		m.SystemInformation(now, &si)
	}
	if len(realAt) != 1 || realAt[0] > realFromS+3 {
		t.Errorf("the real warning began at %d s, and was given at %v", realFromS, realAt)
	}
	// The quotas of a minute: new warnings, repeated ones, one for the identifier; and segments.
	if alerts > 3*(256+64+1) || others > 3*1200 {
		t.Errorf("%d alerts and %d segment events in three minutes", alerts, others)
	}
	if !codes[finding.AlertFlood] || !codes[finding.TooManyOpen] {
		t.Errorf("findings: %v", codes)
	}
	if grown := liveHeap() - before; grown > 4<<20 {
		t.Errorf("the heap grew by %d bytes", grown)
	}
	runtime.KeepAlive(m)
}

func TestWhatAShortFloodHeldBackIsReportedAfterIt(t *testing.T) {
	b := newBench(t, UE{})
	for serial := range 300 {
		b.send(8, cut(4370, serial, "junk", 1)...)
	}
	b.SIB1(100, scheduling(1, 8))
	if f := only[event.Finding](b); len(b.texts()) != 257 || len(f) != 2 || !strings.Contains(f[1].Message, "42 more") {
		t.Errorf("%d alerts, findings %+v", len(b.texts()), f)
	}
}
