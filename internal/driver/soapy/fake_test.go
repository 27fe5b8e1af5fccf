package soapy

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"sync"
	"time"
	"unsafe"
)

// A fake is libSoapySDR with one radio, in Go. Each sample holds the MHz at which it was heard.
// Samples come in packets of a millisecond, so its tests run in a synctest bubble.
type fake struct {
	driver, hardware string
	rates, filters   []span
	linkHz           float64 // above this rate it loses samples; 0 is no limit
	reportsOverflows bool
	stalePackets     int  // that survive a retuning, until the stream is stopped
	refuses          span // of frequencies
	gettersFail      bool
	listed           []map[string]string

	sync.Mutex
	fakeState
}

type fakeState struct {
	args, antenna        string
	streamArgs           map[string]string
	hz, rateHz, filterHz float64
	stages               map[string]float64
	unplugged            bool
	queue                []float64 // the frequency of each packet
	ticks, loseNext      int64
	overflowed           bool
}

func (f *fake) change(change func()) {
	f.Lock()
	defer f.Unlock()
	change()
}

func (f *fake) state() fakeState {
	f.Lock()
	defer f.Unlock()
	return f.fakeState
}

// call makes a change, unless the radio is away.
func (f *fake) call(change func()) int32 {
	f.Lock()
	defer f.Unlock()
	if f.unplugged {
		return -1
	}
	change()
	return 0
}

func (f *fake) setter(field *float64) setter {
	return func(_ device, _ int32, _ uintptr, value float64) int32 { return f.call(func() { *field = value }) }
}

func (f *fake) getter(field *float64) getter {
	return func(device, int32, uintptr) (value float64) {
		if f.call(func() { value = *field }) != 0 || f.gettersFail {
			return math.NaN()
		}
		return value
	}
}

func lister(spans ...span) spanLister {
	return func(_ device, _ int32, _ uintptr, count *uintptr) *span {
		*count = uintptr(len(spans))
		return unsafe.SliceData(spans)
	}
}

func cString(text string) *byte { return &append([]byte(text), 0)[0] }

func (f *fake) library() *library {
	var gain float64
	f.stages = map[string]float64{}
	return &library{
		free: func(unsafe.Pointer) {}, clearList: func(*kwargs, uintptr) {}, lastError: func() string { return "it does not lock" },
		enumerate:   f.enumerate,
		make:        func(args string) device { return device(1 + f.call(func() { f.args = args })) },
		unmake:      func(device) int32 { return 0 },
		driverKey:   func(device) *byte { return cString(f.driver) },
		hardwareKey: func(device) *byte { return cString(f.hardware) },

		setRate: f.setter(&f.rateHz), setBandwidth: f.setter(&f.filterHz), setGain: f.setter(&gain),
		getRate: f.getter(&f.rateHz), getBandwidth: f.getter(&f.filterHz), getGain: f.getter(&gain), getFrequency: f.getter(&f.hz),
		frequencies: lister(span{least: 24e6, most: 3.8e9}), rates: lister(f.rates...), bandwidths: lister(f.filters...),

		setFrequency: func(_ device, _ int32, _ uintptr, hz float64, _ *kwargs) int32 {
			if hz > f.refuses.least && hz < f.refuses.most {
				f.call(func() { f.hz = 0 })
				return -1
			}
			return f.call(func() { f.hz = hz })
		},
		setGainMode: func(device, int32, uintptr, bool) int32 { return 0 },
		setAntenna:  func(_ device, _ int32, _ uintptr, name string) int32 { return f.call(func() { f.antenna = name }) },
		setGainStage: func(_ device, _ int32, _ uintptr, name string, dB float64) int32 {
			return f.call(func() { f.stages[name] = dB })
		},
		gainRange:  func(device, int32, uintptr) span { return span{most: 60} },
		stageRange: func(device, int32, uintptr, string) span { return span{most: 9} },

		nativeFormat: func(_ device, _ int32, _ uintptr, fullScale *float64) *byte {
			*fullScale = 32767
			return cString("CS16")
		},
		setupStream: func(_ device, _ int32, _ string, _ *uintptr, _ uintptr, args *kwargs) stream {
			if args != nil {
				f.change(func() { f.streamArgs = args.fields() })
			}
			return 1
		},
		activateStream:   func(device, stream, int32, int64, uintptr) int32 { return f.call(func() {}) },
		deactivateStream: func(device, stream, int32, int64) int32 { return f.call(func() { f.queue = nil }) },
		closeStream:      func(device, stream) int32 { return 0 },
		readStream:       f.read,
	}
}

func (f *fake) enumerate(args string, count *uintptr) *kwargs {
	var found []kwargs
	for _, fields := range f.listed {
		if args == "" || slices.Contains(strings.Split(args, ","), "driver="+fields["driver"]) {
			var keys, values []*byte
			for key, value := range fields {
				keys, values = append(keys, cString(key)), append(values, cString(value))
			}
			found = append(found, kwargs{uintptr(len(keys)), &keys[0], &values[0]})
		}
	}
	*count = uintptr(len(found))
	return unsafe.SliceData(found)
}

func (f *fake) read(_ device, _ stream, into **byte, most uintptr, flags *int32, timeNs *int64, _ int) int32 {
	const streamError = -2
	time.Sleep(time.Millisecond)
	f.Lock()
	defer f.Unlock()
	if f.unplugged {
		return streamError
	}
	if f.overflowed = f.reportsOverflows && f.linkHz > 0 && f.rateHz > f.linkHz && !f.overflowed; f.overflowed {
		return resultOverflow
	}
	for len(f.queue) <= f.stalePackets {
		f.queue = append(f.queue, f.hz)
	}
	samples := min(int(most), int(f.rateHz/1000))
	for i, data := 0, unsafe.Slice(*into, 4*samples); i < samples; i++ {
		binary.LittleEndian.PutUint32(data[4*i:], uint32(f.queue[0]/1e6))
	}
	f.ticks += f.loseNext
	*flags, *timeNs = flagHasTime, int64(math.Round(1e9*float64(f.ticks)/f.rateHz))
	f.queue, f.ticks, f.loseNext = f.queue[1:], f.ticks+int64(samples), 0
	return int32(samples)
}
