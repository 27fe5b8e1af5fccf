package combining

import (
	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ldpc"
)

// A PDSCH decodes the transport blocks of one cell.
type PDSCH struct {
	loaded transmission
	blocks combine.Blocks
}

// NewPDSCH returns a PDSCH for a cell.
func NewPDSCH(pci phy.PCI) *PDSCH {
	return &PDSCH{loaded: transmission{decoder: pdsch.NewDecoder(pci)}}
}

// Load reads a transmission, and returns the information that its SNR lets it carry, in
// bits. One that is not QPSK carries none.
func (p *PDSCH) Load(at pdsch.Place, a *pdsch.Allocation) float64 {
	p.loaded.Soft, _ = p.loaded.decoder.Demodulate(at, a)
	p.loaded.rv = a.RV
	return p.loaded.InformationBits
}

// Decode decodes the loaded transmission alone. The payload is valid until the next call.
func (p *PDSCH) Decode() (payload []byte, ok bool) {
	t := &p.loaded
	if combine.Hopeless(t.InformationBits, t.Block.Bits+ldpc.CRCBits) {
		return nil, false
	}
	return t.decoder.Decode(t.Soft)
}

// Combine decodes the loaded transmission with earlier ones of its stream, which is SIB1
// or one SI message. It returns how many it took, or 0.
func (p *PDSCH) Combine(s combine.Stream) (payload []byte, transmissions int) {
	t := &p.loaded
	// The bit interleaver makes the second bit of each symbol mostly parity (TS 38.212 5.4.2.2).
	block := combine.Block{Bits: t.Block.Bits + ldpc.CRCBits, LLR: t.LLR, Buffer: t.Buffer, InformationBits: t.InformationBits, CheckStep: 2}
	return p.blocks.Combine(s, block, t)
}

// A transmission is the loaded one, as a combine.Code.
type transmission struct {
	pdsch.Soft
	rv      int
	decoder *pdsch.Decoder
	encoder *ldpc.Codec // nil until a sum has decoded
}

func (t *transmission) DecodeBuffer(buffer []float32) ([]byte, bool) {
	return t.decoder.Decode(pdsch.Soft{Block: t.Block, Buffer: buffer})
}

func (t *transmission) Encode(coded, payload []byte) error {
	if t.encoder == nil {
		t.encoder = ldpc.NewCodec()
	}
	const qpskBits = 2
	return t.encoder.Encode(coded, payload, t.Block, t.rv, qpskBits)
}
