package ssb_test

import (
	"fmt"

	"github.com/pwsrx/pwsrx/phy/polar"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// Read the cell's group from a block's SSS, and the frame number from its PBCH.
func Example() {
	const pci, ssbIndex = 500, 0
	block := ssb.Block(pci, ssbIndex, 8, ssb.Payload{}.WithSFN(123))

	var groups [ssb.Groups]complex64
	ssb.CorrelateSSS(&groups, (*ssb.Sync)(block[ssb.SSSSymbol][ssb.SyncFirst:]), ssb.Sector(pci))
	group, _ := vec.MaxPower(groups[:])

	var llr [ssb.CodedBits]float32
	for i, at := range ssb.DataElements(pci) {
		element := block[at.Symbol][at.Subcarrier]
		llr[2*i], llr[2*i+1] = real(element), imag(element)
	}
	scrambler := ssb.Scrambler(pci, ssbIndex)
	scrambler.Descramble(llr[:])
	payload, ok := ssb.Decode(polar.NewDecoder(), &llr, pci, 1)
	fmt.Println("group", group, "SFN", payload.SFN(), ok)
	// Output: group 166 SFN 123 true
}
