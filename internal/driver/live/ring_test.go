package live

import (
	"encoding/binary"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

func newRing() *Ring {
	r := &Ring{ready: make(chan struct{}, 1), sampleSize: 4}
	r.retune(radio.Tuning{CentreHz: 1e9, RateHz: 1e6}, Latency{}, false)
	return r
}

func TestAFullRingCountsExactlyWhatItDrops(t *testing.T) {
	r, pushed := newRing(), uint32(0)
	push := func(chunks int) {
		for range chunks {
			r.Push(binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(nil, pushed), pushed+1))
			pushed += 2
		}
	}
	var expected uint32
	var last radio.Block
	gaps := 0
	pop := func(samples int) {
		for buf := make([]byte, 7); samples > 0; samples-- {
			block := r.pop(buf)
			if block.Samples == 0 {
				return
			}
			if last, expected = block, expected+uint32(block.Lost); binary.LittleEndian.Uint32(buf) != expected {
				t.Fatalf("sample %d came where %d was due", binary.LittleEndian.Uint32(buf), expected)
			}
			expected++
			gaps += int(min(block.Lost, 1))
		}
	}
	push(ringChunks + 10)
	pop(2)
	push(5) // one free chunk does not end the dropping
	pop(ringChunks)
	push(3)
	pop(4 * ringChunks)
	if expected != pushed || gaps != 1 || last.Overruns != 1 {
		t.Errorf("reached %d of %d, with %d gaps and %d overruns", expected, pushed, gaps, last.Overruns)
	}
}

func TestAGainHoldsOnlyAfterTheSamplesInFlight(t *testing.T) {
	r, buf := newRing(), make([]byte, 4)
	r.setGain(20, Latency{InFlightBytes: 8})
	for i, want := range []float64{0, 0, 20} {
		if r.Push(buf); r.pop(buf).GainDB != want {
			t.Errorf("sample %d is not marked %v dB", i, want)
		}
	}
}

func TestABacklogFromTheStartIsDroppedByARetuning(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, chunk := newRing(), make([]byte, ChunkBytes)
		time.Sleep(4 * ChunkBytes / 4 * time.Microsecond) // four chunks fall due, and one arrives
		r.Push(chunk)
		r.retune(radio.Tuning{CentreHz: 2e9, RateHz: 1e6}, Latency{InFlightBytes: 20 * ChunkBytes}, true)
		dropped := 0
		for r.Push(chunk); r.pop(chunk).Samples == 0; r.Push(chunk) {
			dropped++
		}
		if dropped < 3 || dropped > 4 {
			t.Errorf("dropped %d chunks, and 3 were on their way", dropped)
		}
	})
}

func TestAnOverrunOfTheRadioMarksOneBreak(t *testing.T) {
	r, buf := newRing(), make([]byte, 4)
	r.Lose(0)
	r.Push(make([]byte, 8))
	if first, second := r.pop(buf), r.pop(buf); !first.Break || second.Break || second.Overruns != 1 {
		t.Errorf("got %+v, then %+v", first, second)
	}
}
