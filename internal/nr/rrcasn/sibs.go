package rrcasn

import "github.com/pwsrx/pwsrx/internal/asn/uper"

// OtherSIBs describes, by number, the SIBs that have no length prefix and are
// not warnings (TS 38.331 6.3.1).
var OtherSIBs = [...]*uper.Type{2: sib2, 3: sib3, 4: sib4, 5: sib5, 9: sib9}

var sib2 = uper.ExtensibleSequence(
	uper.Required("cellReselectionInfoCommon", uper.ExtensibleSequence(
		uper.Optional("nrofSS-BlocksToAverage", uper.Integer(2, 16)),
		uper.Optional("absThreshSS-BlocksConsolidation", thresholdNR),
		uper.Optional("rangeToBestCell", qOffset),
		uper.Required("q-Hyst", uper.Enum(16)),
		uper.Optional("speedStateReselectionPars", uper.Sequence(
			uper.Required("mobilityStateParameters", uper.Sequence(
				uper.Required("t-Evaluation", uper.Enum(8)),
				uper.Required("t-HystNormal", uper.Enum(8)),
				uper.Required("n-CellChangeMedium", uper.Integer(1, 16)),
				uper.Required("n-CellChangeHigh", uper.Integer(1, 16)),
			)),
			uper.Required("q-HystSF", scaleFactors),
		)),
	)),
	uper.Required("cellReselectionServingFreqInfo", uper.ExtensibleSequence(
		uper.Optional("s-NonIntraSearchP", threshold),
		uper.Optional("s-NonIntraSearchQ", threshold),
		uper.Required("threshServingLowP", threshold),
		uper.Optional("threshServingLowQ", threshold),
		uper.Required("cellReselectionPriority", priority),
		uper.Optional("cellReselectionSubPriority", subPriority),
	)),
	uper.Required("intraFreqCellReselectionInfo", uper.ExtensibleSequence(
		uper.Required("q-RxLevMin", qRxLevMin),
		uper.Optional("q-RxLevMinSUL", qRxLevMin),
		uper.Optional("q-QualMin", qQualMin),
		uper.Required("s-IntraSearchP", threshold),
		uper.Optional("s-IntraSearchQ", threshold),
		uper.Required("t-ReselectionNR", reselectionTime),
		uper.Optional("frequencyBandList", bandList),
		uper.Optional("frequencyBandListSUL", bandList),
		uper.Optional("p-Max", pMax),
		uper.Optional("smtc", ssbTiming),
		uper.Optional("ss-RSSI-Measurement", rssiMeasurement),
		uper.Optional("ssb-ToMeasure", ssbToMeasure),
		uper.Required("deriveSSB-IndexFromCell", boolean),
	)),
)

var sib3 = uper.ExtensibleSequence(
	uper.Optional("intraFreqNeighCellList", neighbourCells),
	uper.Optional("intraFreqExcludedCellList", excludedCells),
	uper.Optional("lateNonCriticalExtension", octets),
)

var sib4 = uper.ExtensibleSequence(
	uper.Required("interFreqCarrierFreqList", uper.List(1, 8, uper.ExtensibleSequence(
		uper.Required("dl-CarrierFreq", arfcn),
		uper.Optional("frequencyBandList", bandList),
		uper.Optional("frequencyBandListSUL", bandList),
		uper.Optional("nrofSS-BlocksToAverage", uper.Integer(2, 16)),
		uper.Optional("absThreshSS-BlocksConsolidation", thresholdNR),
		uper.Optional("smtc", ssbTiming),
		uper.Required("ssbSubcarrierSpacing", subcarrierSpacing),
		uper.Optional("ssb-ToMeasure", ssbToMeasure),
		uper.Required("deriveSSB-IndexFromCell", boolean),
		uper.Optional("ss-RSSI-Measurement", rssiMeasurement),
		uper.Required("q-RxLevMin", qRxLevMin),
		uper.Optional("q-RxLevMinSUL", qRxLevMin),
		uper.Optional("q-QualMin", qQualMin),
		uper.Optional("p-Max", pMax),
		uper.Required("t-ReselectionNR", reselectionTime),
		uper.Optional("t-ReselectionNR-SF", scaleFactors),
		uper.Required("threshX-HighP", threshold),
		uper.Required("threshX-LowP", threshold),
		uper.Optional("threshX-Q", qualityThresholds),
		uper.Optional("cellReselectionPriority", priority),
		uper.Optional("cellReselectionSubPriority", subPriority),
		uper.Optional("q-OffsetFreq", qOffset),
		uper.Optional("interFreqNeighCellList", neighbourCells),
		uper.Optional("interFreqExcludedCellList", excludedCells),
	))),
	uper.Optional("lateNonCriticalExtension", octets),
)

var sib5 = uper.ExtensibleSequence(
	uper.Optional("carrierFreqListEUTRA", uper.List(1, 8, carrierEUTRA)),
	uper.Required("t-ReselectionEUTRA", reselectionTime),
	uper.Optional("t-ReselectionEUTRA-SF", scaleFactors),
	uper.Optional("lateNonCriticalExtension", octets),
)

