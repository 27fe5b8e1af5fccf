package pdsch

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ldpc"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	iterations = 50
	crcBits    = 16
	maxPools   = 8
	poolDepth  = 64
	// poolFloats bounds a pool of the largest blocks to 2 MB.
	poolFloats = 1 << 19
)

// A Stream is a series of transmissions that may repeat one another: SIB1, or one SI message.
type Stream struct {
	ID      int
	Turn    int64 // counts its periods
	Seconds float64
}

type pool struct {
	combine.Pool
	stream int
	block  ldpc.Block
}

// A Receiver decodes the transport blocks of one cell.
type Receiver struct {
	equaliser
	codec       *ldpc.Codec
	block       ldpc.Block
	rv          int
	llr, buffer []float32
	information float64
	coded       []byte
	pools       []*pool // the latest first
}

// NewReceiver returns a Receiver for a cell.
func NewReceiver(pci phy.PCI) *Receiver {
	return &Receiver{equaliser: equaliser{pci: pci}, codec: ldpc.NewCodec()}
}

// Load reads a QPSK transmission, and returns the information that its SNR lets it carry, in bits.
func (r *Receiver) Load(at Place, a *Allocation) float64 {
	r.block, r.rv = ldpc.Block{Bits: a.TBSize, Rate: float64(a.Rate) / 1024}, a.RV
	r.llr, r.information = r.equalise(at, a)
	r.buffer = vec.Resized(r.buffer, ldpc.SoftLen(r.block))
	clear(r.buffer)
	ldpc.Accumulate(r.buffer, r.llr, r.block, r.rv, 2)
	return r.information
}

func (r *Receiver) need() float64 { return float64(r.block.Bits + crcBits) }

// Decode decodes the loaded transmission alone. The payload is valid until the next call.
func (r *Receiver) Decode() (payload []byte, ok bool) {
	if r.information < combine.HopelessShare*r.need() {
		return nil, false
	}
	return r.codec.Decode(r.buffer, r.block, iterations)
}

// Combine decodes the loaded transmission with earlier ones of its stream, and
// returns how many it took. It returns only a block that the loaded one carries,
// so an old block never comes back.
func (r *Receiver) Combine(s Stream) (payload []byte, transmissions int) {
	p := r.poolOf(s.ID)
	p.Add(r.buffer, combine.Transmission{Bits: r.information, Turn: s.Turn, Seconds: s.Seconds}, min(poolDepth, poolFloats/max(len(r.buffer), 1)))
	transmissions = p.Try(r.need(), func(sum []float32) (ok bool) {
		payload, ok = r.codec.Decode(sum, r.block, iterations)
		return ok && r.carries(payload)
	})
	if transmissions == 0 {
		return nil, 0
	}
	return payload, transmissions
}

// poolOf returns the pool for the loaded block's size and base graph.
func (r *Receiver) poolOf(stream int) *pool {
	i := slices.IndexFunc(r.pools, func(p *pool) bool {
		return p.stream == stream && p.block.Bits == r.block.Bits && ldpc.SoftLen(p.block) == len(r.buffer)
	})
	if i < 0 {
		if len(r.pools) < maxPools {
			r.pools = append(r.pools, new(pool))
		}
		i = len(r.pools) - 1
		r.pools[i].Reset()
		r.pools[i].stream, r.pools[i].block = stream, r.block
	}
	p := r.pools[i]
	copy(r.pools[1:], r.pools[:i])
	r.pools[0] = p
	return p
}

// carries reports whether the loaded transmission holds a payload. The second bit
// of each symbol is judged, since these are mostly parity, in which even similar blocks differ.
func (r *Receiver) carries(payload []byte) bool {
	r.coded = vec.Resized(r.coded, len(r.llr))
	if r.codec.Encode(r.coded, payload, r.block, r.rv, 2) != nil || len(r.llr) == 0 {
		return false
	}
	return combine.Carries(r.llr[1:], r.coded[1:], 2, r.information/float64(len(r.llr)/2))
}
