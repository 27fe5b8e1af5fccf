package rrcasn

import "github.com/pwsrx/pwsrx/internal/asn/uper"

// CellSelectionInfo is that field of SIB1 (TS 38.331 6.2.2).
var CellSelectionInfo = uper.Sequence(
	uper.Required("q-RxLevMin", qRxLevMin),
	uper.Optional("q-RxLevMinOffset", levelOffset),
	uper.Optional("q-RxLevMinSUL", qRxLevMin),
	uper.Optional("q-QualMin", qQualMin),
	uper.Optional("q-QualMinOffset", levelOffset),
)

// ConnEstFailureControl is the element of that name.
var ConnEstFailureControl = uper.Sequence(
	uper.Required("connEstFailCount", uper.Enum(4)),
	uper.Required("connEstFailOffsetValidity", uper.Enum(8)),
	uper.Optional("connEstFailOffset", uper.Integer(0, 15)),
)

// Timers is UE-TimersAndConstants.
var Timers = uper.ExtensibleSequence(
	uper.Required("t300", uper.Enum(8)),
	uper.Required("t301", uper.Enum(8)),
	uper.Required("t310", uper.Enum(7)),
	uper.Required("n310", uper.Enum(8)),
	uper.Required("t311", uper.Enum(7)),
	uper.Required("n311", uper.Enum(8)),
	uper.Required("t319", uper.Enum(8)),
)

// BarringInfo is SIB1's uac-BarringInfo.
var BarringInfo = uper.Sequence(
	uper.Optional("uac-BarringForCommon", barringPerCategory),
	uper.Optional("uac-BarringPerPLMN-List", uper.List(1, 12, uper.Sequence(
		uper.Required("plmn-IdentityIndex", uper.Integer(1, 12)),
		uper.Optional("uac-ACBarringListType", uper.Choice(
			uper.Required("uac-ImplicitACBarringList", uper.List(63, 63, uper.Integer(1, 8))),
			uper.Required("uac-ExplicitACBarringList", barringPerCategory),
		)),
	))),
	uper.Required("uac-BarringInfoSetList", uper.List(1, 8, uper.Sequence(
		uper.Required("uac-BarringFactor", uper.Enum(16)),
		uper.Required("uac-BarringTime", uper.Enum(8)),
		uper.Required("uac-BarringForAccessIdentity", uper.Bits(7, 7)),
	))),
	uper.Optional("uac-AccessCategory1-SelectionAssistanceInfo", uper.Choice(
		uper.Required("plmnCommon", uper.Enum(3)),
		uper.Required("individualPLMNList", uper.List(2, 12, uper.Enum(3))),
	)),
)

var barringPerCategory = uper.List(1, 63, uper.Sequence(
	uper.Required("accessCategory", uper.Integer(1, 63)),
	uper.Required("uac-barringInfoSetIndex", uper.Integer(1, 8)),
))

// PosSchedulingInfo is PosSI-SchedulingInfo-r16.
var PosSchedulingInfo = uper.ExtensibleSequence(
	uper.Required("posSchedulingInfoList", uper.List(1, 32, uper.ExtensibleSequence(
		uper.Optional("offsetToSI-Used", flag),
		uper.Required("posSI-Periodicity", uper.Enum(7)),
		uper.Required("posSI-BroadcastStatus", uper.Enum(2)),
		uper.Required("posSIB-MappingInfo", uper.List(1, 32, uper.Sequence(
			uper.Optional("encrypted", flag),
			uper.Optional("gnss-id", gnssID),
			uper.Optional("sbas-id", sbasID),
			uper.Required("posSibType", uper.ExtensibleEnum(37)),
			uper.Optional("areaScope", flag),
		))),
	))),
	uper.Optional("posSI-RequestConfig", SIRequestConfig),
	uper.Optional("posSI-RequestConfigSUL", SIRequestConfig),
)

// PosSIBType is type2-r17 of SIB-TypeInfo-v1700.
var PosSIBType = uper.Sequence(
	uper.Required("posSibType", uper.ExtensibleEnum(16)),
	uper.Optional("encrypted", flag),
	uper.Optional("gnss-id", gnssID),
	uper.Optional("sbas-id", sbasID),
)

var (
	gnssID = uper.ExtensibleSequence(uper.Required("gnss-id", uper.ExtensibleEnum(6)))
	sbasID = uper.ExtensibleSequence(uper.Required("sbas-id", uper.ExtensibleEnum(4)))
)

// What stands before si-SchedulingInfo-v1700 in the extensions of SIB1.
var (
	BarringInfoV1630 = uper.List(2, 12, uper.Enum(4))
	BarringInfoV1700 = uper.List(1, 8, uper.Sequence(uper.Optional("uac-BarringFactorForAI3", uper.Enum(16))))

	SDTConfig = uper.Sequence(
		uper.Optional("sdt-RSRP-Threshold", measurementRange),
		uper.Optional("sdt-LogicalChannelSR-DelayTimer", uper.Enum(8)),
		uper.Required("sdt-DataVolumeThreshold", uper.Enum(16)),
		uper.Required("t319a", uper.Enum(16)),
	)
	RedCapConfig = uper.ExtensibleSequence(
		uper.Optional("halfDuplexRedCapAllowed", flag),
		uper.Optional("cellBarredRedCap", uper.Sequence(
			uper.Required("cellBarredRedCap1Rx", uper.Enum(2)),
			uper.Required("cellBarredRedCap2Rx", uper.Enum(2)),
		)),
	)
	FeaturePriorities = uper.Sequence(
		uper.Optional("redCapPriority", uper.Integer(0, 7)),
		uper.Optional("slicingPriority", uper.Integer(0, 7)),
		uper.Optional("msg3-Repetitions-Priority", uper.Integer(0, 7)),
		uper.Optional("sdt-Priority", uper.Integer(0, 7)),
	)
)
