package soapy

import "strings"

// quirks holds what is special to one kind of radio, and what its module does not say.
// All of it was read from the modules' sources. The zero value trusts the module.
type quirks struct {
	// driver is the module's driver key, and hardware the start of its hardware key. One of them is set.
	driver, hardware string

	// openArgs are given on opening, unless the user gave them.
	openArgs map[string]string
	// streamArgs are given to the stream.
	streamArgs map[string]string

	// maxRateHz is what the radio's link carries, where the module lists more.
	maxRateHz float64
	// usb2RateHz takes its place if a trial at a higher rate overflows.
	usb2RateHz float64
	// clockArg is set if the module lists only the divisors of its present clock, yet moves
	// the clock to suit any rate. It names the argument that fixes the clock.
	clockArg string
	// anyFilter is set if the module takes filters that it does not list.
	anyFilter bool

	// keepsStale is set if buffers of the old frequency survive a retuning, until the stream is stopped.
	keepsStale bool
	// stampsLosses is set if the timestamps count lost samples too.
	stampsLosses bool

	// inputs lists the sockets that serve different bands, from the lowest up.
	inputs []input
	// gain makes the control for a radio whose overall gain cannot be used.
	gain func(*driver) gainControl
}

// An input is an antenna socket, and the frequency up to which it is used.
type input struct {
	name   string
	upToHz float64
}

// knownRadios is searched in order.
var knownRadios = []quirks{
	// USRP B2x0. Its 16 USB frames hold 2 ms at 16 Msps, and USB 2 carries 13.3 Msps (b200_impl.cpp, b200_io_impl.cpp).
	{driver: "b200", openArgs: map[string]string{"num_recv_frames": "512"}, clockArg: "master_clock_rate", usb2RateHz: 13e6, stampsLosses: true},
	// Pluto. It carries about 6 Msps and reports no loss. At this rate a symbol is a whole FFT (PlutoSDR_Streaming.cpp, PlutoSDR_Settings.cpp).
	{driver: "PlutoSDR", maxRateHz: 5.76e6, anyFilter: true, keepsStale: true},
	// LimeSDR. The USB board stays on its low-band input; the Mini switches by itself (lms7_device.cpp, SoapyLMS7/Streaming.cpp).
	{hardware: "LimeSDR-USB", inputs: []input{{"LNAL", 2e9}, {"LNAH", 3.8e9}}, stampsLosses: true},
	{hardware: "Lime", stampsLosses: true},
	{driver: "SDRplay", gain: sdrplayGain},
	// RTL-SDR. It loses samples above 2.4 Msps (rtl-sdr.h). Its usual buffers last 55 ms, which would slow a scan; these last 7.
	{driver: "RTLSDR", maxRateHz: 2.4e6, keepsStale: true, streamArgs: map[string]string{"bufflen": "32768", "buffers": "64"}},
	{driver: "HackRF", gain: hackRFGain},
}

func quirksOf(driverKey, hardwareKey string) quirks {
	for _, q := range knownRadios {
		if q.driver != "" && strings.EqualFold(q.driver, driverKey) || q.hardware != "" && strings.HasPrefix(hardwareKey, q.hardware) {
			return q
		}
	}
	return quirks{}
}

// inputFor returns the socket for a frequency, or "" if the radio needs no choice.
func (q *quirks) inputFor(hz float64) (name string) {
	for _, in := range q.inputs {
		if name = in.name; hz <= in.upToHz {
			break
		}
	}
	return name
}
