package ldpc

import (
	"crypto/subtle"
	"encoding/binary"
	"fmt"

	"github.com/pwsrx/pwsrx/phy/crc"
)

type encoder struct {
	matrix
	word [maxSoftLen + puncturedColumns*maxLifting]byte

	// twice holds each column that rows read two times over, so that any
	// rotation of it is a slice.
	twice [maxColumns - maxRows + coreRows][2 * maxLifting]byte
}

// Encode fills dst with one transmission of payload, for a redundancy version
// and a number of bits per symbol.
func (c *Codec) Encode(dst, payload []byte, b Block, rv, qm int) error {
	shape, err := b.shape()
	if err != nil {
		return err
	}
	if len(payload)*8 != b.Bits {
		return fmt.Errorf("ldpc: a payload of %d bytes is not a transport block of %d bits", len(payload), b.Bits)
	}
	selector, err := shape.selector(len(dst), rv, qm)
	if err != nil {
		return err
	}
	e := &c.encoder
	e.lift(shape)
	e.setData(payload)
	e.solveCore()
	reach := max(selector.at, selector.fillersTo) + len(dst)
	for row := coreRows; row < e.graph.rows; row++ {
		column := e.graph.infoColumns + row
		if (column-puncturedColumns)*e.z >= reach {
			break
		}
		edges := e.row(row)
		e.sum(e.column(column), edges[:len(edges)-1])
	}
	selector.transmit(dst, e.word[puncturedColumns*e.z:], qm)
	return nil
}

func (e *encoder) column(i int) []byte { return e.word[i*e.z:][:e.z] }

// publish makes a finished column readable by rotated.
func (e *encoder) publish(column int) {
	copy(e.twice[column][:], e.column(column))
	copy(e.twice[column][e.z:], e.column(column))
}

func (e *encoder) rotated(at edge) []byte { return e.twice[at.column][at.shift:][:e.z] }

// sum sets dst to the exclusive or of two or more edges.
func (e *encoder) sum(dst []byte, edges []edge) {
	subtle.XORBytes(dst, e.rotated(edges[0]), e.rotated(edges[1]))
	for _, at := range edges[2:] {
		subtle.XORBytes(dst, dst, e.rotated(at))
	}
}

// setData fills the information columns: payload, CRC and fillers.
func (e *encoder) setData(payload []byte) {
	var sum [CRCBits / 8]byte
	binary.BigEndian.PutUint16(sum[:], crc.Sum16(payload))
	unpack(e.word[:], payload)
	unpack(e.word[8*len(payload):], sum[:])
	clear(e.word[e.dataBits : e.graph.infoColumns*e.z])
	for column := range e.graph.infoColumns {
		e.publish(column)
	}
}

func unpack(bits, packed []byte) {
	for i, b := range packed {
		binary.LittleEndian.PutUint64(bits[8*i:], uint64(b)*0x8040201008040201>>7&0x0101010101010101)
	}
}

// solveCore finds the first four parity columns. In the sum of the core rows
// all of them cancel but one rotation of the first. Each of the other three is
// then the only unknown of a row.
func (e *encoder) solveCore() {
	first := e.graph.infoColumns
	var known [coreRows][maxLifting]byte
	var parity [coreRows][]edge
	var total [maxLifting]byte
	shift := 0
	for row := range coreRows {
		edges := e.row(row)
		split := len(edges)
		for int(edges[split-1].column) >= first {
			split--
		}
		parity[row] = edges[split:]
		e.sum(known[row][:e.z], edges[:split])
		subtle.XORBytes(total[:], total[:], known[row][:e.z])
		if int(edges[split].column) == first {
			shift ^= int(edges[split].shift) // two of the three are equal
		}
	}
	copy(e.column(first)[shift:], total[:])
	copy(e.column(first)[:shift], total[e.z-shift:])
	e.publish(first)

	for row := range coreRows - 1 {
		unknown := e.column(first + row + 1)
		copy(unknown, known[row][:])
		for _, at := range parity[row][:len(parity[row])-1] {
			subtle.XORBytes(unknown, unknown, e.rotated(at))
		}
		e.publish(first + row + 1)
	}
}
