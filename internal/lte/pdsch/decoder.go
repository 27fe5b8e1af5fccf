package pdsch

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/grid"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/turbo"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	crcBits    = 24
	iterations = 12
	// failedShare is the most information, as a share of a block's size, that a transmission
	// is credited with once it has failed alone. The pilots may say more, since they
	// do not show a neighbour that sends its own broadcast on the same PRBs.
	failedShare = 0.7
)

// A Decoder decodes the transport blocks of one cell.
type Decoder struct {
	config   frame.Config
	elements []frame.Element
	placed   placement // what elements holds
	symbols  []complex64
	loaded   transmission
	blocks   combine.Blocks
}

type placement struct {
	Place
	Grant
}

// NewDecoder returns a Decoder for a valid cell.
func NewDecoder(c frame.Config) *Decoder {
	return &Decoder{config: c, loaded: transmission{codec: turbo.NewCodec()}}
}

// Load reads a transmission from a subframe whose channel is estimated.
func (d *Decoder) Load(g *grid.Grid, at Place, rnti frame.RNTI, grant Grant) {
	placed := placement{at, grant}
	if placed.RV, placed.Bits = 0, 0; placed != d.placed {
		d.placed, d.elements = placed, AppendElements(d.elements[:0], d.config, at, grant)
	}
	d.symbols = vec.Resized(d.symbols, len(d.elements))
	t := &d.loaded
	t.bits, t.information, t.llr = grant.Bits, g.Equalise(d.symbols, d.elements), vec.Floats(d.symbols)
	gold := seq.NewGold(ScramblingInit(d.config.PCI, rnti, at.Subframe))
	gold.Descramble(t.llr)
	t.setRV(grant.RV)
}

func (t *transmission) setRV(rv int) {
	t.rv, t.buffer = rv, vec.Resized(t.buffer, turbo.SoftLen(t.bits))
	clear(t.buffer)
	turbo.Accumulate(t.buffer, t.llr, t.bits, rv)
}

// Decode decodes the loaded transmission alone. The payload is valid until the next call.
func (d *Decoder) Decode() (payload []byte, ok bool) {
	t := &d.loaded
	if combine.Hopeless(t.information, t.bits+crcBits) {
		return nil, false
	}
	return t.codec.Decode(t.buffer, t.bits, iterations)
}

// DecodeOtherRVs is Decode for the redundancy versions that the grant does not state.
func (d *Decoder) DecodeOtherRVs() (payload []byte, ok bool) {
	const versions = 4
	stated := d.loaded.rv
	for i := 1; i < versions && !ok; i++ {
		d.loaded.setRV((stated + i) % versions)
		payload, ok = d.Decode()
	}
	d.loaded.setRV(stated)
	return payload, ok
}

// Combine decodes the loaded transmission with earlier ones of its stream, which is SIB1
// or one SI message. It returns how many it took, or 0.
func (d *Decoder) Combine(s combine.Stream) (payload []byte, transmissions int) {
	t := &d.loaded
	t.information = min(t.information, failedShare*float64(t.bits+crcBits))
	return d.blocks.Combine(s, combine.Block{Bits: t.bits + crcBits, LLR: t.llr, Buffer: t.buffer, InformationBits: t.information}, t)
}

// Wipe forgets the loaded transmission.
func (d *Decoder) Wipe() {
	clear(d.loaded.llr)
	clear(d.loaded.buffer)
}

// A transmission is the loaded one, as a combine.Code.
type transmission struct {
	bits, rv    int
	llr, buffer []float32
	information float64 // in bits
	codec       *turbo.Codec

	coded         []byte
	signs, placed []float32
	parity        []float32
}

// DecodeBuffer also asks that the transmission's parity bits agree with the block. Two
// warnings may share most of their bits, but the encoder's memory gives them other parity.
func (t *transmission) DecodeBuffer(buffer []float32) ([]byte, bool) {
	payload, ok := t.codec.Decode(buffer, t.bits, iterations)
	return payload, ok && t.carriesParity(payload)
}

func (t *transmission) Encode(coded, payload []byte) error {
	return t.codec.Encode(coded, payload, t.rv)
}

func (t *transmission) carriesParity(payload []byte) bool {
	n := min(len(t.llr), len(t.buffer))
	t.coded, t.signs, t.placed = vec.Resized(t.coded, n), vec.Resized(t.signs, n), vec.Resized(t.placed, len(t.buffer))
	if n == 0 || t.Encode(t.coded, payload) != nil {
		return false
	}
	for i, bit := range t.coded {
		t.signs[i] = 1 - 2*float32(bit)
	}
	clear(t.placed)
	turbo.Accumulate(t.placed, t.signs, t.bits, t.rv)
	// The first third of the circular buffer is the block itself, and the rest parity.
	t.parity, t.coded = t.parity[:0], t.coded[:0]
	for i := len(t.placed) / 3; i < len(t.placed); i++ {
		if sign := t.placed[i]; sign != 0 {
			t.parity, t.coded = append(t.parity, t.buffer[i]), append(t.coded, byte(math.Float32bits(sign)>>31))
		}
	}
	return combine.Carries(t.parity, t.coded, 1, 2*t.information/float64(n))
}
