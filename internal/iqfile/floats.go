package iqfile

import (
	"encoding/binary"
	"io"
	"math"
	"slices"
)

// This file turns numbers of any layout and scale into cf32 samples.

const (
	batchSamples = 4096 // are converted at a time
	cf32Bytes    = 8
)

// A zipper makes samples of two runs.
type zipper struct {
	runs [2]run
	from [2]*Stream
	raw  [2][]byte
	left int64 // negative if not known
}

func (z *zipper) produce(out []byte) (_ []byte, err error) {
	n := int64(batchSamples)
	if z.left >= 0 {
		n = min(n, z.left)
	}
	for part, r := range z.runs {
		z.raw[part] = slices.Grow(z.raw[part][:0], int(n*r.stride))[:n*r.stride]
		got, failure := Fill(z.from[part], z.raw[part])
		// The last value needs no stride after it.
		if whole := (int64(got) + r.stride - int64(r.encoding.Width)) / r.stride; whole < n {
			if n, err = whole, failure; IsEnd(err) && z.left >= 0 {
				err = io.ErrUnexpectedEOF
			}
		}
	}
	for k := range n {
		for part := range z.runs {
			out = appendValue(out, z.runs[part].value(z.raw[part][k*z.runs[part].stride:]))
		}
	}
	if z.left -= n; z.left == 0 {
		err = io.EOF
	}
	return out, err
}

// skip leaves the last sample to produce, which knows how the runs end.
func (z *zipper) skip(n int64) (_ int64, err error) {
	n = max(min(n, z.left-1), 0)
	for part, r := range z.runs {
		if got, failure := z.from[part].Discard(n * r.stride); failure != nil {
			if n, err = got/r.stride, failure; IsEnd(err) {
				err = io.ErrUnexpectedEOF
			}
		}
	}
	z.left -= n
	return n, err
}

func (r *run) value(raw []byte) float64 {
	e := r.encoding
	if e.Kind == 'f' || !r.atFace && e.Width <= 2 {
		return e.Value(raw)
	}
	if e.Kind == 'u' { // not by its offset, which would round a small value of 64 bits away
		e.Kind = 'i'
		if v := e.Value(raw); v < 0 {
			return math.Ldexp(v+2, 8*e.Width-1)
		}
	}
	return math.Ldexp(e.Value(raw), 8*e.Width-1)
}

func appendValue(out []byte, v float64) []byte {
	return binary.LittleEndian.AppendUint32(out, math.Float32bits(float32(v)))
}

// setSamples takes samples whose encoding is sure. Floats have no full scale: they may be counts
// or volts. Those far from 1 are scaled by a power of two, so that their powers fit a float32.
func (h *Header) setSamples(samples *Stream, e Encoding) {
	h.Samples, h.Encoding, h.Typed = samples, e, true
	if e.Kind != 'f' {
		return
	}
	peak := 0.0
	for raw := Probe(samples, 0); len(raw) >= e.Width; raw = raw[e.Width:] {
		if size := math.Abs(e.Value(raw)); size > peak && !math.IsInf(size, 0) {
			peak = size
		}
	}
	if peak == 0 || peak > 1e-6 && peak <= 4 {
		return
	}
	_, exponent := math.Frexp(peak)
	scale, raw := math.Ldexp(1, -exponent), make([]byte, batchSamples*2*e.Width)
	produce := func(out []byte) ([]byte, error) {
		n, err := Fill(samples, raw)
		for at := 0; at+e.Width <= n; at += e.Width {
			out = appendValue(out, scale*e.Value(raw[at:]))
		}
		return out, err
	}
	skip := func(n int64) (int64, error) {
		got, err := samples.Discard(n * int64(2*e.Width))
		return got / int64(2*e.Width), err
	}
	h.Samples, h.Encoding = &Stream{Reader: &producer{produce: produce, skip: skip}, Size: -1}, CF32
	if samples.Size >= 0 {
		h.Samples.Size = samples.Size / int64(e.Width) * 4
	}
}