var carrierEUTRA = uper.Sequence(
	uper.Required("carrierFreq", uper.Integer(0, 262143)),
	uper.Optional("eutra-multiBandInfoList", uper.List(1, 8, uper.Sequence(
		uper.Required("eutra-FreqBandIndicator", uper.Integer(1, 256)),
		uper.Optional("eutra-NS-PmaxList", uper.List(1, 8, uper.Sequence(
			uper.Optional("additionalPmax", pMax),
			uper.Optional("additionalSpectrumEmission", uper.Integer(1, 288)),
		))),
	))),
	uper.Optional("eutra-FreqNeighCellList", uper.List(1, 8, uper.Sequence(
		uper.Required("physCellId", uper.Integer(0, 503)),
		uper.Required("dummy", qOffset),
		uper.Optional("q-RxLevMinOffsetCell", levelOffset),
		uper.Optional("q-QualMinOffsetCell", levelOffset),
	))),
	uper.Optional("eutra-ExcludedCellList", uper.List(1, 16, uper.Sequence(
		uper.Required("start", uper.Integer(0, 503)),
		uper.Optional("range", uper.Enum(16)),
	))),
	uper.Required("allowedMeasBandwidth", uper.Enum(6)),
	uper.Required("presenceAntennaPort1", boolean),
	uper.Optional("cellReselectionPriority", priority),
	uper.Optional("cellReselectionSubPriority", subPriority),
	uper.Required("threshX-High", threshold),
	uper.Required("threshX-Low", threshold),
	uper.Required("q-RxLevMin", qRxLevMin),
	uper.Required("q-QualMin", uper.Integer(-34, -3)),
	uper.Required("p-MaxEUTRA", pMax),
	uper.Optional("threshX-Q", qualityThresholds),
)

var sib9 = uper.ExtensibleSequence(
	uper.Optional("timeInfo", uper.Sequence(
		uper.Required("timeInfoUTC", uper.Bits(39, 39)), // INTEGER (0..2^39-1), too wide for a 32-bit int
		uper.Optional("dayLightSavingTime", uper.Bits(2, 2)),
		uper.Optional("leapSeconds", uper.Integer(-127, 128)),
		uper.Optional("localTimeOffset", uper.Integer(-63, 64)),
	)),
	uper.Optional("lateNonCriticalExtension", octets),
)

var (
	threshold       = uper.Integer(0, 31)
	priority        = uper.Integer(0, 7)
	subPriority     = uper.Enum(4)
	reselectionTime = uper.Integer(0, 7)
	qOffset         = uper.Enum(31)
	pci             = uper.Integer(0, 1007)

	qualityThresholds = uper.Sequence(
		uper.Required("threshX-HighQ", threshold),
		uper.Required("threshX-LowQ", threshold),
	)
	scaleFactors = uper.Sequence(
		uper.Required("sf-Medium", uper.Enum(4)),
		uper.Required("sf-High", uper.Enum(4)),
	)
	thresholdNR = uper.Sequence(
		uper.Optional("thresholdRSRP", measurementRange),
		uper.Optional("thresholdRSRQ", measurementRange),
		uper.Optional("thresholdSINR", measurementRange),
	)
	ssbTiming = uper.Sequence(
		uper.Required("periodicityAndOffset", uper.Choice(
			uper.Required("sf5", uper.Integer(0, 4)),
			uper.Required("sf10", uper.Integer(0, 9)),
			uper.Required("sf20", uper.Integer(0, 19)),
			uper.Required("sf40", uper.Integer(0, 39)),
			uper.Required("sf80", uper.Integer(0, 79)),
			uper.Required("sf160", uper.Integer(0, 159)),
		)),
		uper.Required("duration", uper.Enum(5)),
	)
	rssiMeasurement = uper.Sequence(
		uper.Required("measurementSlots", uper.Bits(1, 80)),
		uper.Required("endSymbol", uper.Integer(0, 3)),
	)
	ssbToMeasure = uper.Choice(
		uper.Required("shortBitmap", uper.Bits(4, 4)),
		uper.Required("mediumBitmap", uper.Bits(8, 8)),
		uper.Required("longBitmap", uper.Bits(64, 64)),
	)
	neighbourCells = uper.List(1, 16, uper.ExtensibleSequence(
		uper.Required("physCellId", pci),
		uper.Required("q-OffsetCell", qOffset),
		uper.Optional("q-RxLevMinOffsetCell", levelOffset),
		uper.Optional("q-RxLevMinOffsetCellSUL", levelOffset),
		uper.Optional("q-QualMinOffsetCell", levelOffset),
	))
	excludedCells = uper.List(1, 16, uper.Sequence(
		uper.Required("start", pci),
		uper.Optional("range", uper.Enum(16)),
	))
)
