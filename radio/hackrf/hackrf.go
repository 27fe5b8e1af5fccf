// Package hackrf receives from a HackRF through libhackrf, which it loads at run
// time. It binds none of the library's calls that transmit.
package hackrf

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/pwsrx/pwsrx/internal/driver/live"
	"github.com/pwsrx/pwsrx/radio"
)

// Options choose a radio, and fix what would otherwise be automatic.
type Options struct {
	Serial  string // the end of its serial number; "" takes the first free radio
	LNA     *int   // dB: 0 to 40, in steps of 8
	VGA     *int   // dB: 0 to 62, in steps of 2
	Amp     bool   // the RF amplifier, about 11 dB
	BiasTee bool   // 3.3 V on the antenna port
}

// Open opens a HackRF. If it is unplugged later, Read gives a notice and then
// empty blocks until it is back.
func Open(options Options) (radio.Tuner, error) {
	plan, err := newGainPlan(options)
	if err != nil {
		return nil, err
	}
	l, err := loadLibrary()
	if err != nil {
		return nil, err
	}
	d := &driver{library: l, options: options, plan: plan}
	if err := d.Open(); err != nil {
		return nil, err
	}
	return live.New(d, live.Description{
		Name:   d.name,
		Format: radio.CI8,
		Limits: radio.Limits{
			MinHz: 1e6, MaxHz: 6e9, MinRateHz: 2e6, MaxRateHz: 20e6,
			MinGainDB: plan.total(plan.lna.least, plan.vga.least), MaxGainDB: plan.total(plan.lna.most, plan.vga.most),
		},
		GainDB: plan.start(),
		// libhackrf has four transfers, and the radio a buffer of 32 KiB.
		Latency: live.Latency{InFlightBytes: 4*live.ChunkBytes + 32<<10, Settle: 2 * time.Millisecond},
	}), nil
}

// filtersHz are the widths of the baseband filter.
var filtersHz = [...]float64{1.75e6, 2.5e6, 3.5e6, 5e6, 5.5e6, 6e6, 7e6, 8e6, 9e6, 10e6, 12e6, 14e6, 15e6, 20e6, 24e6, 28e6}

// filterFor returns the narrowest filter that is wide enough or, if no width is
// asked for, the widest that lets no alias in.
func filterFor(wanted radio.Tuning) float64 {
	width := filtersHz[0]
	for _, next := range filtersHz {
		if wanted.FilterHz > 0 && width >= wanted.FilterHz || wanted.FilterHz <= 0 && next > wanted.RateHz {
			break
		}
		width = next
	}
	return width
}

// driver is a live.Driver.
type driver struct {
	*library
	options Options
	plan    gainPlan

	name, serial string
	device       handle // 0 while closed
	pump         *pump  // nil unless started
	tuning       radio.Tuning
	sentHz       uint64
	shortfalls   uint32
}

func (d *driver) Open() error {
	device, found, err := d.open(d.options.Serial)
	if err != nil {
		return err
	}
	d.device, d.tuning, d.shortfalls = device, radio.Tuning{}, 0
	d.name, d.serial = found.name(), found.Serial
	return nil
}

func (d *driver) Tune(wanted radio.Tuning) (radio.Tuning, error) {
	took := radio.Tuning{CentreHz: math.Round(wanted.CentreHz), RateHz: math.Round(wanted.RateHz), FilterHz: filterFor(wanted)}
	if d.device == 0 {
		return took, live.ErrGone
	}
	var results [3]int32
	if took.RateHz != d.tuning.RateHz {
		results[0] = d.setRate(d.device, uint32(took.RateHz), 1)
	}
	// Setting the rate also narrows the filter to three quarters of it, so the filter comes second.
	if took.RateHz != d.tuning.RateHz || took.FilterHz != d.tuning.FilterHz {
		results[1] = d.setFilter(d.device, uint32(took.FilterHz))
	}
	// A HackRF Pro's oscillator stands off by a share of the rate, and moves only for a frequency other than
	// the last that it received on, even in an earlier run. A hertz makes the difference, and Start takes it back.
	hz := uint64(took.CentreHz)
	if d.pump == nil || took.RateHz != d.tuning.RateHz && hz == d.sentHz {
		hz++
	}
	results[2] = d.sendFrequency(hz)
	d.tuning = took
	d.pump.drain()    // so that only libhackrf's buffers still hold the old tuning
	d.newShortfalls() // any that tuning caused fall among the samples that are dropped
	return took, d.failure("tuning", results[:]...)
}

func (d *driver) sendFrequency(hz uint64) int32 {
	d.sentHz = hz
	return d.setFrequency(d.device, hz)
}

func (d *driver) SetGain(dB float64) (float64, error) {
	lna, vga := d.plan.split(dB)
	if d.device == 0 {
		return d.plan.total(lna, vga), live.ErrGone
	}
	defer d.pump.drain()
	return d.plan.total(lna, vga), d.failure("setting the gain", d.setLNA(d.device, uint32(lna)), d.setVGA(d.device, uint32(vga)))
}

func (d *driver) Start(ring *live.Ring) error {
	d.pump, d.shortfalls = startPump(ring), 0
	// Starting a radio that was left receiving clears both switches. Firmware 2026.01.3 instead
	// applies the previous request during reception. Setting them before and after suits either.
	return d.failure("starting",
		d.setSwitches(), d.startRX(d.device, d.callback, d.pump.box), d.setSwitches(), d.sendFrequency(uint64(d.tuning.CentreHz)))
}

// setSwitches also turns off what another program left on.
func (d *driver) setSwitches() int32 {
	return cmp.Or(d.setAmp(d.device, bit(d.options.Amp)), d.setBiasTee(d.device, bit(d.options.BiasTee)))
}

func bit(on bool) uint8 {
	if on {
		return 1
	}
	return 0
}

// Check has to poll: when the radio is unplugged, the callbacks just stop.
func (d *driver) Check() (int, error) {
	if d.isStreaming(d.device) != resultTrue {
		return 0, live.ErrGone
	}
	return d.newShortfalls(), nil
}

// newShortfalls asks the firmware how often its buffer overflowed. It does not say where.
func (d *driver) newShortfalls() int {
	var state m0State
	// Release 2022.09 reports a failed request as a success, and leaves state alone.
	if d.getM0State == nil || d.getM0State(d.device, &state) != 0 || state.shortfalls <= d.shortfalls {
		return 0
	}
	fresh := state.shortfalls - d.shortfalls
	d.shortfalls = state.shortfalls
	return int(fresh)
}

func (d *driver) Close() error {
	if d.device == 0 {
		return nil
	}
	if d.pump != nil {
		defer d.pump.stop()
		d.pump = nil
		d.stopRX(d.device) // close reports the same failures
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	result := d.close(d.device)
	d.device, d.held = 0, slices.DeleteFunc(d.held, func(serial string) bool { return serial == d.serial })
	err := d.failure("closing", result)
	d.exit() // it does nothing while another radio is open
	return err
}

// failure explains the first of results that is an error.
func (d *driver) failure(doing string, results ...int32) error {
	switch result := cmp.Or(results...); result {
	case 0:
		return nil
	case resultLibusb:
		return fmt.Errorf("%w (%s)", live.ErrGone, d.errorName(result))
	default:
		return fmt.Errorf("%s failed while %s (%s); plug it in again, and check its firmware with `hackrf_info`", d.name, doing, d.errorName(result))
	}
}
