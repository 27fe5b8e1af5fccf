package broadcast

import (
	"bytes"
	"hash/maphash"

	"github.com/pwsrx/pwsrx/internal/warning/bounded"
)

// maxPayloads is the segments of the longest warning. Beyond it, some are parsed again.
const maxPayloads = 64

// Payloads parses each payload once, since a cell sends the same few for hours.
// Its zero value is ready.
type Payloads[M any] struct {
	seed  maphash.Seed
	known *bounded.Table[uint64, *parsedPayload[M]]
}

type parsedPayload[M any] struct {
	octets  []byte
	message M
}

// Parsed returns what parse makes, or once made, of these octets. A change to the result is kept with it.
func (p *Payloads[M]) Parsed(octets []byte, parse func([]byte) M) *M {
	if p.known == nil {
		p.seed, p.known = maphash.MakeSeed(), bounded.NewTable[uint64, *parsedPayload[M]](maxPayloads)
	}
	key := maphash.Bytes(p.seed, octets)
	parsed, found := p.known.Get(key)
	if !found || !bytes.Equal(parsed.octets, octets) {
		parsed = &parsedPayload[M]{octets: bytes.Clone(octets)}
		parsed.message = parse(parsed.octets)
		p.known.Put(key, parsed)
	}
	return &parsed.message
}
