package rrc

import (
	"fmt"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/nr/rrcasn"
)

// MIB is the master information block (TS 38.331 6.2.2). The PBCH carries
// further bits of the frame number and of k_SSB outside it.
type MIB struct {
	// SFN is the frame number with its four low bits zero.
	SFN int `json:"sfn"`
	// SCSkHz is the common subcarrier spacing, that of SIB1, other SI and
	// paging: 15 or 30, as FR1 reads the field.
	SCSkHz int `json:"scs_khz"`
	// SubcarrierOffset is the four low bits of k_SSB.
	SubcarrierOffset int `json:"subcarrier_offset"`
	// DMRSTypeAPosition is the symbol of the first DM-RS: 2 or 3.
	DMRSTypeAPosition int `json:"dmrs_type_a_position"`
	// CORESETZero and SearchSpaceZero are rows of the tables of TS 38.213 clause 13.
	CORESETZero          int  `json:"coreset_zero"`
	SearchSpaceZero      int  `json:"search_space_zero"`
	Barred               bool `json:"barred"`
	IntraFreqReselection bool `json:"intra_freq_reselection"` // whether it is allowed
}

// ParseMIB reads the three bytes of a BCCH-BCH message.
func ParseMIB(data []byte) (MIB, error) {
	r := uper.NewReader(data)
	if r.Bool() {
		return MIB{}, fmt.Errorf("%w: it is a messageClassExtension, not a MIB", ErrUnsupported)
	}
	mib := MIB{
		SFN:                  r.Int(0, 63) << 4,
		SCSkHz:               r.Enum(rrcasn.CommonSCSkHz),
		SubcarrierOffset:     r.Int(0, 15),
		DMRSTypeAPosition:    r.Int(2, 3),
		CORESETZero:          r.Int(0, 15),
		SearchSpaceZero:      r.Int(0, 15),
		Barred:               !r.Bool(),
		IntraFreqReselection: !r.Bool(),
	}
	if err := fault(r, "MIB"); err != nil {
		return MIB{}, err
	}
	return mib, nil
}
