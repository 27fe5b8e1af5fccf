package hackrf

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"unsafe"

	"github.com/pwsrx/pwsrx/internal/driver/dylib"
	"github.com/pwsrx/pwsrx/internal/driver/live"
)

// Attached describes a HackRF on the USB.
type Attached struct {
	Model    string
	Serial   string // "" if it may not be read
	Firmware string // "" if it cannot be opened
	Err      error  // why it cannot be opened, and what to do
}

func (a Attached) name() string {
	return strings.TrimSpace(a.Model + " " + a.Serial[max(len(a.Serial)-8, 0):])
}

// List returns the attached HackRFs. It opens each for a moment.
func List() ([]Attached, error) {
	l, err := loadLibrary()
	if err != nil {
		return nil, err
	}
	var all []Attached
	err = l.each("", func(found Attached, h handle) bool {
		if found.Err == nil {
			var version [256]byte
			l.readVersion(h, &version[0], uint8(len(version)-1))
			found.Firmware = dylib.String(&version[0])
			l.close(h)
		}
		all = append(all, found)
		return true
	})
	return all, err
}

// open opens the first free radio whose serial number ends as given.
func (l *library) open(serial string) (opened handle, found Attached, err error) {
	found.Err = errors.New("no HackRF is attached; plug one in with a USB data cable and check with `pwsrx devices`, or try --device sim")
	if serial != "" {
		found.Err = fmt.Errorf("no HackRF with a serial number ending in %.40q is attached; `pwsrx devices` lists those that are", serial)
	}
	tried := false
	err = l.each(serial, func(candidate Attached, h handle) bool {
		// Why another radio does not open is of more use than that ours is taken.
		if !tried || !errors.Is(candidate.Err, live.ErrTaken) {
			opened, found, tried = h, candidate, true
		}
		if found.Err == nil && found.Serial != "" {
			l.held = append(l.held, found.Serial)
		}
		return found.Err != nil
	})
	if err == nil {
		err = found.Err
	}
	return opened, found, err
}

// each tries to open the radios in turn, while visit returns true. It goes
// through the device list because hackrf_open reports a radio that it may not
// open as "not found".
func (l *library) each(serial string, visit func(Attached, handle) bool) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if result := l.init(); result != 0 {
		return fmt.Errorf("no HackRF can be reached, since USB is not available (%s); in a container, pass in /dev/bus/usb, or try --device sim", l.errorName(result))
	}
	// This does nothing while a radio is open. Otherwise it makes the next call
	// scan the bus afresh, also where hotplug events do not arrive.
	defer l.exit()
	list := l.deviceList()
	if list == nil {
		return errors.New("no HackRF can be reached, since the USB devices cannot be listed; in a container, pass in /dev/bus/usb")
	}
	defer l.deviceListFree(list)
	for i, text := range unsafe.Slice(list.serials, list.count) {
		found := Attached{Model: l.boardName(unsafe.Slice(list.boardIDs, list.count)[i]), Serial: dylib.String(text)}
		if found.Serial != "" && !strings.HasSuffix(strings.ToLower(found.Serial), strings.ToLower(serial)) {
			continue
		}
		var h handle
		if slices.Contains(l.held, found.Serial) {
			found.Err = fmt.Errorf("no further HackRF is attached: %s is, but %w; attach another, or name each as hackrf:SERIAL if one may be missing", found.name(), live.ErrTaken)
		} else if result := l.deviceListOpen(list, int32(i), &h); result != 0 {
			found.Err = explainOpen(result, l.errorName(result))
		} else if serial != "" && found.Serial == "" {
			l.close(h)
			continue
		}
		if !visit(found, h) {
			break
		}
	}
	return nil
}

// explainOpen goes by libusb's own words, since libhackrf gives one code for all of its errors.
func explainOpen(result int32, reason string) error {
	denied := strings.Contains(reason, "Access denied")
	switch {
	case denied && runtime.GOOS == "linux":
		return errors.New("no permission to open the HackRF; install the udev rule (packaging/udev/60-pwsrx.rules) in /etc/udev/rules.d, join the group plugdev, and plug the radio in again")
	case denied, result == resultBusy, strings.Contains(reason, "busy"):
		return errors.New("the HackRF is busy; close the other program that is using it (such as GQRX, SDR++ or the pwsrx service)")
	}
	return fmt.Errorf("the HackRF cannot be opened (%s); plug it in again, and try `hackrf_info`", reason)
}
