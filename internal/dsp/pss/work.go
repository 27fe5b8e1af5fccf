package pss

import "math"

// Work counts operations, in units of about a microsecond. It never reads the
// clock, so that a replay always runs the same passes.
type Work float64

// AddFFTs counts n transforms, each with the few passes over its data that go with it.
func (w *Work) AddFFTs(n, size int) {
	*w += Work(float64(n*size) * (math.Log2(float64(size)) + 3) / 8000)
}
