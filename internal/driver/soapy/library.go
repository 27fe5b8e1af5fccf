package soapy

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"

	"github.com/pwsrx/pwsrx/internal/driver/dylib"
)

// rx is SOAPY_SDR_RX, the only direction that is ever passed.
const rx = 1

// Results of readStream (SoapySDR/Errors.h).
const (
	resultTimeout    = -1
	resultCorruption = -3
	resultOverflow   = -4
)

const (
	logWarning  = 4      // SOAPY_SDR_WARNING
	flagHasTime = 1 << 2 // SOAPY_SDR_HAS_TIME
)

type (
	device uintptr
	stream uintptr
	// kwargs is SoapySDRKwargs.
	kwargs struct {
		size         uintptr
		keys, values **byte
	}
)

type (
	setter     func(d device, direction int32, channel uintptr, value float64) int32
	getter     func(d device, direction int32, channel uintptr) float64
	spanLister func(d device, direction int32, channel uintptr, count *uintptr) *span
)

// library holds the calls that we make. None of them can transmit.
type library struct {
	held sync.Map // the devices that a driver has open

	abiVersion  func() string
	setLogLevel func(int32)
	free        func(unsafe.Pointer)
	clearList   func(*kwargs, uintptr)

	lastError   func() string // kept for each thread
	enumerate   func(args string, count *uintptr) *kwargs
	make        func(args string) device
	unmake      func(device) int32
	hardwareKey func(device) *byte

	setRate, setBandwidth, setGain               setter
	getRate, getBandwidth, getGain, getFrequency getter
	frequencies, rates, bandwidths               spanLister

	setFrequency func(d device, direction int32, channel uintptr, hz float64, args *kwargs) int32
	setGainMode  func(d device, direction int32, channel uintptr, automatic bool) int32
	setAntenna   func(d device, direction int32, channel uintptr, name string) int32
	setGainStage func(d device, direction int32, channel uintptr, name string, dB float64) int32
	driverKey    func(device) *byte
	gainRange    func(d device, direction int32, channel uintptr) span
	stageRange   func(d device, direction int32, channel uintptr, name string) span

	nativeFormat     func(d device, direction int32, channel uintptr, fullScale *float64) *byte
	setupStream      func(d device, direction int32, format string, channels *uintptr, count uintptr, args *kwargs) stream
	activateStream   func(d device, s stream, flags int32, timeNs int64, samples uintptr) int32
	deactivateStream func(d device, s stream, flags int32, timeNs int64) int32
	closeStream      func(device, stream) int32
	readStream       func(d device, s stream, buffers **byte, samples uintptr, flags *int32, timeNs *int64, timeoutUs int) int32
}

func (l *library) deviceCalls() map[string]any {
	return map[string]any{
		"lastError": &l.lastError, "enumerateStrArgs": &l.enumerate, "makeStrArgs": &l.make, "unmake": &l.unmake,
		"getHardwareKey": &l.hardwareKey, "getDriverKey": &l.driverKey, "setAntenna": &l.setAntenna, "setGainElement": &l.setGainStage,
		"setSampleRate": &l.setRate, "getSampleRate": &l.getRate, "getSampleRateRange": &l.rates,
		"setBandwidth": &l.setBandwidth, "getBandwidth": &l.getBandwidth, "getBandwidthRange": &l.bandwidths,
		"setFrequency": &l.setFrequency, "getFrequency": &l.getFrequency, "getFrequencyRange": &l.frequencies,
		"setGain": &l.setGain, "getGain": &l.getGain, "getGainRange": &l.gainRange, "setGainMode": &l.setGainMode,
		"getGainElementRange":   &l.stageRange,
		"getNativeStreamFormat": &l.nativeFormat, "setupStream": &l.setupStream, "closeStream": &l.closeStream,
		"activateStream": &l.activateStream, "deactivateStream": &l.deactivateStream, "readStream": &l.readStream,
	}
}

var loadLibrary = sync.OnceValues(func() (*library, error) {
	switch runtime.GOOS {
	case "darwin":
		return load("run `brew install soapysdr`", "libSoapySDR.0.8.dylib", "/opt/homebrew/lib/libSoapySDR.dylib", "/usr/local/lib/libSoapySDR.dylib")
	case "windows":
		return load("install PothosSDR, and put its bin folder on PATH", "SoapySDR.dll")
	}
	return load("install it and your radio's module (`sudo apt install libsoapysdr0.8 soapysdr0.8-module-all` on Debian and Ubuntu)", "libSoapySDR.so.0.8", "libSoapySDR.so")
})

func load(remedy string, names ...string) (*library, error) {
	if runtime.GOARCH != "amd64" && runtime.GOARCH != "arm64" { // elsewhere purego may not return a struct
		return nil, fmt.Errorf("soapy: needs an amd64 or arm64 build of pwsrx, and this one is for %s", runtime.GOARCH)
	}
	loaded, err := dylib.Open(names...)
	if err != nil {
		return nil, fmt.Errorf("libSoapySDR cannot be loaded (%w); %s", err, remedy)
	}
	l := new(library)
	if err = loaded.Bind("SoapySDR_", map[string]any{"getABIVersion": &l.abiVersion}); err == nil && !strings.HasPrefix(l.abiVersion(), "0.8") {
		err = fmt.Errorf("its ABI is %s", l.abiVersion()) // setupStream differs in 0.7
	}
	if err == nil {
		err = loaded.Bind("SoapySDR", map[string]any{"_setLogLevel": &l.setLogLevel, "_free": &l.free, "KwargsList_clear": &l.clearList})
	}
	if err == nil {
		err = loaded.Bind("SoapySDRDevice_", l.deviceCalls())
	}
	if err != nil {
		return nil, fmt.Errorf("this libSoapySDR cannot be used: %w; install release 0.8", err)
	}
	l.setLogLevel(logWarning)
	return l, nil
}

// try makes a call, and returns the library's message if it fails.
func (l *library) try(call func() (ok bool)) (message string, ok bool) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if call() {
		return "", true
	}
	return l.lastError(), false
}

// take copies and frees a string that the library allocated.
func (l *library) take(text *byte) string {
	defer l.free(unsafe.Pointer(text))
	return dylib.String(text)
}

func (l *library) spans(list spanLister, d device) []span {
	var count uintptr
	first := list(d, rx, 0, &count)
	if first == nil {
		return nil
	}
	defer l.free(unsafe.Pointer(first))
	return slices.DeleteFunc(slices.Clone(unsafe.Slice(first, count)), func(s span) bool { return !s.valid() })
}

// fields copies the options.
func (k *kwargs) fields() map[string]string {
	fields := map[string]string{}
	for i, key := range unsafe.Slice(k.keys, k.size) {
		fields[dylib.String(key)] = dylib.String(unsafe.Slice(k.values, k.size)[i])
	}
	return fields
}

// newKwargs returns options that C may read until they are unpinned, or nil for none.
func newKwargs(fields map[string]string, pinner *runtime.Pinner) *kwargs {
	if len(fields) == 0 {
		return nil
	}
	pinned := func(text string) *byte {
		first := &append([]byte(text), 0)[0]
		pinner.Pin(first)
		return first
	}
	var keys, values []*byte
	for key, value := range fields {
		keys, values = append(keys, pinned(key)), append(values, pinned(value))
	}
	pinner.Pin(&keys[0])
	pinner.Pin(&values[0])
	return &kwargs{uintptr(len(keys)), &keys[0], &values[0]}
}
