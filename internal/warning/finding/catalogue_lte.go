package finding

import "github.com/pwsrx/pwsrx/internal/warning/cbs"

const (
	lteClausePaging  = "TS 36.331 5.2.1.4, 5.2.1.5, 5.3.2.3"
	lteClauseWindows = "TS 36.331 5.2.3"
	lteClauseJoining = "TS 36.331 5.2.2.18, 5.2.2.19"
)

// onLTE holds the clause of each finding that cites NR's standards, and the fix
// where other words for the same things would not do.
var onLTE = map[string]struct{ clause, fix string }{
	NoCell:            {"TS 36.213 4.1", ""},
	NoSIB1:            {"TS 36.331 5.2.1.2", "Capture the whole carrier, at a strength at which SIB1 decodes."},
	CellBarred:        {"TS 36.304 5.3.1", "Set cellBarred to notBarred in SIB1."},
	CellReserved:      {"TS 36.304 5.3.1", "Clear cellReservedForOperatorUse and csg-Indication in SIB1."},
	BandUnusable:      {"TS 36.331 5.2.2.7", ""},
	BandwidthUnusable: {"TS 36.101 5.6.1", "Give the carrier a width that its band allows."},
	WrongSearchSpace:  {lteClauseWindows, "Send only SIB1 in subframe 5 of even frames."},
	SIUndecodable:     {"TS 36.213 7.1.7", "Code the block as its DCI says, and do not map it around CSI-RS: an idle phone knows of none."},
	RRCMalformed:      {"TS 36.331 6.2.2", ""},
	ScheduleInvalid:   {lteClauseWindows, "Mend the fields of SIB1 or SIB2 that the message names."},
	NoShortMessage:    {lteClausePaging, "When a warning starts, send a Paging message with etws-Indication or cmas-Indication in every paging occasion."},
	NotPaged:          {lteClausePaging, "Page again for each new warning and each update, with the flag of its own system."},
	PagingIncomplete:  {"TS 36.304 7.1", ""},
	PagingMisplaced:   {"TS 36.304 7.1, 7.2", "Make the scheduler's paging occasions agree with PCCH-Config in SIB2."},
	SIBNotScheduled:   {lteClauseWindows, "List the SIB in schedulingInfoList of SIB1 before sending it."},
	SIBOutsideWindow:  {lteClauseWindows, ""},
	SIBNeverSent:      {lteClauseWindows, ""},
	SegmentMissing:    {lteClauseJoining, ""},
	NoLastSegment:     {lteClauseJoining, ""},
	cbs.CodingMissing: {"TS 36.331 6.3.1", ""},
	UEMisses:          {lteClausePaging, ""},
	NoWarning:         {"TS 36.331 5.2.2.17 to 5.2.2.19", ""},
	TooLate:           {lteClausePaging, ""},
}
