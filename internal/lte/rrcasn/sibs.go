package rrcasn

import "github.com/pwsrx/pwsrx/internal/asn/uper"

// OtherSIBs describes SIB3 to SIB9 by number (TS 36.331 6.3.1). They have no
// length in front, so a warning behind one is reached only by stepping through it.
var OtherSIBs = [...]*uper.Type{3: sib3, 4: sib4, 5: sib5, 6: sib6, 7: sib7, 8: sib8, 9: sib9}

var sib3 = uper.ExtensibleSequence(
	uper.Required("cellReselectionInfoCommon", uper.Sequence(
		uper.Required("q-Hyst", uper.Enum(16)),
		uper.Optional("speedStateReselectionPars", uper.Sequence(
			uper.Required("t-Evaluation", uper.Enum(8)),
			uper.Required("t-HystNormal", uper.Enum(8)),
			uper.Required("n-CellChangeMedium", uper.Integer(1, 16)),
			uper.Required("n-CellChangeHigh", uper.Integer(1, 16)),
			uper.Required("q-HystSF", speedFactors),
		)),
	)),
	uper.Required("cellReselectionServingFreqInfo", uper.Sequence(
		uper.Optional("s-NonIntraSearch", threshold),
		uper.Required("threshServingLow", threshold),
		uper.Required("cellReselectionPriority", priority),
	)),
	uper.Required("intraFreqCellReselectionInfo", uper.Sequence(
		uper.Required("q-RxLevMin", qRxLevMin),
		uper.Optional("p-Max", PMax),
		uper.Optional("s-IntraSearch", threshold),
		uper.Optional("allowedMeasBandwidth", bandwidth),
		uper.Required("presenceAntennaPort1", boolean),
		uper.Required("neighCellConfig", bits(2)),
		uper.Required("t-ReselectionEUTRA", reselection),
		uper.Optional("t-ReselectionEUTRA-SF", speedFactors),
	)),
)

var sib4 = uper.ExtensibleSequence(
	uper.Optional("intraFreqNeighCellList", uper.List(1, 16, uper.ExtensibleSequence(
		uper.Required("physCellId", physCellID),
		uper.Required("q-OffsetCell", qOffset),
	))),
	uper.Optional("intraFreqExcludedCellList", uper.List(1, 16, cellRange)),
	uper.Optional("csg-PhysCellIdRange", cellRange),
)

var sib5 = uper.ExtensibleSequence(
	uper.Required("interFreqCarrierFreqList", uper.List(1, 8, uper.ExtensibleSequence(
		uper.Required("dl-CarrierFreq", earfcn),
		uper.Required("q-RxLevMin", qRxLevMin),
		uper.Optional("p-Max", PMax),
		uper.Required("t-ReselectionEUTRA", reselection),
		uper.Optional("t-ReselectionEUTRA-SF", speedFactors),
		uper.Required("threshX-High", threshold),
		uper.Required("threshX-Low", threshold),
		uper.Required("allowedMeasBandwidth", bandwidth),
		uper.Required("presenceAntennaPort1", boolean),
		uper.Optional("cellReselectionPriority", priority),
		uper.Required("neighCellConfig", bits(2)),
		uper.Optional("q-OffsetFreq", qOffset),
		uper.Optional("interFreqNeighCellList", uper.List(1, 16, uper.Sequence(
			uper.Required("physCellId", physCellID),
			uper.Required("q-OffsetCell", qOffset),
		))),
		uper.Optional("interFreqExcludedCellList", uper.List(1, 16, cellRange)),
	))),
)

var sib6 = uper.ExtensibleSequence(
	uper.Optional("carrierFreqListUTRA-FDD", utraCarriers(uper.Required("q-QualMin", uper.Integer(-24, 0)))),
	uper.Optional("carrierFreqListUTRA-TDD", utraCarriers()),
	uper.Required("t-ReselectionUTRA", reselection),
	uper.Optional("t-ReselectionUTRA-SF", speedFactors),
)

