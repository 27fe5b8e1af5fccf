// Package polar codes and decodes the PBCH and the PDCCH: CRC24C, input
// interleaving, the polar transform and rate matching (TS 38.212 5.3.1, 5.4.1,
// 7.1.3 to 7.1.5 and 7.3.2 to 7.3.4).
//
// Hard bits are one to a byte. Soft bits are log-likelihood ratios of any
// scale: positive means 0, and zero or NaN means unknown.
package polar

import (
	"fmt"
	"math/bits"
	"sync"

	"github.com/pwsrx/pwsrx/phy/crc"
)

const (
	crcBits        = 24
	maxPayloadBits = 64
	maxInfoBits    = maxPayloadBits + crcBits
	maxSentBits    = 8192
	maxOrder       = 9 // n_max of the downlink
	maxLength      = 1 << maxOrder
	subBlocks      = 32
	maxCachedCodes = 256
)

// Check says how the CRC is formed. Its zero value is the PBCH's.
type Check struct {
	LeadingOnes bool   // the CRC also covers 24 ones before the payload, as a DCI's does
	RNTI        uint16 // scrambles the last 16 bits of the CRC
}

// Code is the downlink polar code for one payload size and one number of sent
// bits. It is immutable, and safe for concurrent use.
type Code struct {
	payloadBits int
	sent        int  // E
	order       int  // n
	length      int  // N
	shortened   bool // the bits not sent are known zeros
	punctured   int  // how many bits at the start of the circular buffer are not sent
	info        []infoBit
	onesCRC     uint32 // what Check.LeadingOnes adds to the CRC

	// kinds is the decoding tree: the root is 1, the children of i are 2i and 2i+1.
	kinds [2 * maxLength]nodeKind
}

// infoBit is an input of the transform that is not frozen. The CRC is linear,
// so a decoder gets payload and syndrome by adding up the bits that are set.
type infoBit struct {
	payload  uint64 // its place in the payload; zero for a bit of the CRC
	syndrome uint32 // what it adds to (computed CRC xor received CRC)
	position uint16
}

// nodeKind classes a subtree by which of its inputs are frozen.
type nodeKind uint8

const (
	mixed       nodeKind = iota
	frozen               // all
	repetition           // all but the last
	parityCheck          // only the first
	free                 // none
)

var cache struct {
	sync.Mutex
	codes map[[2]int]*Code
}

// NewCode returns the code that sends payloadBits bits and their CRC as e bits.
// Codes are cached, so asking again costs a map look-up.
func NewCode(payloadBits, e int) (*Code, error) {
	if payloadBits < 1 || payloadBits > maxPayloadBits {
		return nil, fmt.Errorf("polar: a payload of %d bits is outside 1 to %d", payloadBits, maxPayloadBits)
	}
	if e < payloadBits+crcBits || e > maxSentBits {
		return nil, fmt.Errorf("polar: a payload of %d bits needs %d to %d coded bits, not %d",
			payloadBits, payloadBits+crcBits, maxSentBits, e)
	}
	cache.Lock()
	defer cache.Unlock()
	key := [2]int{payloadBits, e}
	code := cache.codes[key]
	if code == nil {
		code = construct(payloadBits, e)
		if cache.codes == nil || len(cache.codes) == maxCachedCodes {
			cache.codes = map[[2]int]*Code{}
		}
		cache.codes[key] = code
	}
	return code, nil
}

func construct(payloadBits, e int) *Code {
	k := payloadBits + crcBits
	c := &Code{payloadBits: payloadBits, sent: e, order: motherOrder(k, e)}
	c.length = 1 << c.order
	if e < c.length {
		if 16*k <= 7*e {
			c.punctured = c.length - e
		} else {
			c.shortened = true
		}
	}
	c.onesCRC = crc.Update24C(crc.Update24C(0, 1<<crcBits-1, crcBits), 0, payloadBits)
	carries := c.chooseChannels(k)
	c.placeBits(carries, k)
	c.classify(1, carries)
	return c
}

// motherOrder returns n of TS 38.212 5.3.1.
func motherOrder(k, e int) int {
	n1 := bits.Len(uint(e - 1))
	if 8*e <= 9<<(n1-1) && 16*k < 9*e {
		n1--
	}
	n2 := bits.Len(uint(8*k - 1))
	return max(min(n1, n2, maxOrder), 5)
}

// source returns which output of the transform is at an index of the circular
// buffer: J(n) of TS 38.212 5.4.1.1.
func (c *Code) source(index int) int {
	shift := c.order - 5
	return int(subBlockPattern[index>>shift])<<shift | index&(1<<shift-1)
}

// chooseChannels marks the k inputs that carry information (TS 38.212 5.4.1.1).
func (c *Code) chooseChannels(k int) []bool {
	n, e := c.length, c.sent
	unusable := make([]bool, n)
	lowest := 0
	switch {
	case c.shortened:
		for i := e; i < n; i++ {
			unusable[c.source(i)] = true
		}
	case c.punctured > 0:
		for i := range c.punctured {
			unusable[c.source(i)] = true
		}
		if 4*e >= 3*n {
			lowest = (3*n - 2*e + 3) / 4
		} else {
			lowest = (9*n - 4*e + 15) / 16
		}
	}
	carries := make([]bool, n)
	for i := maxLength - 1; i >= 0 && k > 0; i-- {
		if channel := int(reliability[i]); channel >= lowest && channel < n && !unusable[channel] {
			carries[channel] = true
			k--
		}
	}
	return carries
}

// placeBits deals the payload and its CRC onto the chosen inputs, through the
// interleaver of TS 38.212 5.3.1.1.
func (c *Code) placeBits(carries []bool, k int) {
	c.info = make([]infoBit, 0, k)
	position := 0
	for _, entry := range inputPattern {
		index := int(entry) - (len(inputPattern) - k)
		if index < 0 {
			continue
		}
		for !carries[position] {
			position++
		}
		bit := infoBit{position: uint16(position)}
		if index < c.payloadBits {
			bit.payload = 1 << (c.payloadBits - 1 - index)
			bit.syndrome = crc.Update24C(0, bit.payload, c.payloadBits)
		} else {
			bit.syndrome = 1 << (k - 1 - index)
		}
		c.info = append(c.info, bit)
		position++
	}
}

// classify fills in kinds for a subtree, and returns how many bits it carries.
func (c *Code) classify(node int, carries []bool) int {
	size, count := len(carries), 0
	if size > 1 {
		count = c.classify(2*node, carries[:size/2]) + c.classify(2*node+1, carries[size/2:])
	} else if carries[0] {
		count = 1
	}
	switch {
	case count == 0:
		c.kinds[node] = frozen
	case count == 1 && carries[size-1]:
		c.kinds[node] = repetition
	case count == size:
		c.kinds[node] = free
	case count == size-1 && !carries[0]:
		c.kinds[node] = parityCheck
	}
	return count
}

// mask returns what a check adds to the plain CRC of the payload.
func (c *Code) mask(check Check) uint32 {
	if check.LeadingOnes {
		return c.onesCRC ^ uint32(check.RNTI)
	}
	return uint32(check.RNTI)
}
