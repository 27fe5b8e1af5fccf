package rrcasn

import "github.com/pwsrx/pwsrx/internal/asn/uper"

// Information elements that several messages share (TS 38.331 6.3.2).
var (
	flag              = uper.Enum(1) // ENUMERATED {true}: only its presence counts
	boolean           = uper.Enum(2)
	octets            = uper.Octets()
	arfcn             = uper.Integer(0, 3279165)
	pMax              = uper.Integer(-30, 33)
	qRxLevMin         = uper.Integer(-70, -22)
	qQualMin          = uper.Integer(-43, -12)
	levelOffset       = uper.Integer(1, 8)
	measurementRange  = uper.Integer(0, 127) // RSRP-Range, RSRQ-Range and SINR-Range
	subcarrierSpacing = uper.Enum(8)

	bandList = uper.List(1, 8, uper.Sequence(
		uper.Optional("freqBandIndicatorNR", uper.Integer(1, 1024)),
		uper.Optional("nr-NS-PmaxList", PmaxList),
	))
)

// PmaxList is NR-NS-PmaxList.
var PmaxList = uper.List(1, 8, uper.Sequence(
	uper.Optional("additionalPmax", pMax),
	uper.Required("additionalSpectrumEmission", uper.Integer(0, 7)),
))

// TCIStates is a CORESET's list of TCI states to add or to release.
var TCIStates = uper.List(1, 64, uper.Integer(0, 127))

// SearchSpaceType is the searchSpaceType of a SearchSpace.
var SearchSpaceType = uper.Choice(
	uper.Required("common", uper.Sequence(
		uper.Optional("dci-Format0-0-AndFormat1-0", uper.ExtensibleSequence()),
		uper.Optional("dci-Format2-0", uper.ExtensibleSequence(
			uper.Required("nrofCandidates-SFI", uper.Sequence(
				uper.Optional("aggregationLevel1", uper.Enum(2)),
				uper.Optional("aggregationLevel2", uper.Enum(2)),
				uper.Optional("aggregationLevel4", uper.Enum(2)),
				uper.Optional("aggregationLevel8", uper.Enum(2)),
				uper.Optional("aggregationLevel16", uper.Enum(2)),
			)),
		)),
		uper.Optional("dci-Format2-1", uper.ExtensibleSequence()),
		uper.Optional("dci-Format2-2", uper.ExtensibleSequence()),
		uper.Optional("dci-Format2-3", uper.ExtensibleSequence(
			uper.Optional("dummy1", uper.Enum(8)),
			uper.Required("dummy2", uper.Enum(2)),
		)),
	)),
	uper.Required("ue-Specific", uper.ExtensibleSequence(uper.Required("dci-Formats", uper.Enum(2)))),
)
