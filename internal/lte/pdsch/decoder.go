package pdsch

import (
	"math"
	"slices"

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
	// creditedShare is the most information, as a share of a block's size, that a transmission
	// is credited with when it is added up or checked. The pilots may say more, since they
	// do not show a neighbour that sends its own broadcast on the same PRBs.
	creditedShare = 0.7
)

// A Decoder decodes the transport blocks of one cell.
type Decoder struct {
	config frame.Config
	// layouts are those of the latest grants, newest first: SIB1's, a page's and two SI messages' take turns.
	layouts [4]layout
	symbols []complex64
	loaded  transmission
	blocks  combine.Blocks
}

// A layout holds the elements of a grant in a place.
type layout struct {
	at       Place
	grant    Grant
	elements []frame.Element
}

func (d *Decoder) elementsOf(at Place, grant Grant) []frame.Element {
	grant.RV, grant.Bits = 0, 0
	i := slices.IndexFunc(d.layouts[:], func(l layout) bool { return l.at == at && l.grant == grant })
	if i < 0 {
		i = len(d.layouts) - 1
		d.layouts[i] = layout{at, grant, AppendElements(d.layouts[i].elements[:0], d.config, at, grant)}
	}
	found := d.layouts[i]
	copy(d.layouts[1:], d.layouts[:i])
	d.layouts[0] = found
	return found.elements
}

// NewDecoder returns a Decoder for a valid cell.
func NewDecoder(c frame.Config) *Decoder {
	return &Decoder{config: c, loaded: transmission{codec: turbo.NewCodec()}}
}

// Load reads a transmission from a subframe whose channel is estimated.
func (d *Decoder) Load(g *grid.Grid, at Place, rnti frame.RNTI, grant Grant) {
	elements := d.elementsOf(at, grant)
	d.symbols = vec.Resized(d.symbols, len(elements))
	t := &d.loaded
	t.bits, t.information, t.llr = grant.Bits, g.Equalise(d.symbols, elements), vec.Floats(d.symbols)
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
	return t.DecodeBuffer(t.buffer)
}

// InformationShare returns the information that the loaded transmission can carry, for each of its coded bits.
func (d *Decoder) InformationShare() float64 {
	return d.loaded.information / float64(max(len(d.loaded.llr), 1))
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
	return d.blocks.Combine(s, combine.Block{Bits: t.bits + crcBits, LLR: t.llr, Buffer: t.buffer, InformationBits: t.credited()}, t)
}

// Wipe forgets the loaded transmission.
func (d *Decoder) Wipe() {
	t := &d.loaded
	clear(t.llr)
	clear(t.buffer)
	clear(t.coded)
	clear(t.sent)
	clear(t.placed)
}

// A transmission is the loaded one, as a combine.Code.
type transmission struct {
	bits, rv    int
	llr, buffer []float32
	information float64 // in bits
	codec       *turbo.Codec

	coded  []byte
	sent   []complex64 // the coded bits as QPSK
	placed []float32   // the same in the circular buffer
}

// DecodeBuffer also asks that the parity bits agree with the block, in the buffer and in the
// transmission alone. An older warning, or a damaged block whose CRC holds by chance, may have
// most bits in common with the one that was sent, but the encoder's memory gives it other parity.
func (t *transmission) DecodeBuffer(buffer []float32) ([]byte, bool) {
	payload, ok := t.codec.Decode(buffer, t.bits, iterations)
	if !ok || !t.place(payload) || !t.hasParity(t.buffer, t.credited()) {
		return nil, false
	}
	return payload, &buffer[0] == &t.buffer[0] || t.hasParity(buffer, creditedShare*float64(t.bits+crcBits))
}

func (t *transmission) Encode(coded, payload []byte) error {
	return t.codec.Encode(coded, payload, t.rv)
}

func (t *transmission) credited() float64 {
	return min(t.information, creditedShare*float64(t.bits+crcBits))
}

// place fills placed with a payload's whole code word.
func (t *transmission) place(payload []byte) bool {
	n := len(t.buffer) / 2
	t.coded, t.sent, t.placed = vec.Resized(t.coded, 2*n), vec.Resized(t.sent, n), vec.Resized(t.placed, len(t.buffer))
	if t.Encode(t.coded, payload) != nil {
		return false
	}
	seq.Modulate(t.sent, t.coded)
	clear(t.placed)
	turbo.Accumulate(t.placed, vec.Floats(t.sent), t.bits, t.rv)
	return true
}

// hasParity compares a circular buffer with placed. Its first third is the block itself, and the rest parity.
func (t *transmission) hasParity(buffer []float32, informationBits float64) bool {
	const leastParityBits = 16
	third := len(buffer) / 3
	parity, count := buffer[third:], received(buffer[third:])
	agreement, energy := math.Sqrt2*float64(vec.DotReal(parity, t.placed[third:])), float64(vec.DotReal(parity, parity))
	return count < leastParityBits || combine.Agrees(agreement, energy, count, 2*informationBits/(count+received(buffer[:third])))
}

func received(soft []float32) float64 {
	count := 0
	for _, v := range soft {
		if v != 0 {
			count++
		}
	}
	return float64(count)
}
