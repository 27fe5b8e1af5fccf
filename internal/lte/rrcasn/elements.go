package rrcasn

import "github.com/pwsrx/pwsrx/internal/asn/uper"

// Information elements that several messages share (TS 36.331 6.3).
var (
	boolean     = uper.Enum(2)
	null        = uper.Sequence()
	earfcn      = uper.Integer(0, 65535)
	physCellID  = uper.Integer(0, 503)
	qRxLevMin   = uper.Integer(-70, -22)
	qQualMin    = uper.Integer(-34, -3)
	qOffset     = uper.Enum(31)
	levelOffset = uper.Integer(1, 8)
	bandwidth   = uper.Enum(6)
	threshold   = uper.Integer(0, 31) // ReselectionThreshold
	priority    = uper.Integer(0, 7)  // CellReselectionPriority
	reselection = uper.Integer(0, 7)  // T-Reselection
	emission    = uper.Integer(1, 32) // AdditionalSpectrumEmission

	speedFactors = uper.Sequence(uper.Required("sf-Medium", uper.Enum(4)), uper.Required("sf-High", uper.Enum(4)))
	cellRange    = uper.Sequence(uper.Required("start", physCellID), uper.Optional("range", uper.Enum(16)))
)

// Flag is ENUMERATED {true}: only its presence counts.
var Flag = uper.Enum(1)

// PMax is P-Max.
var PMax = uper.Integer(-30, 33)

// bits describes a BIT STRING of fixed size.
func bits(n int) *uper.Type { return uper.Bits(n, n) }
