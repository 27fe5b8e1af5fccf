package rrcasn

import "github.com/pwsrx/pwsrx/internal/asn/uper"

// UplinkConfig is UplinkConfigCommonSIB (TS 38.331 6.3.2).
var UplinkConfig = uper.Sequence(
	uper.Required("frequencyInfoUL", uper.ExtensibleSequence(
		uper.Optional("frequencyBandList", bandList),
		uper.Optional("absoluteFrequencyPointA", arfcn),
		uper.Required("scs-SpecificCarrierList", uper.List(1, 5, uper.ExtensibleSequence(
			uper.Required("offsetToCarrier", uper.Integer(0, 2199)),
			uper.Required("subcarrierSpacing", subcarrierSpacing),
			uper.Required("carrierBandwidth", uper.Integer(1, MaxRBs)),
		))),
		uper.Optional("p-Max", pMax),
		uper.Optional("frequencyShift7p5khz", flag),
	)),
	uper.Required("initialUplinkBWP", uper.ExtensibleSequence(
		uper.Required("genericParameters", uper.Sequence(
			uper.Required("locationAndBandwidth", uper.Integer(0, 37949)),
			uper.Required("subcarrierSpacing", subcarrierSpacing),
			uper.Optional("cyclicPrefix", flag),
		)),
		uper.Optional("rach-ConfigCommon", setupRelease(rachConfig)),
		uper.Optional("pusch-ConfigCommon", setupRelease(puschConfig)),
		uper.Optional("pucch-ConfigCommon", setupRelease(pucchConfig)),
	)),
	uper.Required("timeAlignmentTimerCommon", uper.Enum(8)),
)

// SIRequestConfig is SI-RequestConfig.
var SIRequestConfig = uper.Sequence(
	uper.Optional("rach-OccasionsSI", uper.Sequence(
		uper.Required("rach-ConfigSI", rachGeneric),
		uper.Required("ssb-perRACH-Occasion", uper.Enum(8)),
	)),
	uper.Optional("si-RequestPeriod", uper.Enum(8)),
	uper.Required("si-RequestResources", uper.List(1, 32, uper.Sequence(
		uper.Required("ra-PreambleStartIndex", uper.Integer(0, 63)),
		uper.Optional("ra-AssociationPeriodIndex", uper.Integer(0, 15)),
		uper.Optional("ra-ssb-OccasionMaskIndex", uper.Integer(0, 15)),
	))),
)

func setupRelease(t *uper.Type) *uper.Type {
	return uper.Choice(uper.Required("release", flag), uper.Required("setup", t))
}

var rachGeneric = uper.ExtensibleSequence(
	uper.Required("prach-ConfigurationIndex", uper.Integer(0, 255)),
	uper.Required("msg1-FDM", uper.Enum(4)),
	uper.Required("msg1-FrequencyStart", uper.Integer(0, 274)),
	uper.Required("zeroCorrelationZoneConfig", uper.Integer(0, 15)),
	uper.Required("preambleReceivedTargetPower", uper.Integer(-202, -60)),
	uper.Required("preambleTransMax", uper.Enum(11)),
	uper.Required("powerRampingStep", uper.Enum(4)),
	uper.Required("ra-ResponseWindow", uper.Enum(8)),
)

var rachConfig = uper.ExtensibleSequence(
	uper.Required("rach-ConfigGeneric", rachGeneric),
	uper.Optional("totalNumberOfRA-Preambles", uper.Integer(1, 63)),
	uper.Optional("ssb-perRACH-OccasionAndCB-PreamblesPerSSB", uper.Choice(
		uper.Required("oneEighth", uper.Enum(16)),
		uper.Required("oneFourth", uper.Enum(16)),
		uper.Required("oneHalf", uper.Enum(16)),
		uper.Required("one", uper.Enum(16)),
		uper.Required("two", uper.Enum(8)),
		uper.Required("four", uper.Integer(1, 16)),
		uper.Required("eight", uper.Integer(1, 8)),
		uper.Required("sixteen", uper.Integer(1, 4)),
	)),
	uper.Optional("groupBconfigured", uper.Sequence(
		uper.Required("ra-Msg3SizeGroupA", uper.Enum(16)),
		uper.Required("messagePowerOffsetGroupB", uper.Enum(8)),
		uper.Required("numberOfRA-PreamblesGroupA", uper.Integer(1, 64)),
	)),
	uper.Required("ra-ContentionResolutionTimer", uper.Enum(8)),
	uper.Optional("rsrp-ThresholdSSB", measurementRange),
	uper.Optional("rsrp-ThresholdSSB-SUL", measurementRange),
	uper.Required("prach-RootSequenceIndex", uper.Choice(
		uper.Required("l839", uper.Integer(0, 837)),
		uper.Required("l139", uper.Integer(0, 137)),
	)),
	uper.Optional("msg1-SubcarrierSpacing", subcarrierSpacing),
	uper.Required("restrictedSetConfig", uper.Enum(3)),
	uper.Optional("msg3-transformPrecoder", flag),
)

var puschConfig = uper.ExtensibleSequence(
	uper.Optional("groupHoppingEnabledTransformPrecoding", flag),
	uper.Optional("pusch-TimeDomainAllocationList", uper.List(1, 16, uper.Sequence(
		uper.Optional("k2", uper.Integer(0, 32)),
		uper.Required("mappingType", uper.Enum(2)),
		uper.Required("startSymbolAndLength", uper.Integer(0, 127)),
	))),
	uper.Optional("msg3-DeltaPreamble", uper.Integer(-1, 6)),
	uper.Optional("p0-NominalWithGrant", uper.Integer(-202, 24)),
)

var pucchConfig = uper.ExtensibleSequence(
	uper.Optional("pucch-ResourceCommon", uper.Integer(0, 15)),
	uper.Required("pucch-GroupHopping", uper.Enum(3)),
	uper.Optional("hoppingId", uper.Integer(0, 1023)),
	uper.Optional("p0-nominal", uper.Integer(-202, 24)),
)
