package vec_test

import (
	"fmt"

	"github.com/pwsrx/pwsrx/phy/vec"
)

// Shift a tone at a quarter of the sample rate down to zero, where it adds up.
func Example() {
	samples := make([]complex64, 4)
	vec.FromCI8(samples, []byte{64, 0, 0, 64, 256 - 64, 0, 0, 256 - 64})
	vec.Mix(samples, samples, 0, 1, -0.25)
	fmt.Printf("sum %.1f, energy %.1f\n", real(vec.Sum(samples)), vec.Energy(samples))
	// Output: sum 2.0, energy 1.0
}
