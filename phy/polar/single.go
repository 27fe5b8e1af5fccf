package polar

import (
	"math"
	"math/bits"
)

// singleDecoder is simplified successive cancellation: it follows one path, and
// decides a whole subtree at once where its frozen bits allow.
type singleDecoder struct {
	kinds *[2 * maxLength]nodeKind
	soft  [maxLength]float32 // a node of size s has its soft bits at [s:2s]
	word  packed             // the decided code bits of finished subtrees
}

// maxLeaf is the largest subtree that is decided bit by bit in one word.
const maxLeaf = 64

func (d *singleDecoder) decode(code *Code, channel []float32) candidate {
	d.kinds, d.word = &code.kinds, packed{}
	d.descend(1, 0, channel)
	d.word.transform()
	var result candidate
	for i := range code.info {
		bit := &code.info[i]
		result.add(bit, d.word[bit.position/64]>>(bit.position%64)&1)
	}
	return result
}

// descend decodes a subtree of any size into d.word, from bit first on.
func (d *singleDecoder) descend(node, first int, soft []float32) {
	if len(soft) <= maxLeaf {
		d.word[first/64] = d.decide(node, soft)
		return
	}
	half := len(soft) / 2
	a, b, child := soft[:half], soft[half:], d.soft[half:2*half]
	left, right := d.word[first/64:][:half/64], d.word[(first+half)/64:][:half/64]
	if d.kinds[2*node] != frozen {
		minSum(child, a, b)
		d.descend(2*node, first, child)
	}
	for i, flips := range left {
		addFlipped(child[64*i:][:64], a[64*i:], b[64*i:], flips)
	}
	d.descend(2*node+1, first+half, child)
	for i := range left {
		left[i] ^= right[i]
	}
}

// decide returns the code bits of a subtree of at most maxLeaf bits.
func (d *singleDecoder) decide(node int, soft []float32) uint64 {
	switch d.kinds[node] {
	case frozen:
		return 0
	case repetition:
		var sum float32
		for _, v := range soft {
			sum += v
		}
		return -uint64(math.Float32bits(sum)>>31) >> (64 - len(soft))
	case free:
		word, _ := harden(soft)
		return word
	case parityCheck:
		word, weakest := harden(soft)
		return word ^ uint64(bits.OnesCount64(word)&1)<<weakest
	case mixed:
	}
	half := len(soft) / 2
	a, b, child := soft[:half], soft[half:], d.soft[half:2*half]
	var left uint64
	if d.kinds[2*node] != frozen {
		minSum(child, a, b)
		left = d.decide(2*node, child)
	}
	addFlipped(child, a, b, left)
	right := d.decide(2*node+1, child)
	return left ^ right | right<<half
}

// harden returns the signs of soft, and the index of the least certain.
func harden(soft []float32) (word uint64, weakest uint32) {
	least := uint32(math.MaxUint32)
	for i, v := range soft {
		raw := math.Float32bits(v)
		word |= uint64(raw>>31) << (i % maxLeaf)
		least = min(least, raw<<1&^(maxLeaf-1)|uint32(i))
	}
	return word, least % maxLeaf
}
