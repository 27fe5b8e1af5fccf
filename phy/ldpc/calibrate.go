package ldpc

import "math"

const (
	// unitsPerNat makes knee the point at which combine's correction ends: 4 ln 2.
	unitsPerNat = knee / (4 * math.Ln2)

	// A block of k bits is at the edge of decoding when its soft bits hold
	// k + overhead √k bits of information.
	overhead = 2.0

	// surest bounds the information assumed of a soft bit at the highest rates.
	surest = 0.95

	calibrationSamples = 192
	calibrationSteps   = 6
	closeEnough        = 0.1
)

// calibrate finds the gain that turns soft into true log-likelihood ratios in
// the decoder's units, and returns its root. It is not ok if nothing was received.
//
// Belief propagation needs the true scale only at the edge of what it can
// decode; a stronger signal decodes anyway. At that edge the information in the
// soft bits is known, and true ratios tell their own information. So the gain is
// the one at which the two agree, under any fading and any mix of repetitions.
func (d *decoder) calibrate(soft []float32, rows []int) (root float32, ok bool) {
	var columns [maxColumns]int
	count := 0
	for column := puncturedColumns; column < d.graph.infoColumns; column++ {
		if column*d.z < d.dataBits {
			columns[count] = column
			count++
		}
	}
	for _, row := range rows {
		columns[count] = d.graph.infoColumns + row
		count++
	}

	var squares [calibrationSamples]float64
	step := (count*d.z/calibrationSamples + 1) | 1
	taken, at, logSum := 0, 0, 0
	for _, column := range columns[:count] {
		received := d.received(column, soft)
		for ; at < len(received); at += step {
			if v := float64(received[at]); v*v > 0 {
				squares[taken] = min(v*v, math.MaxFloat32*math.MaxFloat32)
				logSum += int(math.Float64bits(squares[taken]) >> 52)
				taken++
			}
		}
		at -= len(received)
	}
	if taken == 0 {
		return 0, false
	}

	k := float64(d.dataBits)
	want := min(surest, (k+overhead*math.Sqrt(k))/float64(taken*step))
	power := math.Ldexp(12*want, 1023-logSum/taken) / 2 // from the geometric mean, which outliers hardly move
	for range calibrationSteps {
		have := min(information(squares[:taken], power), 0.999)
		correction := math.Log1p(-want) / math.Log1p(-have)
		power *= correction
		if math.Abs(correction-1) < closeEnough {
			break
		}
	}
	return rootGain(unitsPerNat * math.Sqrt(power)), true
}

// information returns the mean information in bits of the ratios whose squares
// are power × squares. The fit to 1 - H(1/(1+e^x)) is within 0.02.
func information(squares []float64, power float64) float64 {
	doubt := 0.0
	for _, square := range squares {
		y := power / (8 * math.Ln2) * square
		doubt += 1 / (1 + y*(1+0.37*y))
	}
	return 1 - doubt/float64(len(squares))
}

// rootGain returns the factor that softbit.Quantize applies twice. The gain itself may
// not fit a float32.
func rootGain(gain float64) float32 { return float32(math.Sqrt(gain)) }
