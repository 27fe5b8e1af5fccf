package pdsch_test

import (
	"fmt"
	"log"

	"github.com/pwsrx/pwsrx/pdsch"
	"github.com/pwsrx/pwsrx/phy"
)

// From the fields of a DCI to the place and size of its SIB1.
func Example() {
	config := pdsch.Config{Size: 48, TypeAPosition: 2}
	a, err := config.Allocate(pdsch.Grant{Frequency: pdsch.EncodeRIV(0, 8, 48), MCS: 5, Coreset: pdsch.SymbolRange(0, 1)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d bits as %d, in PRBs %v of symbols %d to %d\n", a.TBSize, a.CodedBits(), a.PRBs(), a.FirstSymbol, a.FirstSymbol+a.Symbols-1)
	// Output: 640 bits as 1728, in PRBs [0 1 2 3 4 5 6 7] of symbols 2 to 13
}

func ExampleDecoder() {
	const pci, slot = 1, 1
	var allocation pdsch.Allocation // from Config.Allocate
	var grid phy.Grid               // the slot from CORESET#0's lowest RB up, as package ofdm demodulates it

	decoder := pdsch.NewDecoder(pci)
	soft, err := decoder.Demodulate(pdsch.Place{Grid: grid, Slot: slot}, &allocation)
	if err != nil {
		log.Fatal(err)
	}
	if payload, ok := decoder.Decode(soft); ok {
		fmt.Printf("%x\n", payload) // for package rrc to parse
	}
}
