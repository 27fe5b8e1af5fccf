package ring

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// toneSeconds is the longest run over which a tone's amplitude and phase are taken as
	// steady. With its frequency known to 10 Hz, what remains is 45 dB down.
	toneSeconds = 300e-6
	// notchSeconds is the length of the filter that erases carriers. With a Hann window it
	// rejects 44 dB, and its slopes reach notchSlopeHz to each side of an edge.
	notchSeconds, notchSlopeHz = 130e-6, 12e3
	// maxNotchSizes bounds the transforms that are kept. Each kind of reader has one length.
	maxNotchSizes = 16
)

// An Interferer is a steady, narrow signal that readers do not see.
type Interferer struct {
	OffsetHz float64 // from the stream's centre, with I and Q as they come
	WidthHz  float64 // 0 for a tone
	OverDB   float64 // over the spectrum around it
}

// A cleaner takes interference off whatever is read, and touches nothing else.
type cleaner struct {
	rateHz      float64
	interferers []Interferer
	blanking    bool

	blanker blanker
	phasors [][]complex64 // one for each tone
	taps    []complex64   // nil unless there are carriers
	notches map[int]notch // by the size of the transform
	wide    []complex64
}

type notch struct {
	plan     *fft.Plan
	response []complex64
}

func (c *cleaner) active() bool { return c.blanking || len(c.interferers) > 0 }

// set takes the interferers from now on.
func (c *cleaner) set(interferers []Interferer) {
	carrier := func(i Interferer) bool { return i.WidthHz > 0 }
	redesign := slices.ContainsFunc(interferers, carrier) != (c.taps != nil) || !slices.EqualFunc(interferers, c.interferers, func(a, b Interferer) bool {
		return a.WidthHz == b.WidthHz && (a.WidthHz == 0 || a.OffsetHz == b.OffsetHz)
	})
	c.interferers, c.phasors = append(c.interferers[:0], interferers...), c.phasors[:0]
	for _, i := range interferers {
		if !carrier(i) {
			n := len(c.phasors)
			c.phasors = slices.Grow(c.phasors, 1)[:n+1]
			c.phasors[n] = fillPhasor(vec.Resized(c.phasors[n], int(toneSeconds*c.rateHz)), i.OffsetHz/c.rateHz)
		}
	}
	if redesign {
		c.taps, c.notches = nil, nil
		if slices.ContainsFunc(interferers, carrier) {
			c.design()
		}
	}
}

func fillPhasor(dst []complex64, cyclesPerSample float64) []complex64 {
	for i := range dst {
		dst[i] = 1
	}
	vec.Mix(dst, dst, 0, 1, cyclesPerSample)
	return dst
}

// design makes a filter of no delay: an impulse, less a windowed band-pass for each carrier.
func (c *cleaner) design() {
	half := int(notchSeconds * c.rateHz / 2)
	c.taps, c.notches = make([]complex64, 2*half+1), map[int]notch{}
	c.taps[half] = 1
	for _, carrier := range c.interferers {
		width := (carrier.WidthHz + 2*notchSlopeHz) / c.rateHz
		for i := -half; i <= half && carrier.WidthHz > 0; i++ {
			pass := width
			if i != 0 {
				pass = math.Sin(math.Pi*width*float64(i)) / (math.Pi * float64(i))
			}
			c.taps[half+i] -= ofdm.Phasor(pass*(1+math.Cos(math.Pi*float64(i)/float64(half+1)))/2, float64(i)*carrier.OffsetHz/c.rateHz)
		}
	}
}

func (c *cleaner) notchOf(size int) notch {
	n, known := c.notches[size]
	if !known {
		if len(c.notches) == maxNotchSizes {
			clear(c.notches)
		}
		n = notch{fft.New(size), make([]complex64, size)}
		for i, tap := range c.taps {
			n.response[(i-len(c.taps)/2+size)%size] = channel.Scale(tap, 1/float32(size))
		}
		n.plan.Forward(n.response, n.response)
		c.notches[size] = n
	}
	return n
}

// readClean is Read without DC, narrow carriers, tones and clicks. Clicks come last, since the others can hide them.
func (r *Ring) readClean(dst []complex64, from int64) {
	if r.cleaner.taps == nil {
		r.readWithoutDC(dst, from)
	} else {
		r.readWithoutCarriers(dst, from)
	}
	r.cleaner.takeOffTonesAndClicks(dst)
}

func (r *Ring) readWithoutCarriers(dst []complex64, from int64) {
	c := &r.cleaner
	margin := len(c.taps) / 2
	for piece := range slices.Chunk(dst, 4*len(c.taps)) {
		c.wide = vec.Resized(c.wide, fft.NextSize(len(piece)+2*margin))
		r.readWithoutDC(c.wide, from-int64(margin))
		n := c.notchOf(len(c.wide))
		n.plan.Forward(c.wide, c.wide)
		n.plan.Correlate(c.wide, c.wide, n.response)
		from += int64(copy(piece, c.wide[margin:]))
	}
}

func (r *Ring) readWithoutDC(dst []complex64, from int64) {
	r.Read(dst, from)
	vec.Mix(dst, dst, r.DC, 1, 0)
}

// takeOffTonesAndClicks takes the tones off first, since a hole cut in a tone would spread it over
// every subcarrier. A click spoils their estimates, so what that left is taken off afterwards.
func (c *cleaner) takeOffTonesAndClicks(x []complex64) {
	c.takeOffTones(x)
	if !c.blanking {
		return
	}
	if c.blanker.find(x); len(c.blanker.found) > 0 {
		c.blanker.blank(x)
		c.takeOffTones(x)
		c.blanker.blank(x)
	}
}

// takeOffTones projects each tone out. In an OFDM symbol that costs one subcarrier's worth of signal.
func (c *cleaner) takeOffTones(x []complex64) {
	for _, phasor := range c.phasors {
		runs := (len(x) + len(phasor) - 1) / len(phasor)
		for i := range runs {
			run := x[i*len(x)/runs : (i+1)*len(x)/runs]
			vec.AddScaled(run, phasor, channel.Scale(vec.Dot(run, phasor), -1/float32(len(run))))
		}
	}
}

// Interference returns what is being taken off the signal. The slice is valid until the next Survey.
func (r *Ring) Interference() (interferers []Interferer, clicks bool) {
	return r.cleaner.interferers, r.cleaner.blanking
}
