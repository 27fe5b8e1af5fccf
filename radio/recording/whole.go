package recording

import (
	"io"

	"github.com/pwsrx/pwsrx/radio"
)

// Whole returns all the samples for reading in any order, and the block that
// they make, if they lie in a file as one plain run and Read has not been called.
// The receiver then reads only the symbols that it needs.
func (s *source) Whole() (io.ReaderAt, radio.Block, bool) {
	d := s.datasets[0]
	plain := len(s.datasets) == 1 && d.channels == 1 && d.segments == nil && d.encoding == nativeEncodings[s.info.Format] &&
		s.data.Random != nil && s.data.Size > 0 && s.data.Size%int64(d.stride()) == 0
	if !plain || s.position > 0 || len(s.captures) != 1 || s.captures[0].start != 0 || s.captures[0].headerBytes != 0 {
		return nil, radio.Block{}, false
	}
	samples := s.data.Size / int64(d.stride())
	block := s.next
	block.Samples, block.GainDB = int(samples), s.captures[0].gainDB
	block.Time, block.Position = s.info.Start, s.captures[0].position
	block.Tuning = radio.Tuning{CentreHz: s.captures[0].centreHz, RateHz: d.rateHz, FilterHz: s.captures[0].filterHz}
	return s.data.Random, block, int64(block.Samples) == samples
}
