package polar

import "github.com/pwsrx/pwsrx/phy/crc"

// Encode writes the code's e bits to dst. The payload's first bit is the
// highest of its payloadBits.
func (c *Code) Encode(dst []byte, payload uint64, check Check) {
	sum := crc.Update24C(0, payload, c.payloadBits) ^ c.mask(check)
	var word packed
	for _, bit := range c.info {
		set := payload & bit.payload
		if bit.payload == 0 {
			set = uint64(sum & bit.syndrome)
		}
		word[bit.position/64] |= (set | -set) >> 63 << (bit.position % 64)
	}
	word.transform()

	dst = dst[:c.sent]
	size, once := c.length/subBlocks, min(c.sent, c.length)
	for done := 0; done < once; {
		index := c.punctured + done
		run := dst[done:min(done+size-index&(size-1), once)]
		from := uint(c.source(index))
		block := word[from/64] >> (from % 64)
		for i := range run {
			run[i] = byte(block & 1)
			block >>= 1
		}
		done += len(run)
	}
	for done := once; done < len(dst); {
		done += copy(dst[done:], dst[:once])
	}
}

// packed holds a word of the mother code, with bit i at 1<<(i%64) of entry i/64.
type packed [maxLength / 64]uint64

// transform multiplies by the Kronecker power of TS 38.212 5.3.1.2. It is its
// own inverse, and a shorter word padded with zeros stays so.
func (p *packed) transform() {
	for i := range p {
		p[i] = transform64(p[i])
	}
	for span := 1; span < len(p); span *= 2 {
		for i := range p {
			if i&span == 0 {
				p[i] ^= p[i+span]
			}
		}
	}
}

func transform64(w uint64) uint64 {
	w ^= w >> 1 & 0x5555555555555555
	w ^= w >> 2 & 0x3333333333333333
	w ^= w >> 4 & 0x0F0F0F0F0F0F0F0F
	w ^= w >> 8 & 0x00FF00FF00FF00FF
	w ^= w >> 16 & 0x0000FFFF0000FFFF
	return w ^ w>>32
}
