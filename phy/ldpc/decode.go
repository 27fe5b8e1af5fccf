package ldpc

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/softbit"
	"github.com/pwsrx/pwsrx/phy/crc"
)

const (
	// lanes is the widest vector, in beliefs. Kernels may round z up to it.
	lanes = 32

	// After patience iterations, a decoding is given up unless its confidence has
	// grown by leastGrowth of the first iteration's for each one since. On noise
	// it stands still almost at once.
	patience    = 3
	leastGrowth = 0.05
)

// decoder is layered belief propagation in 16 bits, by min-sum with a
// correction (see combine).
type decoder struct {
	matrix
	padded, stride int // z rounded up to lanes; the distance between columns in beliefs

	// beliefs holds each column rotated by its frame, as the last row to touch it
	// left it, and repeated to z+padded values: any rotation of it is a slice.
	beliefs  [(maxSoftLen/maxLifting + puncturedColumns) * 2 * maxLifting]int16
	messages [len(baseGraph2) * maxLifting]int16 // padded values for each edge
	scratch  [maxDegree * maxLifting]int16
	frames   [maxColumns]uint16
	links    [maxDegree]link

	data   [maxBits + CRCBits]int16
	packed [(maxBits + CRCBits) / 8]byte
}

// link tells a kernel where in beliefs an edge reads its column, and where the
// column starts.
type link struct{ read, write uint32 }

// Decode returns the payload in soft, a circular buffer that Accumulate filled,
// which it does not change. The payload is valid until the next Decode.
//
// It is ok only if its CRC and the parity checks of the core rows hold (every
// other row has a parity bit of its own, and so says nothing about validity),
// and it is not all zeros, to which silence decodes.
func (c *Codec) Decode(soft []float32, b Block, maxIterations int) (payload []byte, ok bool) {
	shape, err := b.shape()
	if err != nil || len(soft) < shape.softLen() || maxIterations < 1 {
		return nil, false
	}
	d := &c.decoder
	d.lift(shape)
	d.padded = (d.z + lanes - 1) &^ (lanes - 1)
	d.stride = 2 * d.padded
	if d.decodeClean(soft) || d.iterate(soft, maxIterations) {
		return d.packed[:b.Bits/8], true
	}
	return nil, false
}

// decodeClean is the short cut for a strong signal. If no bit of the core is
// wrong, two rows give the punctured columns and nothing else needs reading.
func (d *decoder) decodeClean(soft []float32) bool {
	core := d.graph.infoColumns + coreRows
	top := peak(soft[:(core-puncturedColumns)*d.z])
	if d.graph != &graph2 || !(top > 0 && top <= math.MaxFloat32) {
		return false
	}
	d.loadCore(soft, rootGain(4*maxMessage/float64(top)))
	d.updateRow(1, true) // has column 0 but not column 1
	d.updateRow(3, true) // the reverse
	return d.coreHolds() && d.extract()
}

func (d *decoder) iterate(soft []float32, maxIterations int) bool {
	var storage [maxRows]int
	rows := d.usefulRows(storage[:0], soft)
	gain, ok := d.calibrate(soft, rows)
	if !ok {
		return false
	}
	d.loadCore(soft, gain)
	for _, row := range rows {
		if row >= coreRows {
			d.load(d.graph.infoColumns+row, soft, gain)
		}
	}
	var first, best float64
	for iteration := range maxIterations {
		for _, row := range rows {
			d.updateRow(row, iteration == 0)
		}
		if d.coreHolds() && d.extract() {
			return true
		}
		best = max(best, d.confidence())
		if iteration == 0 {
			first = best
		}
		if iteration >= patience && best <= first*(1+leastGrowth*float64(iteration)) {
			break
		}
	}
	return false
}

// usefulRows appends the rows that can learn something: those of the core and
// those with a parity bit that was sent. The core comes last, since it needs the
// punctured columns most and is what coreHolds looks at.
func (d *decoder) usefulRows(rows []int, soft []float32) []int {
	for row := d.graph.rows - 1; row >= 0; row-- {
		if row < coreRows || peak(d.received(d.graph.infoColumns+row, soft)) != 0 {
			rows = append(rows, row)
		}
	}
	return rows
}

func (d *decoder) received(column int, soft []float32) []float32 {
	return soft[(column-puncturedColumns)*d.z:][:d.z]
}

func (d *decoder) loadCore(soft []float32, rootGain float32) {
	clear(d.beliefs[:puncturedColumns*d.stride])
	clear(d.frames[:])
	for column := puncturedColumns; column < d.graph.infoColumns+coreRows; column++ {
		d.load(column, soft, rootGain)
	}
}

func (d *decoder) load(column int, soft []float32, rootGain float32) {
	beliefs := d.beliefs[column*d.stride:][:d.z+d.padded]
	softbit.Quantize(beliefs[:d.z], d.received(column, soft), rootGain, maxMessage)
	if column < d.graph.infoColumns {
		for i := max(0, d.dataBits-column*d.z); i < d.z; i++ {
			beliefs[i] = filler
		}
	}
	for done := d.z; done < len(beliefs); {
		done += copy(beliefs[done:], beliefs[:done])
	}
}

// locate returns where a column starts, and where its rotation by at.shift does.
func (d *decoder) locate(at edge) link {
	start := int(at.column) * d.stride
	turn := int(at.shift) - int(d.frames[at.column])
	turn += d.z & (turn >> 31)
	return link{read: uint32(start + turn), write: uint32(start)}
}

func (d *decoder) updateRow(row int, fresh bool) {
	edges := d.row(row)
	links := d.links[:len(edges)]
	for i, at := range edges {
		links[i] = d.locate(at)
		d.frames[at.column] = at.shift
	}
	messages := d.messages[d.first[row]*d.padded:][:len(edges)*d.padded]
	if fresh {
		clear(messages)
	}
	update(d.beliefs[:], messages, d.scratch[:], links, d.z)
}

// coreHolds is the parity check. TestAGoodCRCIsNotEnough holds it.
func (d *decoder) coreHolds() bool {
	for row := range coreRows {
		edges := d.row(row)
		links := d.links[:len(edges)]
		for i, at := range edges {
			links[i] = d.locate(at)
		}
		if !holds(d.beliefs[:], links, d.z) {
			return false
		}
	}
	return true
}

// confidence sums how sure the punctured columns are. Nothing was received for
// them, so it measures what the decoder has worked out.
func (d *decoder) confidence() float64 {
	sum := 0
	for column := range puncturedColumns {
		for _, v := range d.beliefs[column*d.stride:][:d.z] {
			sum += int(max(v, -v))
		}
	}
	return float64(sum)
}

// extract packs the hard decisions, and reports whether they are a valid block.
// TestCRCStopsTheCodeWordsInNoise holds the CRC, and TestNothingNeverPasses the rule against zeros.
func (d *decoder) extract() bool {
	data, packed := d.data[:d.dataBits], d.packed[:d.dataBits/8]
	for column := 0; column*d.z < len(data); column++ {
		copy(data[column*d.z:], d.beliefs[d.locate(edge{column: uint16(column)}).read:][:d.z])
	}
	softbit.PackSigns(packed, data)
	if crc.Sum16(packed) != 0 {
		return false
	}
	for _, b := range packed {
		if b != 0 {
			return true
		}
	}
	return false
}
