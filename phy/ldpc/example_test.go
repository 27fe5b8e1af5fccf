package ldpc_test

import (
	"fmt"
	"log"

	"github.com/pwsrx/pwsrx/phy/ldpc"
)

// Send a block in two redundancy versions, and decode their sum.
func Example() {
	payload := []byte("TEST block")
	block := ldpc.Block{Bits: 8 * len(payload), Rate: 0.3}
	codec, buffer := ldpc.NewCodec(), make([]float32, ldpc.SoftLen(block))
	for _, rv := range []int{0, 2} {
		coded, llr := make([]byte, 160), make([]float32, 160)
		if err := codec.Encode(coded, payload, block, rv, 2); err != nil {
			log.Fatal(err)
		}
		for i, bit := range coded {
			llr[i] = 1 - 2*float32(bit)
		}
		ldpc.Accumulate(buffer, llr, block, rv, 2)
	}
	decoded, ok := codec.Decode(buffer, block, 20)
	fmt.Printf("%s %v\n", decoded, ok)
	// Output: TEST block true
}
