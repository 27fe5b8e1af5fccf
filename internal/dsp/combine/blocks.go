package combine

import (
	"slices"

	"github.com/pwsrx/pwsrx/phy/vec"
)

// These bound a cell's soft buffers to 16 MB.
const (
	maxPools   = 8       // SIB1 and a few SI messages, each in a size or two
	poolDepth  = 64      // all that a Pool can hold: 18 dB of gain
	poolFloats = 1 << 19 // 2 MB, which makes the pools of large blocks shallower
)

// A Block is one QPSK transmission of a transport block.
type Block struct {
	Bits int // in the transport block, with its CRC
	// LLR holds the descrambled soft bits as they were sent, and Buffer the same at
	// their places in the code's circular buffer, where redundancy versions add up.
	LLR, Buffer     []float32
	InformationBits float64 // what its SNR lets it carry
	// CheckStep, if above 1, compares only the last of each so many soft bits with a decoded
	// block. It is for a code that puts parity there, in which even similar blocks differ.
	CheckStep int
}

// A Code is the channel code of the Block at hand.
type Code interface {
	// DecodeBuffer returns the payload in a circular buffer, if its checks hold.
	DecodeBuffer(buffer []float32) (payload []byte, ok bool)
	// Encode fills coded with the bits that Block.LLR stands for if it carries the
	// payload, one to a byte. It must leave the payload as it is.
	Encode(coded, payload []byte) error
}

// Blocks pools one cell's transport blocks by stream and size. Its zero value is empty.
type Blocks struct {
	pools []*blockPool // the last used first
	coded []byte
}

type poolKey struct{ kind, id, bits, bufferLen int }

type blockPool struct {
	Pool
	key poolKey
}

// Combine decodes a transmission together with earlier ones of its stream, and returns
// how many it took, or 0. It returns only a block that the newest transmission carries,
// so that a warning which has ended never comes back from old soft bits.
// TestOldBlockDoesNotComeBack holds that.
func (b *Blocks) Combine(s Stream, newest Block, code Code) (payload []byte, transmissions int) {
	p := b.pool(poolKey{s.Kind, s.ID, newest.Bits, len(newest.Buffer)})
	p.Add(newest.Buffer, s.transmission(newest.InformationBits), min(poolDepth, poolFloats/max(len(newest.Buffer), 1)))
	transmissions = p.Try(float64(newest.Bits), func(sum []float32) (ok bool) {
		payload, ok = code.DecodeBuffer(sum)
		return ok && b.carries(newest, payload, code)
	})
	if transmissions == 0 {
		return nil, 0
	}
	return payload, transmissions
}

// pool returns a key's pool. A new key takes over the one that was unused the longest.
func (b *Blocks) pool(key poolKey) *Pool {
	i := slices.IndexFunc(b.pools, func(p *blockPool) bool { return p.key == key })
	if i < 0 {
		if len(b.pools) < maxPools {
			b.pools = append(b.pools, new(blockPool))
		}
		i = len(b.pools) - 1
		b.pools[i].Reset()
		b.pools[i].key = key
	}
	moveToFront(b.pools, i)
	return &b.pools[0].Pool
}

func (b *Blocks) carries(t Block, payload []byte, code Code) bool {
	step := max(t.CheckStep, 1)
	b.coded = vec.Resized(b.coded, len(t.LLR))
	if len(t.LLR) < step || code.Encode(b.coded, payload) != nil {
		return false
	}
	return Carries(t.LLR[step-1:], b.coded[step-1:], step, t.InformationBits/float64(len(t.LLR)/2))
}

func moveToFront[T any](list []T, i int) {
	moved := list[i]
	copy(list[1:], list[:i])
	list[0] = moved
}
