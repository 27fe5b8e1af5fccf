package hackrf

import (
	"fmt"
	"runtime"
	"sync"

	"github.com/pwsrx/pwsrx/internal/driver/dylib"
)

// Results of libhackrf's calls (enum hackrf_error).
const (
	resultTrue   = 1
	resultBusy   = -6
	resultLibusb = -1000
)

// A handle is a hackrf_device*.
type handle uintptr

// deviceList is the start of struct hackrf_device_list.
type deviceList struct {
	serials  **byte
	boardIDs *int32
	_        *int32 // usb_device_index
	count    int32
}

// m0State is hackrf_m0_state.
type m0State struct {
	_          [4]uint32
	shortfalls uint32
	_          [5]uint32
}

// library holds the calls that we make. None of them can transmit.
type library struct {
	// mu guards libhackrf's own globals: its USB context and its count of open radios.
	mu sync.Mutex
	// held lists the serial numbers of the radios that this process has open.
	held []string

	init, exit     func() int32
	errorName      func(int32) string
	boardName      func(int32) string
	deviceList     func() *deviceList
	deviceListFree func(*deviceList)
	deviceListOpen func(*deviceList, int32, *handle) int32
	close          func(handle) int32
	setFrequency   func(handle, uint64) int32
	setRate        func(h handle, hz, divider uint32) int32
	setFilter      func(handle, uint32) int32
	setLNA, setVGA func(handle, uint32) int32
	setAmp         func(handle, uint8) int32
	setBiasTee     func(handle, uint8) int32
	startRX        func(h handle, callback uintptr, context *inbox) int32
	stopRX         func(handle) int32
	isStreaming    func(handle) int32
	readVersion    func(h handle, text *byte, length uint8) int32
	getM0State     func(handle, *m0State) int32 // nil before release 2022.09

	callback uintptr
}

func (l *library) calls() map[string]any {
	return map[string]any{
		"init": &l.init, "exit": &l.exit, "error_name": &l.errorName, "usb_board_id_name": &l.boardName,
		"device_list": &l.deviceList, "device_list_free": &l.deviceListFree, "device_list_open": &l.deviceListOpen,
		"close": &l.close, "version_string_read": &l.readVersion,
		"set_freq": &l.setFrequency, "set_sample_rate_manual": &l.setRate, "set_baseband_filter_bandwidth": &l.setFilter,
		"set_lna_gain": &l.setLNA, "set_vga_gain": &l.setVGA, "set_amp_enable": &l.setAmp, "set_antenna_enable": &l.setBiasTee,
		"start_rx": &l.startRX, "stop_rx": &l.stopRX, "is_streaming": &l.isStreaming,
	}
}

var loadLibrary = sync.OnceValues(func() (*library, error) {
	switch runtime.GOOS {
	case "darwin":
		return load("run `brew install hackrf`", "libhackrf.0.dylib", "/opt/homebrew/lib/libhackrf.0.dylib", "/usr/local/lib/libhackrf.0.dylib", "/opt/local/lib/libhackrf.0.dylib")
	case "windows":
		return load("put hackrf.dll and the DLLs it needs beside pwsrx.exe", "hackrf.dll", "libhackrf.dll", "hackrf-0.dll")
	}
	return load("install it (`sudo apt install libhackrf0` on Debian and Ubuntu)", "libhackrf.so.0", "libhackrf.so")
})

func load(remedy string, names ...string) (*library, error) {
	loaded, err := dylib.Open(names...)
	if err != nil {
		return nil, fmt.Errorf("libhackrf cannot be loaded (%w); %s, or try pwsrx without a radio: --device sim", err, remedy)
	}
	l := new(library)
	if err := loaded.Bind("hackrf_", l.calls()); err != nil {
		return nil, fmt.Errorf("libhackrf is too old: %w; install release 2021.03 or later", err)
	}
	_ = loaded.Bind("hackrf_", map[string]any{"get_m0_state": &l.getM0State})
	l.callback = newCallback()
	return l, nil
}
