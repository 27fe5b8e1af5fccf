// Package virtual gives tests HackRFs with no hardware, under the real libhackrf.
package virtual

import (
	"context"
	_ "embed"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/internal/driver/dylib"
	"github.com/pwsrx/pwsrx/internal/testkit"
	"github.com/pwsrx/pwsrx/radio"
)

//go:embed testdata/usb.c
var source string

// A Condition is how the radio meets a program that opens it.
type Condition int32

// The conditions, as usb.c numbers them.
const (
	Ready Condition = iota
	Unplugged
	Denied
	Busy
	LeftReceiving // by a program that was killed
	Pro           // it is ready, and is a HackRF Pro with firmware 2026.01.3
)

// Settings is what the radio has been told.
type Settings struct{ Hz, RateHz, FilterHz, LNA, VGA, Amp, BiasTee, Receiving int64 }

// calls are those with which usb.c is steered. Each takes the radio's index.
type calls struct {
	setCondition func(int32, Condition)
	addShortfall func(int32)
	getSettings  func(int32, *Settings)
}

// HackRF steers one radio.
type HackRF struct {
	usb   *calls
	index int32
}

// Set changes the radio's condition.
func (h *HackRF) Set(c Condition) { h.usb.setCondition(h.index, c) }

// AddShortfall makes the firmware count an overrun.
func (h *HackRF) AddShortfall() { h.usb.addShortfall(h.index) }

// Settings returns what the radio has been told.
func (h *HackRF) Settings() (s Settings) {
	h.usb.getSettings(h.index, &s)
	return s
}

// AttachSecond plugs in a radio beside this one, until the test ends. Its serial number ends in 2.
func (h *HackRF) AttachSecond(t *testing.T) *HackRF {
	second := &HackRF{h.usb, 1}
	second.Set(Ready)
	t.Cleanup(func() { second.Set(Unplugged) })
	return second
}

// Attach plugs in a fresh radio. It must come before anything in the process
// loads libhackrf, which then finds its libusb already there.
func Attach(t *testing.T) *HackRF {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("the virtual HackRF needs Linux")
	}
	usb, err := load()
	if err != nil {
		testkit.Skip(t, "the virtual HackRF needs gcc, libusb-1.0-0-dev and libhackrf0: "+err.Error())
	}
	h := &HackRF{usb: usb}
	h.Set(Unplugged)
	h.Set(Ready)
	return h
}

var load = sync.OnceValues(func() (*calls, error) {
	dir, err := os.MkdirTemp("", "pwsrx-usb-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "libusb-1.0.so.0")
	cc := exec.Command("cc", "-O1", "-shared", "-fPIC", "-Wl,-soname,libusb-1.0.so.0", "-o", path, "-x", "c", "-")
	cc.Stdin = strings.NewReader(source)
	if output, err := cc.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("%w: %s", err, output)
	}
	usb, err := dylib.Open(path)
	if err != nil {
		return nil, err
	}
	if _, err := dylib.Open("libhackrf.so.0"); err != nil {
		return nil, err
	}
	c := new(calls)
	return c, usb.Bind("virtual_", map[string]any{"set_condition": &c.setCondition, "add_shortfall": &c.addShortfall, "get_settings": &c.getSettings})
})

// mismatch returns an error if samples are not of the tuning that their block states, or have a gap.
func mismatch(block radio.Block, samples []byte) error {
	var previous uint32
	for at := 0; at+8 <= 2*block.Samples; at += 8 {
		mhz, msps, count := binary.LittleEndian.Uint16(samples[at:]), samples[at+2], binary.LittleEndian.Uint32(samples[at+4:])
		if int(mhz) != int(block.Tuning.CentreHz/1e6) || int(msps) != int(block.Tuning.RateHz/1e6) {
			return fmt.Errorf("a block of %+v holds samples of %d MHz at %d Msps", block.Tuning, mhz, msps)
		}
		if at > 0 && count != previous+1 {
			return fmt.Errorf("a block jumps from count %d to %d", previous, count)
		}
		previous = count
	}
	return nil
}

// ReadUntil reads until done is true of a block. A mismatch fails the test.
func ReadUntil(t *testing.T, source radio.Source, done func(radio.Block) bool) radio.Block {
	t.Helper()
	return read(t, source, done, t.Fatal)
}

// SkipUntil is ReadUntil, but passes over a mismatch.
func SkipUntil(t *testing.T, source radio.Source, done func(radio.Block) bool) radio.Block {
	t.Helper()
	return read(t, source, done, t.Log)
}

func read(t *testing.T, source radio.Source, done func(radio.Block) bool, report func(...any)) radio.Block {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	for buf := make([]byte, 100_000); ; {
		block, err := source.Read(ctx, buf)
		if err != nil {
			t.Fatal(err)
		}
		if err := mismatch(block, buf); err != nil {
			report(err)
		} else if done(block) {
			return block
		}
	}
}

// HasSamples is a condition for ReadUntil.
func HasSamples(block radio.Block) bool { return block.Samples > 0 }

// HasNotice returns a condition for ReadUntil.
func HasNotice(code string) func(radio.Block) bool {
	return func(block radio.Block) bool {
		for _, notice := range block.Notices {
			if notice.Code == code {
				return true
			}
		}
		return false
	}
}
