package pdsch

import (
	"fmt"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ldpc"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// maxIterations bounds the LDPC decoder, which stops sooner on success. Only blocks
// at the very edge of decoding need so many.
const maxIterations = 50

var errModulation = fmt.Errorf("%w: it is not QPSK", ErrInvalid)

// Soft is one demodulated transmission of a transport block.
type Soft struct {
	Block ldpc.Block
	// LLR holds the descrambled soft bits in the order in which they were sent; positive means 0.
	LLR []float32
	// Buffer holds them at their places in the block's circular buffer. The buffers
	// of a block's repeats can be added, whatever their redundancy versions.
	Buffer []float32
	// InformationBits is what the estimated SNR lets the transmission carry.
	InformationBits float64
}

// A Decoder decodes the transport blocks that one cell sends with SI-RNTI. It is
// not safe for concurrent use.
type Decoder struct {
	equaliser equaliser
	codec     *ldpc.Codec
	buffer    []float32
}

// NewDecoder returns a Decoder for a cell.
func NewDecoder(pci phy.PCI) *Decoder {
	return &Decoder{equaliser: equaliser{pci: pci}, codec: ldpc.NewCodec()}
}

// Demodulate reads an allocation, which must be QPSK, from a grid whose rows reach its
// highest PRB. The result is valid until the next call.
func (d *Decoder) Demodulate(at Place, a *Allocation) (Soft, error) {
	if a.Qm != 2 || a.count == 0 {
		return Soft{}, errModulation
	}
	block := a.Block()
	llr, informationBits := d.equaliser.equalise(at, a)
	d.buffer = vec.Resized(d.buffer, ldpc.SoftLen(block))
	clear(d.buffer)
	ldpc.Accumulate(d.buffer, llr, block, a.RV, a.Qm)
	return Soft{Block: block, LLR: llr, Buffer: d.buffer, InformationBits: informationBits}, nil
}

// Decode returns the transport block in soft's Buffer, if its parity checks and its
// CRC hold. The payload is valid until the next call.
func (d *Decoder) Decode(soft Soft) (payload []byte, ok bool) {
	return d.codec.Decode(soft.Buffer, soft.Block, maxIterations)
}
