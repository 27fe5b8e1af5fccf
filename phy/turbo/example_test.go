package turbo_test

import (
	"fmt"
	"log"

	"github.com/pwsrx/pwsrx/phy/turbo"
)

// One transmission is too short for the block, but two together decode.
func Example() {
	payload := []byte("THIS IS A TEST")
	bits := 8 * len(payload)
	codec, soft := turbo.NewCodec(), make([]float32, turbo.SoftLen(bits))

	for _, rv := range []int{0, 2} {
		coded := make([]byte, 120)
		if err := codec.Encode(coded, payload, rv); err != nil {
			log.Fatal(err)
		}
		llr := make([]float32, len(coded))
		for i, bit := range coded {
			llr[i] = 1 - 2*float32(bit)
		}

		turbo.Accumulate(soft, llr, bits, rv)
		decoded, ok := codec.Decode(soft, bits, 8)
		fmt.Printf("%q %v\n", decoded, ok)
	}
	// Output:
	// "" false
	// "THIS IS A TEST" true
}
