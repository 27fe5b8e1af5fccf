package pws_test

import (
	"encoding/hex"
	"fmt"
	"log"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/rrc"
)

// Two BCCH-DL-SCH messages of an OCUDU gNB: SIB1, and an SI message with SIB8.
var broadcast = []string{
	"7f8101701040040200002a000cd800180400000c2a081b00d1000033010289c0636c910f9b82010000088400020834050404" +
		"c1036119920000019b8db244802002019928ff8012708837dfab6387500562da08a0",
	"001904471554202a00ea714a75011aefb71d4d4e83e8e5b99d74368368e8b2e81e963bd3eeb3e81e1fd3cbed974879868547" +
		"f4f4db8dca4f41ee72995ca63b1a8d46a351e8b41a0d46a351e8b41a0d46a351e8b41a0d46a351e8801b80800000",
}

// Packages rrc and pws turn messages from any source into alerts, with no radio.
func Example() {
	ue, err := pws.New(pws.UE{Policy: "standard"}, func(e event.Event) {
		if alert, ok := e.(event.Alert); ok {
			fmt.Printf("%s: %s\n", alert.Name, alert.Text)
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	for second, digits := range broadcast {
		octets, _ := hex.DecodeString(digits)
		message, err := rrc.Parse(octets)
		if err != nil {
			log.Fatal(err)
		}
		switch message := message.(type) {
		case *rrc.SIB1:
			ue.SIB1(float64(second), message)
			fmt.Println("listening for SIB8:", ue.NeedsSIB(8))
		case *rrc.SystemInformation:
			ue.SystemInformation(float64(second), message)
		}
	}
	// Output:
	// listening for SIB8: true
	// Required monthly test: TEST. Monthly test of the warning system. No action is needed.
}
