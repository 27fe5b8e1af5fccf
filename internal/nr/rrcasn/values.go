// Package rrcasn holds facts of the ASN.1 of TS 38.331 (V17.3.0): what the
// values of its enumerations stand for, and the shape of each type that a
// receiver steps over. Additions after an extension marker carry their own
// length, and so need no description.
package rrcasn

// What the values of an ENUMERATED, or the alternatives of a CHOICE, stand for.
var (
	CommonSCSkHz        = []int{15, 30}
	SCSkHz              = []int{15, 30, 60, 120, 240, 480, 960} // and one spare
	SSBPeriodMs         = []int{5, 10, 20, 40, 80, 160}
	SIWindowSlots       = []int{5, 10, 20, 40, 80, 160, 320, 640, 1280, 2560, 5120}
	SIPeriodFrames      = []int{8, 16, 32, 64, 128, 256, 512}
	ModificationCoeff   = []int{2, 4, 8, 16}
	PagingCycleFrames   = []int{32, 64, 128, 256}
	PagingFrameSpacing  = []int{1, 2, 4, 8, 16}
	PagingOccasions     = []int{4, 2, 1}
	BundleSize          = []int{2, 3, 6} // also interleaverSize
	SearchPeriodSlots   = []int{1, 2, 4, 5, 8, 10, 16, 20, 40, 80, 160, 320, 640, 1280, 2560}
	Candidates          = []int{0, 1, 2, 3, 4, 5, 6, 8}
	TDDPeriodMicros     = []int{500, 625, 1000, 1250, 2000, 2500, 5000, 10000}
	TDDLatePeriodMicros = []int{3000, 4000} // dl-UL-TransmissionPeriodicity-v1530

	// FirstOccasionLimit bounds the values of each alternative of
	// firstPDCCH-MonitoringOccasionOfPO.
	FirstOccasionLimit = []int{140, 280, 560, 1120, 2240, 4480, 8960, 17920}
)

// MaxRBs is maxNrofPhysicalResourceBlocks.
const MaxRBs = 275
