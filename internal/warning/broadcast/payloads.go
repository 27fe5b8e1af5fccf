package broadcast

import (
	"bytes"
	"hash/maphash"

	"github.com/pwsrx/pwsrx/internal/warning/bounded"
	"github.com/pwsrx/pwsrx/rrc"
)

const maxPayloads = 256

// payloads parses each payload once: a cell sends the same few for hours.
type payloads struct {
	seed  maphash.Seed
	known *bounded.Table[uint64, *parsedPayload]
}

type parsedPayload struct {
	octets  []byte
	message rrc.Message // may come with err
	err     error
}

func newPayloads() payloads {
	return payloads{maphash.MakeSeed(), bounded.NewTable[uint64, *parsedPayload](maxPayloads)}
}

func (p payloads) parse(octets []byte) (parsed *parsedPayload, isNew bool) {
	key := maphash.Bytes(p.seed, octets)
	if parsed, found := p.known.Get(key); found && bytes.Equal(parsed.octets, octets) {
		return parsed, false
	}
	parsed = &parsedPayload{octets: bytes.Clone(octets)}
	parsed.message, parsed.err = rrc.Parse(parsed.octets)
	p.known.Put(key, parsed)
	return parsed, true
}
