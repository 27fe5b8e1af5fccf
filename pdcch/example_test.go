package pdcch_test

import (
	"fmt"
	"log"

	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/phy"
)

// From a cell's MIB to the times and places in which its SIB1 may be scheduled.
func Example() {
	const pci, ssbHz, ssbIndex = 1, 1842.05e6, 0
	const controlResourceSetZero, searchSpaceZero, kSSB = 6, 0, 6

	table := pdcch.Coreset0Tables(phy.SCS15, phy.SCS15, ssbHz)[0]
	zero, err := pdcch.Coreset0(table, controlResourceSetZero, kSSB, pci)
	if err != nil {
		log.Fatal(err)
	}
	occasions, err := zero.Type0Occasions(searchSpaceZero, ssbIndex)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("table %s: %d RBs from %.2f MHz\n", table, zero.Size(), (ssbHz+zero.OffsetHz)/1e6)
	fmt.Printf("%+v\n%+v\n", occasions, zero.Candidates(pdcch.Type0Candidates()))
	// Output:
	// table 13-1: 48 RBs from 1838.00 MHz
	// [{Slot:0 FirstSymbol:0} {Slot:1 FirstSymbol:0}]
	// [{Level:4 FirstCCE:0} {Level:4 FirstCCE:4} {Level:8 FirstCCE:0}]
}

func ExampleDecoder() {
	const pci, slot, firstSymbol = 1, 1, 0
	var zero pdcch.Zero // from Coreset0
	var grid phy.Grid   // the slot from CORESET#0's lowest RB up, as package ofdm demodulates it

	decoder := pdcch.NewDecoder(&zero.Coreset, pci, zero.Size(), pdcch.Type0Candidates())
	for _, found := range decoder.Decode(grid, slot, firstSymbol) {
		switch {
		case found.RNTI == pdcch.SIRNTI:
			fmt.Println("system information with MCS", found.MCS)
		case found.HasShortMessage() && found.ShortMessage&pdcch.ShortMessagePWS != 0:
			fmt.Println("the cell announces a warning")
		}
	}
}
