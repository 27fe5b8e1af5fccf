package iqfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"time"
)

// This file reads what GNU Radio's File Meta Sink writes (gr-blocks/lib/file_meta_sink_impl.cc).
// Each segment of samples has a header of two dictionaries: a fixed one, and one of all
// other tags so far. The headers stand before their samples, or all in a second file.

const (
	fixedHeaderBytes = 149
	maxEmptySegments = 1000 // in a row
	maxSegmentBytes  = 1 << 48
)

// A metaHeader has the entries of both dictionaries that a replay needs.
type metaHeader struct {
	headerBytes, dataBytes, itemBytes float64
	itemType                          float64
	complex                           bool
	rateHz, centreHz                  float64
	time                              [2]float64 // whole seconds, and a fraction
}

// parse reads the dictionary that raw opens with, and returns the rest.
func (m *metaHeader) parse(raw []byte) (rest []byte, ok bool) {
	r := pmtReader{rest: raw}
	r.dict(func(key string, numbers [2]float64) {
		switch key {
		case "strt":
			m.headerBytes = numbers[0]
		case "bytes":
			m.dataBytes = numbers[0]
		case "size":
			m.itemBytes = numbers[0]
		case "type":
			m.itemType = numbers[0]
		case "cplx":
			m.complex = numbers[0] != 0
		case "rx_rate":
			m.rateHz = numbers[0]
		case "rx_freq":
			m.centreHz = numbers[0]
		case "rx_time":
			m.time = numbers
		}
	})
	return r.rest, !r.failed
}

func isGNURadio(head []byte) bool {
	var m metaHeader
	m.parse(head)
	return m.headerBytes > 0
}

func (m *metaHeader) secondsAfter(before metaHeader) float64 {
	return (m.time[0] - before.time[0]) + (m.time[1] - before.time[1])
}

// date returns rx_time, or zero if that counts from the start of the radio or the flowgraph.
func (m *metaHeader) date() time.Time {
	const y2000, y2286 = 946684800, 1e10
	if !(m.time[0] >= y2000 && m.time[0] < y2286 && math.Abs(m.time[1]) < 1e6) {
		return time.Time{}
	}
	return time.Unix(int64(m.time[0]), int64(math.Round(m.time[1]*1e9))).UTC()
}

func (m *metaHeader) encoding() (Encoding, error) {
	// By gr_file_types. Its "long" is as wide as an int.
	types := []Encoding{CI8, CI16, {Kind: 'i', Width: 4}, {Kind: 'i', Width: 4}, {Kind: 'i', Width: 8}, CF32, {Kind: 'f', Width: 8}}
	if !(m.itemType >= 0 && m.itemType < float64(len(types))) {
		return Encoding{}, fmt.Errorf("its GNU Radio header gives the unknown type %g; copy the file again from its source", m.itemType)
	}
	e := types[int(m.itemType)]
	// GNU Radio has no complex integers, so those pass as real ones, interleaved.
	if e.Kind == 'f' && !m.complex && m.itemBytes != float64(2*e.Width) {
		return Encoding{}, errors.New("its GNU Radio header says that the samples are real, and pwsrx needs I and Q; record a complex stream")
	}
	return e, nil
}

// A Segment is a run of samples under one header.
type Segment struct {
	Samples          int64 // 0 if they go on to the end of the file
	RateHz, CentreHz float64
	Time             time.Time // zero if it follows from the segment before
	Lost             int64     // samples missing before it
	Break            bool      // an unknown number is missing
}

// Segments reads a file's headers as they fall due.
type Segments struct {
	headers, data *Stream // the same, unless the headers are detached
	sampleBytes   int64
	last          metaHeader
	clock         metaHeader // the last header whose time came from the radio
	counted       float64    // seconds of samples since then, up to the last header
}

