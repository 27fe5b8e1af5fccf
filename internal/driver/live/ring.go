package live

import (
	"sync"
	"time"

	"github.com/pwsrx/pwsrx/radio"
)

// ChunkBytes is the most that a driver pushes at once: one USB transfer of a HackRF.
const ChunkBytes = 256 << 10

// ringChunks holds 0.8 s of a HackRF's fastest rate.
const ringChunks = 128

// alignSamples keeps the blocks after a retuning a whole number of vectors long.
const alignSamples = 256

// A Ring stands between a driver's thread, which never waits, and the reader.
// When it is full it drops samples, and counts them.
type Ring struct {
	ready chan struct{}

	mu         sync.Mutex
	sampleSize int
	chunks     [ringChunks]chunk
	first      int
	count      int
	spare      [][]byte // a stack, so that memory is touched only as far as the ring has filled
	next       radio.Block
	dropping   bool
	overruns   int

	stale     int // samples still to come that belong to an old tuning
	newGainDB float64
	gainIn    int       // samples until newGainDB holds
	heardAt   time.Time // the earliest that the newest sample can have left the radio
	pushedAt  time.Time
}

type chunk struct {
	block radio.Block
	data  []byte
	read  int
}

// Push takes a copy of whole samples, at most ChunkBytes of them.
func (r *Ring) Push(samples []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	n := len(samples) / r.sampleSize
	r.keepTime(n)
	if r.gainIn <= 0 {
		r.next.GainDB = r.newGainDB
	} else {
		r.gainIn -= n
	}
	skip := min(r.stale, n)
	if r.stale -= skip; skip == n {
		return
	}
	// Dropping goes on until half is free: a slow reader can use long runs, but not scraps.
	if r.count == ringChunks || r.dropping && r.count > ringChunks/2 {
		if !r.dropping {
			r.overruns++
		}
		r.dropping = true
		r.next.Lost += int64(n - skip)
		return
	}
	var data []byte
	if last := len(r.spare) - 1; last >= 0 {
		data, r.spare = r.spare[last], r.spare[:last]
	} else {
		data = make([]byte, 0, ChunkBytes)
	}
	r.chunks[(r.first+r.count)%ringChunks] = chunk{block: r.next, data: append(data, samples[skip*r.sampleSize:n*r.sampleSize]...)}
	r.count++
	r.dropping, r.next.Lost, r.next.Break = false, 0, false
	select {
	case r.ready <- struct{}{}:
	default:
	}
}

// Lose notes that the radio lost so many samples since the last Push, or an unknown number for 0.
func (r *Ring) Lose(samples int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.stale == 0 && !r.next.Break && r.next.Lost == 0 {
		r.overruns++
	}
	if r.keepTime(int(samples)); samples > 0 && r.stale == 0 {
		r.next.Lost += samples
	} else {
		r.next.Break = true
	}
}

// keepTime follows the radio's clock by counting samples. The margin covers a
// slow crystal, and arrivals hold it in check: samples come late, but never early.
func (r *Ring) keepTime(samples int) {
	const margin = 1.0002
	r.pushedAt = time.Now()
	due := r.heardAt.Add(time.Duration(margin * float64(samples) / r.next.Tuning.RateHz * float64(time.Second)))
	if r.pushedAt.Before(due) {
		due = r.pushedAt
	}
	r.heardAt = due
}

// inFlight returns at least the number of samples that the radio has made and
// the driver has not yet pushed.
func (r *Ring) inFlight(latency Latency) int {
	most := latency.InFlightBytes / r.sampleSize
	late := time.Since(r.heardAt).Seconds() * r.next.Tuning.RateHz
	return int(min(late+float64(ChunkBytes/r.sampleSize), float64(most)))
}

// retune discards all samples of the old tuning: those here, and those on their way.
func (r *Ring) retune(tuning radio.Tuning, latency Latency, streaming bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.count > 0 {
		r.release()
	}
	r.stale = int(latency.Settle.Seconds() * tuning.RateHz)
	switch most := latency.InFlightBytes / r.sampleSize; {
	case !streaming:
		r.heardAt, r.pushedAt, r.gainIn = time.Now(), time.Now(), 0
	case tuning.RateHz != r.next.Tuning.RateHz:
		r.stale += most
		r.heardAt = time.Now().Add(-time.Duration(float64(most) / tuning.RateHz * float64(time.Second)))
	default:
		r.stale += r.inFlight(latency)
	}
	r.stale += -r.stale & (alignSamples - 1)
	r.next = radio.Block{Tuning: tuning, GainDB: r.next.GainDB, Break: r.next.Tuning.RateHz != 0}
	r.dropping = false
}

func (r *Ring) setGain(dB float64, latency Latency) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.newGainDB, r.gainIn = dB, r.inFlight(latency)
}

// pop moves samples of the oldest chunk to buf. The block is empty if there are none.
func (r *Ring) pop(buf []byte) radio.Block {
	r.mu.Lock()
	c := &r.chunks[r.first]
	block := radio.Block{Tuning: r.next.Tuning, GainDB: r.newGainDB}
	overruns, empty := r.overruns, r.count == 0
	r.mu.Unlock()
	if !empty {
		// Push leaves a chunk alone until it is released, so the copy needs no lock.
		n := copy(buf[:len(buf)-len(buf)%r.sampleSize], c.data[c.read:])
		block = c.block
		block.Samples = n / r.sampleSize
		c.block.Lost, c.block.Break = 0, false
		if c.read += n; c.read == len(c.data) {
			r.mu.Lock()
			r.release()
			r.mu.Unlock()
		}
	}
	block.Overruns = overruns
	return block
}

func (r *Ring) release() {
	r.spare = append(r.spare, r.chunks[r.first].data[:0])
	r.first, r.count = (r.first+1)%ringChunks, r.count-1
}

func (r *Ring) silence() time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	return time.Since(r.pushedAt)
}
