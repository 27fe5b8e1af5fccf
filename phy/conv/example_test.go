package conv_test

import (
	"fmt"

	"github.com/pwsrx/pwsrx/phy/conv"
)

// A DCI of 27 bits for the SI-RNTI goes through four CCEs, and every ninth bit arrives wrong.
func Example() {
	const payloadBits, siRNTI = 27, 0xFFFF
	coded := make([]byte, 4*72)
	conv.Encode(coded, 0x4321ABC, payloadBits, siRNTI)

	llr := make([]float32, len(coded))
	for i, bit := range coded {
		llr[i] = 1 - 2*float32(bit)
		if i%9 == 0 {
			llr[i] = -llr[i]
		}
	}

	soft := make([]float32, conv.SoftLen(payloadBits))
	conv.Accumulate(soft, llr, payloadBits, 0)
	payload, mask, _ := conv.NewDecoder().Decode(soft, payloadBits)
	fmt.Printf("%X for RNTI %X\n", payload, mask)
	// Output: 4321ABC for RNTI FFFF
}
