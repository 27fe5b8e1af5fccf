package rrc

import (
	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
)

// MIB is the master information block (TS 36.331 6.2.2).
type MIB struct {
	PRBs int `json:"prbs"` // 6, 15, 25, 50, 75 or 100
	// PHICHExtended is the extended PHICH duration.
	PHICHExtended bool `json:"phich_extended"`
	// PHICHSixths is N_g of TS 36.211 6.9, in sixths: 1, 3, 6 or 12.
	PHICHSixths int `json:"phich_sixths"`
	// SFN is the frame number with its two low bits zero. The PBCH's scrambling gives those.
	SFN int `json:"sfn"`
	// Rest is the last ten bits. They were spare in Release 8, and LTE-M now
	// uses some, so any value is right.
	Rest int `json:"rest"`
}

// ParseMIB reads the three bytes of a BCCH-BCH message.
func ParseMIB(data []byte) (MIB, error) {
	r := uper.NewReader(data)
	mib := MIB{
		PRBs:          r.Enum(rrcasn.BandwidthPRBs),
		PHICHExtended: r.Bool(),
		PHICHSixths:   r.Enum(rrcasn.PHICHSixths),
		SFN:           r.Int(0, 255) << 2,
		Rest:          r.Int(0, 1023),
	}
	if err := fault(r, "MIB"); err != nil {
		return MIB{}, err
	}
	return mib, nil
}
