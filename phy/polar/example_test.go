package polar_test

import (
	"fmt"
	"log"

	"github.com/pwsrx/pwsrx/phy/polar"
)

// Send a DCI of 39 bits on four CCEs, and lose a quarter of them.
func Example() {
	code, err := polar.NewCode(39, 432)
	if err != nil {
		log.Fatal(err)
	}
	check := polar.Check{LeadingOnes: true, RNTI: 0xFFFF}
	coded, llr := make([]byte, 432), make([]float32, 432)
	code.Encode(coded, 0x12345, check)
	for i, bit := range coded[:324] {
		llr[i] = 1 - 2*float32(bit)
	}
	payload, _, ok := polar.NewDecoder().Decode(code, llr, 8, check)
	fmt.Printf("%#x %v\n", payload, ok)
	// Output: 0x12345 true
}
