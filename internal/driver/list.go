package driver

import (
	"strings"

	"github.com/pwsrx/pwsrx/internal/driver/soapy"
	"github.com/pwsrx/pwsrx/radio/hackrf"
)

// Attached describes a radio.
type Attached struct {
	Device string `json:"device"` // what to give --device
	Name   string `json:"name"`
	State  string `json:"state"` // "ready", "found" if it was not tried, or what is wrong
}

// List returns the attached radios, and notes on the kinds that could not be looked for.
func List() (radios []Attached, notes []string) {
	hackRFs, err := hackrf.List()
	if err != nil {
		notes = append(notes, "HackRF: "+err.Error())
	}
	for _, found := range hackRFs {
		radio := Attached{Device: strings.TrimSuffix("hackrf:"+found.Serial, ":"), Name: found.Model}
		if found.Err != nil {
			radio.State = found.Err.Error()
		} else {
			radio.Name, radio.State = found.Model+", firmware "+found.Firmware, "ready"
		}
		radios = append(radios, radio)
	}
	others, err := soapy.List()
	if err != nil {
		notes = append(notes, "Other radios: "+err.Error())
	}
	for _, found := range others {
		radios = append(radios, Attached{Device: "soapy:" + found.Args, Name: found.Label, State: "found"})
	}
	return radios, notes
}
