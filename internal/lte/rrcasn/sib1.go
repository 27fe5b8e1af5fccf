package rrcasn

import "github.com/pwsrx/pwsrx/internal/asn/uper"

// CellSelectionInfo is that field of SIB1 (TS 36.331 6.2.2).
var CellSelectionInfo = uper.Sequence(
	uper.Required("q-RxLevMin", qRxLevMin),
	uper.Optional("q-RxLevMinOffset", levelOffset),
)

// The power limits for each band, in SIB1's late extensions.
var (
	PmaxList = uper.List(1, 8, uper.Sequence(
		uper.Optional("additionalPmax", PMax),
		uper.Required("additionalSpectrumEmission", emission),
	))
	PmaxLists      = uper.List(1, 8, PmaxList)
	PmaxListV10l0  = uper.List(1, 8, uper.Sequence(uper.Optional("additionalSpectrumEmission-v10l0", uper.Integer(33, 288))))
	PmaxListsV10l0 = uper.List(1, 8, PmaxListV10l0)
)

// What stands before cellAccessRelatedInfoList-r14 in the extensions of SIB1.
var (
	CellSelectionInfoV920 = uper.Sequence(
		uper.Required("q-QualMin", qQualMin),
		uper.Optional("q-QualMinOffset", levelOffset),
	)
	// QualityMinimum is CellSelectionInfo-v1130 or CellSelectionInfo-v1250.
	QualityMinimum = qQualMin
	HyperSFN       = bits(10)
	// CellSelectionInfoCE is also CellSelectionInfoCE1-r13.
	CellSelectionInfoCE = uper.Sequence(
		uper.Required("q-RxLevMinCE", qRxLevMin),
		uper.Optional("q-QualMinRSRQ-CE", qQualMin),
	)
	CellSelectionInfoCE1V1360 = uper.Integer(-8, -1)

	BandwidthReducedInfo = uper.Sequence(
		uper.Required("si-WindowLength-BR", uper.Enum(8)),
		uper.Required("si-RepetitionPattern", uper.Enum(4)),
		uper.Optional("schedulingInfoList-BR", uper.List(1, 32, uper.Sequence(
			uper.Required("si-Narrowband", uper.Integer(1, 16)),
			uper.Required("si-TBS", uper.Enum(10)),
		))),
		uper.Optional("fdd-DownlinkOrTddSubframeBitmapBR", uper.Choice(
			uper.Required("subframePattern10", bits(10)),
			uper.Required("subframePattern40", bits(40)),
		)),
		uper.Optional("fdd-UplinkSubframeBitmapBR", bits(10)),
		uper.Required("startSymbolBR", uper.Integer(1, 4)),
		uper.Required("si-HoppingConfigCommon", uper.Enum(2)),
		uper.Optional("si-ValidityTime", Flag),
		uper.Optional("systemInfoValueTagList", uper.List(1, 32, uper.Integer(0, 3))),
	)
	FrequencyHopping = uper.Sequence(
		uper.Optional("mpdcch-pdsch-HoppingNB", uper.Enum(2)),
		uper.Optional("interval-DLHoppingConfigCommonModeA", hoppingInterval),
		uper.Optional("interval-DLHoppingConfigCommonModeB", hoppingInterval),
		uper.Optional("mpdcch-pdsch-HoppingOffset", uper.Integer(1, 16)),
	)
)

var hoppingInterval = uper.Choice(uper.Required("interval-FDD", uper.Enum(4)), uper.Required("interval-TDD", uper.Enum(4)))
