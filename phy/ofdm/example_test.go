package ofdm_test

import (
	"fmt"

	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// memory is a stream that is held whole.
type memory []complex64

func (m memory) Mix(dst []complex64, from int64, gain complex64, cyclesPerSample float64) {
	vec.Mix(dst, m[from:], 0, gain, cyclesPerSample)
}

// Read one RB from a stream whose rate is no multiple of the subcarrier spacing.
func Example() {
	const rateHz, firstHz = 2e6, 100e3
	stream := make(memory, 400)
	for i := range stream {
		stream[i] = ofdm.Phasor(1, (firstHz+5*phy.SCS15.Hz())*float64(i)/rateHz)
	}
	row := make([]complex64, phy.SubcarriersPerRB)
	ofdm.New(rateHz, phy.SCS15, len(row)).Demodulate(row, stream, ofdm.Symbol{Start: 20, FirstHz: firstHz})
	subcarrier, power := vec.MaxPower(row)
	fmt.Printf("subcarrier %d has power %.1f\n", subcarrier, power)
	// Output: subcarrier 5 has power 1.0
}
