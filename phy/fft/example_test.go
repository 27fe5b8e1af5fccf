package fft_test

import (
	"fmt"

	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// Find the frequency of a tone.
func Example() {
	samples := make([]complex64, 64)
	for i := range samples {
		samples[i] = [...]complex64{1, 1i, -1, -1i}[i%4]
	}
	fft.New(len(samples)).Forward(samples, samples)
	bin, _ := vec.MaxPower(samples)
	fmt.Println("bin", bin)
	// Output: bin 16
}
