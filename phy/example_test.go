package phy_test

import (
	"fmt"

	"github.com/pwsrx/pwsrx/phy"
)

// Where can a cell of band n78 put its SSB near 3.5 GHz?
func Example() {
	for _, point := range phy.RasterPoints(3499e6, 3502e6, 78) {
		fmt.Printf("GSCN %d: %.2f MHz, case %c, %d kHz\n", point.GSCN, point.Hz/1e6, point.Pattern, point.Pattern.SCS())
	}
	// Output:
	// GSCN 7846: 3499.68 MHz, case C, 30 kHz
	// GSCN 7847: 3501.12 MHz, case C, 30 kHz
}
