// Package ring keeps the latest raw samples, and converts only those that are asked
// for. It takes tones, clicks, narrow carriers and other cells off them as they are read.
package ring

import (
	"cmp"
	"io"

	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// keptSeconds holds sixteen SSBs of the usual period, and two of the longest.
	keptSeconds = 0.36
	// A very fast stream gets maxBytes, or leastSeconds if that is more.
	maxBytes     = 48 << 20
	leastSeconds = 0.05
	// AheadBytes can lie beyond the End and spoil none of the samples that are held.
	AheadBytes = 512 << 10
)

// A Ring holds samples of one tuning, numbered from 0.
type Ring struct {
	radio.Tuning
	// DC is the radio's offset from zero, which readers take off.
	DC complex64
	// Spike is set if the offset is so large that its remains spoil a subcarrier.
	Spike bool
	// Canceller, if set, takes other cells off what a View reads.
	Canceller Canceller

	convert    func([]complex64, []byte)
	sampleSize int
	raw        []byte
	capacity   int64 // samples held
	slots      int64 // samples in raw
	end        int64
	cleaner    cleaner

	// file, if set, holds the samples in place of raw, which then has those from fetched on.
	file    io.ReaderAt
	fetched int64
	err     error
}

// New returns an empty ring; Reset gives it a tuning.
func New(format radio.Format) *Ring {
	convert := map[radio.Format]func([]complex64, []byte){
		radio.CI8: vec.FromCI8, radio.CI16: vec.FromCI16, radio.CF32: vec.FromCF32,
	}
	return &Ring{convert: convert[format], sampleSize: format.Size()}
}

// Reset empties the ring for samples of another tuning.
func (r *Ring) Reset(t radio.Tuning) {
	seconds := max(min(keptSeconds, maxBytes/(t.RateHz*float64(r.sampleSize))), leastSeconds)
	r.Tuning, r.capacity, r.end = t, int64(seconds*t.RateHz), 0
	r.cleaner = cleaner{rateHz: t.RateHz, blanker: newBlanker(t.RateHz)}
	r.slots = r.capacity + AheadBytes/int64(r.sampleSize)
	if need := int(r.slots) * r.sampleSize; need > len(r.raw) && r.file == nil {
		r.raw = make([]byte, need)
		preferHugePages(r.raw)
	}
}

// Attach makes the ring a window on a file of all the samples: Commit moves it on,
// and only what is read is ever fetched. What can be read stays the same.
func (r *Ring) Attach(file io.ReaderAt) { r.file = file }

// Err returns the first error in reading an attached file.
func (r *Ring) Err() error { return r.err }

// Start returns the number of the oldest sample held.
func (r *Ring) Start() int64 { return max(0, r.end-r.capacity) }

// End returns the number that the next sample will have.
func (r *Ring) End() int64 { return r.end }

// Seconds returns the signal since Reset.
func (r *Ring) Seconds() float64 { return float64(r.end) / r.RateHz }

// Space returns room for at most n samples, which Commit then adds.
func (r *Ring) Space(n int64) []byte { return r.span(r.end, n) }

// Commit adds n samples that were written to Space.
func (r *Ring) Commit(n int) { r.end += int64(n) }

// Write adds a copy of some samples. Those that lie in Space already are not moved.
func (r *Ring) Write(samples []byte) {
	for len(samples) >= r.sampleSize {
		space := r.Space(int64(len(samples) / r.sampleSize))
		n := len(space)
		if &space[0] != &samples[0] {
			copy(space, samples)
		}
		r.Commit(n / r.sampleSize)
		samples = samples[n:]
	}
}

func (r *Ring) span(from, n int64) []byte {
	at := from % r.slots
	return r.raw[int(at)*r.sampleSize : int(min(at+n, r.slots))*r.sampleSize]
}

// held returns the samples from one on: n of them, or up to the ring's wrap.
func (r *Ring) held(from, n int64) []byte {
	if r.file == nil {
		return r.span(from, n)
	}
	r.Prefetch(from, from+n)
	return r.raw[int(from-r.fetched)*r.sampleSize:][:int(n)*r.sampleSize]
}

// Prefetch says that the samples of a range are about to be read, so that an
// attached file gives them in one call.
func (r *Ring) Prefetch(from, to int64) {
	from, to = max(from, r.Start()), min(to, r.end)
	if r.file == nil || from >= to || from >= r.fetched && to <= r.fetched+int64(len(r.raw)/r.sampleSize) {
		return
	}
	size := int(to-from) * r.sampleSize
	r.raw, r.fetched = vec.Resized(r.raw, size), from
	if got, err := r.file.ReadAt(r.raw, from*int64(r.sampleSize)); got < size {
		clear(r.raw[got:])
		r.err = cmp.Or(r.err, err)
	}
}

// Read fills dst from a sample on, with DC still in. Samples that are not held read as DC.
func (r *Ring) Read(dst []complex64, from int64) {
	from = min(max(from, -int64(len(dst))), r.end)
	for len(dst) > 0 {
		n := int64(len(dst))
		if from >= r.Start() && from < r.end {
			raw := r.held(from, min(n, r.end-from))
			n = int64(len(raw) / r.sampleSize)
			r.convert(dst[:n], raw)
		} else {
			if from < r.end {
				n = min(n, r.Start()-from)
			}
			for i := range dst[:n] {
				dst[i] = r.DC
			}
		}
		dst, from = dst[n:], from+n
	}
}
