package rrcasn

import "github.com/pwsrx/pwsrx/internal/asn/uper"

// The parts of SIB2 that only a transmitter needs (TS 36.331 6.3.1, 6.3.2).
var (
	BarringInfo = uper.Sequence(
		uper.Required("ac-BarringForEmergency", boolean),
		uper.Optional("ac-BarringForMO-Signalling", barringConfig),
		uper.Optional("ac-BarringForMO-Data", barringConfig),
	)

	RACHConfig = uper.ExtensibleSequence(
		uper.Required("preambleInfo", uper.Sequence(
			uper.Required("numberOfRA-Preambles", uper.Enum(16)),
			uper.Optional("preamblesGroupAConfig", uper.ExtensibleSequence(
				uper.Required("sizeOfRA-PreamblesGroupA", uper.Enum(15)),
				uper.Required("messageSizeGroupA", uper.Enum(4)),
				uper.Required("messagePowerOffsetGroupB", uper.Enum(8)),
			)),
		)),
		uper.Required("powerRampingStep", uper.Enum(4)),
		uper.Required("preambleInitialReceivedTargetPower", uper.Enum(16)),
		uper.Required("preambleTransMax", uper.Enum(11)),
		uper.Required("ra-ResponseWindowSize", uper.Enum(8)),
		uper.Required("mac-ContentionResolutionTimer", uper.Enum(8)),
		uper.Required("maxHARQ-Msg3Tx", uper.Integer(1, 8)),
	)

	PRACHConfig = uper.Sequence(
		uper.Required("rootSequenceIndex", uper.Integer(0, 837)),
		uper.Required("prach-ConfigIndex", uper.Integer(0, 63)),
		uper.Required("highSpeedFlag", boolean),
		uper.Required("zeroCorrelationZoneConfig", uper.Integer(0, 15)),
		uper.Required("prach-FreqOffset", uper.Integer(0, 94)),
	)

	// UplinkConfig is the fields of RadioResourceConfigCommonSIB after pdsch-ConfigCommon.
	UplinkConfig = uper.Sequence(
		uper.Required("pusch-ConfigCommon", puschConfig),
		uper.Required("pucch-ConfigCommon", pucchConfig),
		uper.Required("soundingRS-UL-ConfigCommon", soundingConfig),
		uper.Required("uplinkPowerControlCommon", powerControl),
		uper.Required("ul-CyclicPrefixLength", uper.Enum(2)),
	)

	Timers = uper.ExtensibleSequence(
		uper.Required("t300", uper.Enum(8)),
		uper.Required("t301", uper.Enum(8)),
		uper.Required("t310", uper.Enum(7)),
		uper.Required("n310", uper.Enum(8)),
		uper.Required("t311", uper.Enum(7)),
		uper.Required("n311", uper.Enum(8)),
	)

	FrequencyInfo = uper.Sequence(
		uper.Optional("ul-CarrierFreq", earfcn),
		uper.Optional("ul-Bandwidth", bandwidth),
		uper.Required("additionalSpectrumEmission", emission),
	)
)

var (
	barringConfig = uper.Sequence(
		uper.Required("ac-BarringFactor", uper.Enum(16)),
		uper.Required("ac-BarringTime", uper.Enum(8)),
		uper.Required("ac-BarringForSpecialAC", bits(5)),
	)

	puschConfig = uper.Sequence(
		uper.Required("n-SB", uper.Integer(1, 4)),
		uper.Required("hoppingMode", uper.Enum(2)),
		uper.Required("pusch-HoppingOffset", uper.Integer(0, 98)),
		uper.Required("enable64QAM", boolean),
		uper.Required("groupHoppingEnabled", boolean),
		uper.Required("groupAssignmentPUSCH", uper.Integer(0, 29)),
		uper.Required("sequenceHoppingEnabled", boolean),
		uper.Required("cyclicShift", uper.Integer(0, 7)),
	)

	pucchConfig = uper.Sequence(
		uper.Required("deltaPUCCH-Shift", uper.Enum(3)),
		uper.Required("nRB-CQI", uper.Integer(0, 98)),
		uper.Required("nCS-AN", uper.Integer(0, 7)),
		uper.Required("n1PUCCH-AN", uper.Integer(0, 2047)),
	)

	soundingConfig = uper.Choice(
		uper.Required("release", null),
		uper.Required("setup", uper.Sequence(
			uper.Required("srs-BandwidthConfig", uper.Enum(8)),
			uper.Required("srs-SubframeConfig", uper.Enum(16)),
			uper.Required("ackNackSRS-SimultaneousTransmission", boolean),
			uper.Optional("srs-MaxUpPts", Flag),
		)),
	)

	powerControl = uper.Sequence(
		uper.Required("p0-NominalPUSCH", uper.Integer(-126, 24)),
		uper.Required("alpha", uper.Enum(8)),
		uper.Required("p0-NominalPUCCH", uper.Integer(-127, -96)),
		uper.Required("deltaF-PUCCH-Format1", uper.Enum(3)),
		uper.Required("deltaF-PUCCH-Format1b", uper.Enum(3)),
		uper.Required("deltaF-PUCCH-Format2", uper.Enum(4)),
		uper.Required("deltaF-PUCCH-Format2a", uper.Enum(3)),
		uper.Required("deltaF-PUCCH-Format2b", uper.Enum(3)),
		uper.Required("deltaPreambleMsg3", uper.Integer(-1, 6)),
	)
)
