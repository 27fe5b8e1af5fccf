package track

import "github.com/pwsrx/pwsrx/internal/lte/frame"

// Power returns the energy of an SSS resource element.
func (t *Tracker) Power() float64 { return t.meter.power * t.SNR() / (1 + t.SNR()) }

// PSSStart returns the sample at which the prefix of the latest frame's first PSS ends.
func (t *Tracker) PSSStart() float64 {
	at := t.PSS()
	return t.Subframe(t.frame*frame.SubframesPerFrame+int64(at.Subframe)).Symbol(at.Symbol, 0).Start
}
