// Package rrcasn holds facts of the ASN.1 of TS 36.331 (V16.4.0): what the
// values of its enumerations stand for, and the shape of each type that a
// receiver steps over. Additions after an extension marker carry their own
// length, and so need no description.
package rrcasn

import "github.com/pwsrx/pwsrx/internal/lte/frame"

// What the values of an ENUMERATED stand for.
var (
	BandwidthPRBs     = frame.Bandwidths[:]
	PHICHSixths       = frame.PHICHSixths[:] // phich-Resource, N_g
	SIWindowMs        = []int{1, 2, 5, 10, 15, 20, 40}
	SIPeriodFrames    = []int{8, 16, 32, 64, 128, 256, 512}
	ModificationCoeff = []int{2, 4, 8, 16}
	PagingCycleFrames = []int{32, 64, 128, 256}
	MBSFNPeriodFrames = []int{1, 2, 4, 8, 16, 32}

	SpecialSubframeV1130 = []int{7, 9}

	// PagingOccasionsIn32Frames is nB, from fourT to oneThirtySecondT, for T = 32.
	PagingOccasionsIn32Frames = []int{128, 64, 32, 16, 8, 4, 2, 1}

	// SIBNumbers lists the SIBs in the order in which the ASN.1 gained them, as
	// far as Release 18. The second 26 is SIB26a.
	SIBNumbers = []int{2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 24, 25, 26, 26, 27, 28, 29, 30, 31, 32, 33}
)
