package soapy

import (
	"math"
	"runtime"
	"time"

	"github.com/pwsrx/pwsrx/internal/driver/live"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// chunkSeconds bounds the wait for a full chunk at a low rate.
	chunkSeconds = 0.01
	// A jump of the timestamps beyond longestLossSeconds is a clock that was reset.
	longestLossSeconds = 10
)

// chooseFormat takes the radio's own integers if they use their whole scale,
// which the automatic gain relies on.
func (d *driver) chooseFormat() {
	var fullScale float64
	switch native := d.take(d.nativeFormat(d.device, rx, 0, &fullScale)); {
	case native == "CS8" && fullScale >= 127:
		d.format, d.formatName = radio.CI8, native
	case native == "CS16" && fullScale >= 32767:
		d.format, d.formatName = radio.CI16, native
	default:
		d.format, d.formatName = radio.CF32, "CF32"
	}
}

func (d *driver) Start(ring *live.Ring) error {
	if err := d.setUpStream(); err != nil {
		return err
	}
	d.ring = ring
	return d.resume()
}

func (d *driver) setUpStream() error {
	var pinner runtime.Pinner
	defer pinner.Unpin()
	return d.do("setting up the stream", func() int32 {
		var channel uintptr
		if d.stream = d.setupStream(d.device, rx, d.formatName, &channel, 1, newKwargs(d.streamArgs, &pinner)); d.stream == 0 {
			return -1
		}
		return 0
	})
}

func (d *driver) activate() error {
	return d.do("starting", func() int32 { return d.activateStream(d.device, d.stream, 0, 0, 0) })
}

// resume does nothing before Start, or while the stream runs.
func (d *driver) resume() error {
	if d.ring == nil || d.running {
		return nil
	}
	if err := d.activate(); err != nil {
		return err
	}
	d.running = true
	d.stop.Store(false)
	rateHz := d.took.RateHz
	d.reader.Go(func() { d.read(rateHz) })
	return nil
}

func (d *driver) pause() {
	if d.running {
		d.running = false
		d.stop.Store(true)
		d.reader.Wait()
		d.deactivateStream(d.device, d.stream, 0, 0)
	}
}

// A packets reads a stream into a buffer that C may hold.
type packets struct {
	data   []byte
	pinner runtime.Pinner
	// The arguments of readStream are kept here, so that a read allocates none.
	into   *byte
	flags  int32
	timeNs int64
}

func newPackets(size int) *packets {
	p := &packets{data: make([]byte, size)}
	p.pinner.Pin(&p.data[0])
	return p
}

// next reads one packet to an offset, and returns its samples or a negative result.
func (p *packets) next(d *driver, offset int) int32 {
	const timeoutUs = 100_000
	p.into, p.flags = &p.data[offset], 0
	return d.readStream(d.device, d.stream, &p.into, uintptr((len(p.data)-offset)/d.format.Size()), &p.flags, &p.timeNs, timeoutUs)
}

// read gathers the module's packets, which may be small, into chunks for the ring.
func (d *driver) read(rateHz float64) {
	size := d.format.Size()
	p := newPackets(min(live.ChunkBytes, size*int(math.Ceil(chunkSeconds*rateHz))))
	defer p.pinner.Unpin()
	losses, filled := lossCounter{rateHz: rateHz}, 0
	for !d.stop.Load() {
		result := p.next(d, filled)
		switch {
		case result == resultOverflow, result == resultCorruption:
			losses.reported = true
			continue
		case result == resultTimeout, result == 0:
			continue
		case result < 0:
			d.failed.Store(true)
			return
		}
		end := min(filled+int(result)*size, len(p.data))
		if lost, missing := losses.before(int(result), p.timeNs, d.stampsLosses && p.flags&flagHasTime != 0); missing {
			d.ring.Push(p.data[:filled])
			d.ring.Lose(lost)
			end = copy(p.data, p.data[filled:end])
		}
		if filled = end; filled == len(p.data) {
			d.ring.Push(p.data)
			filled = 0
		}
	}
}

// A lossCounter finds the gaps between packets.
type lossCounter struct {
	rateHz   float64
	reported bool // the module has told of a loss since the last packet
	// The last packet's timestamp and length, if it was stamped.
	stamped bool
	timeNs  int64
	samples int
}

// before takes a packet, and reports whether samples are missing before it. lost is 0 if their number is not known.
func (c *lossCounter) before(samples int, timeNs int64, stamped bool) (lost int64, missing bool) {
	if missing = c.reported; stamped && c.stamped {
		// Rounding to nanoseconds and back can cost a sample.
		jump := math.Round(float64(timeNs-c.timeNs)*c.rateHz/1e9) - float64(c.samples)
		if missing = missing || math.Abs(jump) > 1; jump > 1 && jump < longestLossSeconds*c.rateHz {
			lost = int64(jump)
		}
	}
	c.reported, c.stamped, c.timeNs, c.samples = false, stamped, timeNs, samples
	return lost, missing
}

// linkCarries streams for a moment, and reports whether the link kept up. A busy
// computer causes an overflow now and then, but a slow link one after another.
func (d *driver) linkCarries(rateHz float64) (bool, error) {
	const trialSeconds, trialLimit, manyOverflows = 0.15, 2 * time.Second, 5
	if err := d.setPassband(radio.Tuning{RateHz: rateHz}); err != nil {
		return false, err
	}
	if err := d.setUpStream(); err != nil {
		return false, err
	}
	defer d.dropStream()
	if err := d.activate(); err != nil {
		return false, err
	}
	defer d.deactivateStream(d.device, d.stream, 0, 0)
	p := newPackets(live.ChunkBytes)
	defer p.pinner.Unpin()
	samples, overflows := 0.0, 0
	for began := time.Now(); samples < trialSeconds*d.took.RateHz && overflows < manyOverflows && time.Since(began) < trialLimit; {
		if result := p.next(d, 0); result == resultOverflow {
			overflows++
		} else {
			samples += float64(max(result, 0))
		}
	}
	return overflows < manyOverflows, nil
}

func (d *driver) dropStream() {
	if d.stream != 0 {
		d.closeStream(d.device, d.stream)
	}
	d.stream = 0
}
