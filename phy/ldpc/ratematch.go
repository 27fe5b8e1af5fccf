package ldpc

import (
	"encoding/binary"
	"fmt"
)

// selector walks the circular buffer in the order of bit selection
// (TS 38.212 5.4.2.1): round and round from k0, past the fillers.
type selector struct{ at, fillersFrom, fillersTo, end int }

func (s shape) selector(e, rv, qm int) (selector, error) {
	if rv < 0 || rv >= len(s.graph.starts) {
		return selector{}, fmt.Errorf("ldpc: redundancy version %d is outside 0 to 3", rv)
	}
	if qm < 1 || e < 1 || e%qm != 0 {
		return selector{}, fmt.Errorf("ldpc: %d coded bits do not fill symbols of %d bits", e, qm)
	}
	from, to := s.fillers()
	return selector{s.graph.starts[rv] * s.z, from, to, s.softLen()}, nil
}

// next returns the next unbroken run, of at most limit bits.
func (s *selector) next(limit int) (from, to int) {
	if s.at == s.end {
		s.at = 0
	}
	stop := s.end
	if s.at < s.fillersFrom {
		stop = s.fillersFrom
	} else {
		s.at = max(s.at, s.fillersTo)
	}
	from = s.at
	s.at = min(stop, from+limit)
	return from, s.at
}

// Accumulate adds one transmission to soft, the block's circular buffer of
// SoftLen values, which starts as zeros. Transmissions that are added together
// must share a scale. Arguments that Encode would refuse add nothing.
func Accumulate(soft, llr []float32, b Block, rv, qm int) {
	shape, err := b.shape()
	if err != nil || len(soft) < shape.softLen() {
		return
	}
	selector, err := shape.selector(len(llr), rv, qm)
	if err != nil {
		return
	}
	// TS 38.212 5.4.2.2: the selected bits fill bit 0 of every symbol, then bit 1.
	symbols := len(llr) / qm
	for bit := range qm {
		for done := 0; done < symbols; {
			from, to := selector.next(symbols - done)
			gather(soft[from:to], llr[done*qm+bit:], qm)
			done += to - from
		}
	}
}

// transmit is the reverse of Accumulate, for hard bits.
func (s selector) transmit(dst, buffer []byte, qm int) {
	symbols := len(dst) / qm
	for bit := range qm {
		for done := 0; done < symbols; {
			from, to := s.next(symbols - done)
			run, out := buffer[from:to], dst[done*qm:]
			if qm == 2 {
				run, out = weave(run, out, bit)
			}
			for i, v := range run {
				out[i*qm+bit] = v
			}
			done += to - from
		}
	}
}

// weave writes run to one bit of QPSK symbols, four at a time, and returns what
// is left of both. Bit 0 must come first, for it clears bit 1.
func weave(run, symbols []byte, bit int) (restOfRun, restOfSymbols []byte) {
	shift, keep := uint(8*bit)%64, -uint64(bit)
	for len(run) >= 4 && len(symbols) >= 8 {
		w := uint64(binary.LittleEndian.Uint32(run))
		w = (w | w<<16) & 0x0000FFFF0000FFFF
		w = (w | w<<8) & 0x00FF00FF00FF00FF
		binary.LittleEndian.PutUint64(symbols, binary.LittleEndian.Uint64(symbols)&keep|w<<shift)
		run, symbols = run[4:], symbols[8:]
	}
	return run, symbols
}