func (h *Header) readGNURadio(headers, data *Stream) error {
	s := &Segments{headers: headers, data: data}
	m, err := s.readHeader()
	if IsEnd(err) {
		return errors.New("it ends before the samples of its GNU Radio header; check that the recording or the copy finished")
	}
	if err != nil {
		return err
	}
	if h.Encoding, err = m.encoding(); err != nil {
		return err
	}
	s.sampleBytes, s.last, s.clock = int64(2*h.Encoding.Width), m, m
	h.Samples, h.Typed, h.Segments = data, true, s
	h.RateHz, h.CentreHz, h.Time = cmp.Or(m.rateHz, h.RateHz), cmp.Or(m.centreHz, h.CentreHz), cmp.Or(m.date(), h.Time)
	h.SegmentSamples, err = s.samples(m)
	return err
}

func (s *Segments) samples(m metaHeader) (int64, error) {
	if int64(m.dataBytes)%s.sampleBytes != 0 {
		return 0, ContentError("a segment of its GNU Radio samples ends between I and Q; record complex items, or vectors of two")
	}
	return int64(m.dataBytes) / s.sampleBytes, nil
}

// readHeader reads up to the next header that has samples. A length is filled in only when its
// segment ends, so the last header of a recorder that was killed states none.
func (s *Segments) readHeader() (metaHeader, error) {
	const damaged = ContentError("a GNU Radio header in it is damaged; copy the file again from its source")
	for range maxEmptySegments {
		var m metaHeader
		head := s.headers.Peek(sniffBytes)
		if len(head) == 0 {
			return m, s.headers.Err
		}
		rest, ok := m.parse(head)
		if !ok && len(head) < fixedHeaderBytes {
			return m, io.ErrUnexpectedEOF
		}
		fixed := len(head) - len(rest)
		if !ok || !(m.headerBytes >= float64(fixed) && m.headerBytes <= MaxHeaderBytes && m.dataBytes >= 0 && m.dataBytes <= maxSegmentBytes) {
			return m, damaged
		}
		var extra metaHeader
		extra.parse(s.headers.Peek(int(m.headerBytes))[fixed:]) // what cannot be read of it is done without
		m.centreHz = cmp.Or(extra.centreHz, m.centreHz)
		if _, err := s.headers.Discard(int64(m.headerBytes)); err != nil {
			return m, io.ErrUnexpectedEOF
		}
		if m.dataBytes > 0 || !isGNURadio(s.headers.Peek(sniffBytes)) {
			return m, nil
		}
	}
	return metaHeader{}, damaged
}

// Next is called when a segment's samples have been read. playedHz is the rate at which they
// were played, which the user may have set right.
func (s *Segments) Next(playedHz float64) (Segment, error) {
	m, err := s.readHeader()
	if IsEnd(err) && s.headers != s.data { // the samples may have reached the disk before their headers
		return Segment{RateHz: playedHz}, nil
	}
	if err != nil {
		return Segment{}, err
	}
	segment := Segment{RateHz: cmp.Or(m.rateHz, playedHz), CentreHz: m.centreHz}
	if segment.Samples, err = s.samples(m); err != nil {
		return Segment{}, err
	}
	samples := s.last.dataBytes / float64(s.sampleBytes)
	s.counted += samples / playedHz
	// The sink moves rx_time on after a full segment, and leaves it behind after one that a
	// tag cut short. Any other step is the radio's own time, as it is tagged after an overrun.
	step := m.secondsAfter(s.last)
	near := func(seconds float64) bool { return math.Abs(step-seconds)*playedHz < 0.5 }
	if !near(0) && !near(samples/playedHz) && !near(samples/s.last.rateHz) {
		lost := math.Round((m.secondsAfter(s.clock) - s.counted) * playedHz)
		if segment.Break = !(lost >= 0 && lost < maxSegmentBytes); !segment.Break {
			segment.Lost = int64(lost)
		}
		segment.Time, s.clock, s.counted = m.date(), m, 0
	}
	s.last = m
	return segment, nil
}