// utraCarriers describes a list of UTRA carriers, whose entries end with more fields in FDD.
func utraCarriers(more ...uper.Field) *uper.Type {
	return uper.List(1, 16, uper.ExtensibleSequence(append([]uper.Field{
		uper.Required("carrierFreq", uper.Integer(0, 16383)),
		uper.Optional("cellReselectionPriority", priority),
		uper.Required("threshX-High", threshold),
		uper.Required("threshX-Low", threshold),
		uper.Required("q-RxLevMin", uper.Integer(-60, -13)),
		uper.Required("p-MaxUTRA", uper.Integer(-50, 33)),
	}, more...)...))
}

var sib7 = uper.ExtensibleSequence(
	uper.Required("t-ReselectionGERAN", reselection),
	uper.Optional("t-ReselectionGERAN-SF", speedFactors),
	uper.Optional("carrierFreqsInfoList", uper.List(1, 16, uper.ExtensibleSequence(
		uper.Required("startingARFCN", uper.Integer(0, 1023)),
		uper.Required("bandIndicator", uper.Enum(2)),
		uper.Required("followingARFCNs", uper.Choice(
			uper.Required("explicitListOfARFCNs", uper.List(0, 31, uper.Integer(0, 1023))),
			uper.Required("equallySpacedARFCNs", uper.Sequence(
				uper.Required("arfcn-Spacing", uper.Integer(1, 8)),
				uper.Required("numberOfFollowingARFCNs", uper.Integer(0, 31)),
			)),
			uper.Required("variableBitMapOfARFCNs", uper.SizedOctets(1, 16)),
		)),
		uper.Required("commonInfo", uper.Sequence(
			uper.Optional("cellReselectionPriority", priority),
			uper.Required("ncc-Permitted", bits(8)),
			uper.Required("q-RxLevMin", uper.Integer(0, 45)),
			uper.Optional("p-MaxGERAN", uper.Integer(0, 39)),
			uper.Required("threshX-High", threshold),
			uper.Required("threshX-Low", threshold),
		)),
	))),
)

var sib8 = uper.ExtensibleSequence(
	uper.Optional("systemTimeInfo", uper.Sequence(
		uper.Required("cdma-EUTRA-Synchronisation", boolean),
		uper.Required("cdma-SystemTime", uper.Choice(
			uper.Required("synchronousSystemTime", bits(39)),
			uper.Required("asynchronousSystemTime", bits(49)),
		)),
	)),
	uper.Optional("searchWindowSize", uper.Integer(0, 15)),
	uper.Optional("parametersHRPD", uper.Sequence(
		uper.Required("preRegistrationInfoHRPD", uper.Sequence(
			uper.Required("preRegistrationAllowed", boolean),
			uper.Optional("preRegistrationZoneId", uper.Integer(0, 255)),
			uper.Optional("secondaryPreRegistrationZoneIdList", uper.List(1, 2, uper.Integer(0, 255))),
		)),
		uper.Optional("cellReselectionParametersHRPD", cdmaReselection),
	)),
	uper.Optional("parameters1XRTT", uper.Sequence(
		// Thirteen fields of fixed size: sid, nid, seven flags, a period and three of zones.
		uper.Optional("csfb-RegistrationParam1XRTT", bits(15+16+7+7+12+3+3)),
		uper.Optional("longCodeState1XRTT", bits(42)),
		uper.Optional("cellReselectionParameters1XRTT", cdmaReselection),
	)),
)

var cdmaReselection = uper.Sequence(
	uper.Required("bandClassList", uper.List(1, 32, uper.ExtensibleSequence(
		uper.Required("bandClass", uper.ExtensibleEnum(32)),
		uper.Optional("cellReselectionPriority", priority),
		uper.Required("threshX-High", uper.Integer(0, 63)),
		uper.Required("threshX-Low", uper.Integer(0, 63)),
	))),
	uper.Required("neighCellList", uper.List(1, 16, uper.Sequence(
		uper.Required("bandClass", uper.ExtensibleEnum(32)),
		uper.Required("neighCellsPerFreqList", uper.List(1, 16, uper.Sequence(
			uper.Required("arfcn", uper.Integer(0, 2047)),
			uper.Required("physCellIdList", uper.List(1, 16, uper.Integer(0, 511))),
		))),
	))),
	uper.Required("t-ReselectionCDMA2000", reselection),
	uper.Optional("t-ReselectionCDMA2000-SF", speedFactors),
)

var sib9 = uper.ExtensibleSequence(uper.Optional("hnb-Name", uper.SizedOctets(1, 48)))
