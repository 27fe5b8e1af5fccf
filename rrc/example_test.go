package rrc_test

import (
	"encoding/hex"
	"fmt"
	"log"

	"github.com/pwsrx/pwsrx/rrc"
)

func ExampleParse() {
	for _, block := range []string{
		"7f8101701040040200000e000cd8001804022008200a4b084d000100023201028990635b630f9b8201000008040002083446a482026084d26934000008c9c6b6c6449f0160cc957fe0249d220dc51b8c371c6e58df7ead8e1d4010b01a0060b16d045000",
		"001011003000018000",
	} {
		data, err := hex.DecodeString(block)
		if err != nil {
			log.Fatal(err)
		}
		message, err := rrc.Parse(data)
		if err != nil {
			log.Print(err) // the SIBs before the fault may still be in message
		}
		switch message := message.(type) {
		case *rrc.SIB1:
			fmt.Println("PLMNs", message.PLMNs())
			for _, si := range message.SI.Messages {
				fmt.Printf("SIB%d every %d frames\n", si.SIBs[0].Type, si.PeriodFrames)
			}
		case *rrc.SystemInformation:
			for _, sib := range message.SIB6 {
				fmt.Printf("ETWS warning %d, serial %#x\n", sib.MessageID, sib.SerialNumber)
			}
		}
	}
	// Output:
	// PLMNs [001-01]
	// SIB6 every 16 frames
	// SIB7 every 16 frames
	// ETWS warning 4352, serial 0x3000
}

func ExampleParseMIB() {
	mib, err := rrc.ParseMIB([]byte{0x0D, 0xC6, 0x04})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", mib)
	// Output:
	// {SFN:96 SCSkHz:30 SubcarrierOffset:12 DMRSTypeAPosition:2 CORESETZero:12 SearchSpaceZero:0 Barred:false IntraFreqReselection:true}
}
