package seq_test

import (
	"fmt"

	"github.com/pwsrx/pwsrx/phy/seq"
)

// The receiver undoes on soft bits what the sender did on hard ones.
func Example() {
	const cInit = 500
	bits := []byte{1, 0, 1, 1, 0, 0}
	sender := seq.NewGold(cInit)
	sender.Scramble(bits)

	llr := make([]float32, len(bits))
	for i, bit := range bits {
		llr[i] = 1 - 2*float32(bit)
	}
	receiver := seq.NewGold(cInit)
	receiver.Descramble(llr)
	fmt.Println(llr)
	// Output: [-1 1 -1 -1 1 1]
}
