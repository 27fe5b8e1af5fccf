package enb

import (
	"encoding/binary"
	"math"
	"math/rand/v2"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/grid"
	"github.com/pwsrx/pwsrx/internal/lte/mapper"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

// A Path is one way from each port to the receiver. It has another phase for each port.
type Path struct{ Gain, DelaySeconds, DopplerHz float64 }

// Air takes what its Mapper holds to a Grid, a subframe at a time.
type Air struct {
	*mapper.Mapper
	Paths []Path
	SNRdB float64 // of a CRS on a path with a gain of 1
	// CentreBin moves the carrier off the stream's centre by so many spacings. What then
	// lies beyond the stream's edge is filtered out, unless it Folds in at the other edge.
	CentreBin int
	Folds     bool

	config  frame.Config
	rng     *rand.Rand
	ring    *ring.Ring
	grid    *grid.Grid
	timing  timing
	plan    *fft.Plan
	bins    []complex64
	samples []complex64
	raw     []byte
}

// NewAir returns a still channel of one path, sampled with an FFT of a size that is a multiple of 128.
// If that is below the cell's subcarriers, the stream holds only the central ones.
func NewAir(c frame.Config, size int, snrDB float64, seed uint64) *Air {
	a := &Air{
		Mapper: mapper.New(c), Paths: []Path{{Gain: 1}}, SNRdB: snrDB, config: c, rng: rand.New(rand.NewPCG(seed, 1)), ring: ring.New(radio.CF32),
		timing: timing{config: c, rateHz: float64(size) * frame.SpacingHz}, plan: fft.New(size), bins: make([]complex64, size), samples: make([]complex64, 15*size),
	}
	a.ring.Reset(radio.Tuning{RateHz: a.timing.rateHz})
	a.grid = grid.New(c, ring.View{Ring: a.ring})
	return a
}

// Channel returns the channel from a port in an element of the latest subframe.
func (a *Air) Channel(port int, e frame.Element) (h complex64) {
	seconds := a.timing.start/a.timing.rateHz + a.config.UsefulStart(int(e.Symbol))
	for i, p := range a.Paths {
		h += ofdm.Phasor(p.Gain, 0.37*float64((port+1)*(i*i+1))+p.DopplerHz*seconds-p.DelaySeconds*a.config.OffsetHz(int(e.Subcarrier)))
	}
	return h
}

// Receive sends the Mapper's subframe, and returns the grid, moved to it.
func (a *Air) Receive(subframe int) *grid.Grid {
	a.timing.start, a.timing.centreHz = float64(a.ring.End()), float64(a.CentreBin)*frame.SpacingHz
	size := len(a.bins)
	for symbol := range a.config.Symbols() {
		a.fill(symbol)
		a.plan.Inverse(a.bins, a.bins)
		start, prefix := int(math.Round(a.config.UsefulStart(symbol)*a.timing.rateHz)), int(math.Round(a.config.PrefixSeconds(symbol)*a.timing.rateHz))
		copy(a.samples[start:], a.bins)
		copy(a.samples[start-prefix:], a.bins[size-prefix:])
	}
	a.raw = a.raw[:0]
	for _, part := range vec.Floats(a.samples) {
		a.raw = binary.LittleEndian.AppendUint32(a.raw, math.Float32bits(part))
	}
	a.ring.Write(a.raw)
	return a.Again(subframe)
}

// Again returns the grid, moved anew to the latest subframe.
func (a *Air) Again(subframe int) *grid.Grid {
	a.grid.Move(subframe, &a.timing)
	return a.grid
}

// fill puts a symbol, as it arrives, in the bins.
func (a *Air) fill(symbol int) {
	clear(a.bins)
	size, sigma := len(a.bins), math.Pow(10, -a.SNRdB/20)/math.Sqrt2
	for k := range a.config.Subcarriers() {
		bin := a.config.Bin(k) + a.CentreBin
		passes := a.Folds || 2*max(bin, -bin) < size
		if !passes && size < a.config.Subcarriers() {
			continue
		}
		x := complex(float32(sigma*a.rng.NormFloat64()), float32(sigma*a.rng.NormFloat64()))
		for port := range a.Elements {
			if sent := a.Elements[port][symbol][k]; sent != 0 && passes {
				x += sent * a.Channel(port, frame.Element{Symbol: uint16(symbol), Subcarrier: uint16(k)})
			}
		}
		a.bins[(bin+size)%size] = x
	}
}

// Payload returns a random transport block.
func (a *Air) Payload(bits int) []byte {
	payload := make([]byte, bits/8)
	for i := range payload {
		payload[i] = byte(a.rng.Uint32())
	}
	return payload
}

// Cell returns the usual cell of so many PRBs and ports.
func Cell(prbs, ports int) frame.Config {
	return frame.Config{PCI: 250, PRBs: prbs, Ports: ports, PHICH: frame.PHICH{Sixths: 6}}
}
