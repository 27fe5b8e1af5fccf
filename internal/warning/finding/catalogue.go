package finding

import "github.com/pwsrx/pwsrx/internal/warning/cbs"

// The codes, beside those of cbs's defects.
const (
	NoCell            = "no-cell"
	NoSIB1            = "no-sib1"
	CellBarred        = "cell-barred"
	CellReserved      = "cell-reserved"
	NoTrackingArea    = "no-tracking-area"
	BandUnusable      = "band-unusable"
	BandwidthUnusable = "bandwidth-unusable"
	NoSIB2            = "no-sib2"
	SITooLarge        = "si-too-large"
	WrongSearchSpace  = "wrong-search-space"
	WrongDMRS         = "wrong-dmrs-reference"
	WrongTimeTable    = "wrong-time-table"
	WrongRV           = "wrong-redundancy-version"
	SIUndecodable     = "si-undecodable"
	CellSilent        = "cell-silent"
	TestPLMN          = "test-plmn"
	RRCMalformed      = "rrc-malformed"
	NoSearchSpace     = "no-search-space"
	ScheduleInvalid   = "schedule-invalid"
	NoShortMessage    = "no-short-message"
	NotPaged          = "warning-not-paged"
	PagingIncomplete  = "paging-incomplete"
	PagingMisplaced   = "short-message-outside-occasion"
	SIBNotScheduled   = "sib-not-scheduled"
	SIBOutsideWindow  = "sib-outside-window"
	SIBOnRequest      = "sib-not-broadcasting"
	SIBNeverSent      = "sib-never-sent"
	SegmentMissing    = "segment-missing"
	NoLastSegment     = "no-last-segment"
	IdentifierIgnored = "identifier-ignored"
	IdentifierHidden  = "identifier-hidden"
	IdentifierInSIB   = "identifier-wrong-sib"
	LanguageFiltered  = "language-filtered"
	LanguageDependent = "language-dependent"
	SerialReused      = "serial-reused"
	Trigger           = "geofence-trigger"
	UEMisses          = "ue-misses-warning"
	NoWarning         = "no-warning"
	NotAsExpected     = "not-as-expected"
	TooLate           = "too-late"
	SignalTooShort    = "signal-too-short"
	SignalTooWeak     = "signal-too-weak"
	SignalInterrupted = "signal-interrupted"
	SamplesLost       = "samples-lost"
	Interference      = "interference"
	RadioNarrow       = "radio-narrow"
	SIOutOfSight      = "si-out-of-sight"
	RateWrong         = "rate-wrong"
	PolicyFellBack    = "policy-fell-back"
	AlertFlood        = "alert-flood"
	TooManyOpen       = "too-many-open-warnings"
	FindingFlood      = "too-many-findings"
)

const (
	clausePaging  = "TS 38.331 5.2.2.2.2"
	clauseSIB1    = "TS 38.331 5.2.2.4.2"
	clauseWindows = "TS 38.331 5.2.2.3.2"
	clauseJoining = "TS 38.331 5.2.2.4.8, 5.2.2.4.9"
	clausePages   = "TS 23.041 9.4.2.2.5"
	clauseCoding  = "TS 23.038 5"
	clauseIDs     = "TS 23.041 9.4.1.2.2"
	clauseAreas   = "ATIS-0700041"
)

// Catalogue is in the order of the table in docs/lab.md.
var Catalogue = []Kind{
	{NoCell, Error, "TS 38.213 4.1", "Check the frequency, the gain and the cable, and that the gNB is sending."},
	{NoSIB1, Error, "TS 38.331 5.2.2.3.1", "Run the cell in standalone mode, and capture the whole of CORESET#0."},
	{CellBarred, Error, "TS 38.304 5.3.1", "Set cellBarred to notBarred in the MIB."},
	{CellReserved, Error, "TS 38.304 5.3.1", "Clear cellReservedForOperatorUse, cellReservedForOtherUse and cellReservedForFutureUse in SIB1."},
	{NoTrackingArea, Error, clauseSIB1, "Give each PLMN a trackingAreaCode in SIB1."},
	{BandUnusable, Error, clauseSIB1, "Name in SIB1 the band that the cell is in. It must have an uplink and a downlink."},
	{BandwidthUnusable, Error, clauseSIB1, "Make carrierBandwidth one of the band's channel widths (TS 38.101-1 5.3.5), and keep the initial BWP inside it."},
	{NoSIB2, Error, "TS 36.331 5.2.2.5", "Send SIB2 in the first SI message of schedulingInfoList."},
	{TestPLMN, Note, "ITU-T E.212", "Nothing, in a lab. Give the phone a SIM for this PLMN."},
	{RRCMalformed, Warning, "TS 38.331 6.2.2", "Open the block in Wireshark (--pcap), and mend the encoder."},
	{NoSearchSpace, Error, clausePaging, "Set pagingSearchSpace and searchSpaceOtherSystemInformation in SIB1."},
	{ScheduleInvalid, Warning, clauseWindows, "Mend the fields of SIB1 that the message names."},
	{NoShortMessage, Error, clausePaging, "When a warning starts, send a P-RNTI DCI with etwsAndCmasIndication in every paging occasion."},
	{NotPaged, Warning, clausePaging, "Page again for each new warning and each update."},
	{PagingIncomplete, Warning, "TS 38.304 7.1", "Repeat the Short Message in every paging occasion, for at least one defaultPagingCycle."},
	{PagingMisplaced, Warning, "TS 38.304 7.1", "Make the scheduler's paging occasions agree with PCCH-Config in SIB1."},
	{SIBNotScheduled, Error, clauseWindows, "List the SIB in si-SchedulingInfo of SIB1 before sending it."},
	{SIBOutsideWindow, Error, clauseWindows, "Send the SI message in the window that its place in schedulingInfoList gives it."},
	{SIBOnRequest, Warning, "TS 38.331 6.3.2", "Set si-BroadcastStatus to broadcasting while a warning is active."},
	{SIBNeverSent, Warning, clauseWindows, "List the SIB in SIB1 only while a warning is active: phones wake for each of its windows."},
	{SITooLarge, Error, "TS 38.214 5.1.3.2", "Cut the warning into smaller segments, or grant fewer RBs or a lower MCS."},
	{WrongSearchSpace, Error, "TS 38.213 10.1", "Send the DCI in searchSpaceOtherSystemInformation, with the system information indicator set to 1."},
	{WrongDMRS, Error, "TS 38.211 7.4.1.1.2", "Count the DM-RS and the interleaver's bundles from point A for all SI but SIB1."},
	{WrongTimeTable, Error, "TS 38.214 5.1.2.1.1", "Take the DCI's time-domain row from SIB1's pdsch-TimeDomainAllocationList for all SI but SIB1."},
	{WrongRV, Error, "TS 36.321 5.3.1", "Use the redundancy version that DCI format 1C implies, or state it in format 1A."},
	{SIUndecodable, Error, "TS 38.214 5.1.4", "Code the block as its DCI says, in QPSK, and keep CSI-RS and other signals out of its slot: an idle phone knows of none."},
	{SegmentMissing, Error, clauseJoining, "Send every segment, numbered from 0, in each cycle."},
	{NoLastSegment, Error, clauseJoining, "Send the final segment, with warningMessageSegmentType lastSegment."},
	{cbs.PageCountMissing, Error, clausePages, "Open the message with one octet that counts its pages."},
	{cbs.PageCountWrong, Error, clausePages, "Make the first octet the number of pages that follow, 1 to 15."},
	{cbs.PageLengthWrong, Error, clausePages, "Pad each page to 82 octets, and follow it with the number that count."},
	{cbs.CodingMismatch, Error, clauseCoding, "Pack each page into septets of its own for a 7-bit scheme, or send big-endian UCS-2 under 0x48."},
	{cbs.CodingMissing, Error, "TS 38.331 6.3.1", "Put dataCodingScheme in segment 0."},
	{cbs.CodingUnsupported, Error, clauseCoding, "Use a 7-bit scheme (0x00 to 0x0F) or UCS-2 (0x48): Android refuses this one."},
	{cbs.CodingEightBit, Warning, clauseCoding, "Use a 7-bit scheme (0x00 to 0x0F) or UCS-2 (0x48)."},
	{cbs.PrefixMissing, Warning, clauseCoding, "Open every page with the language, or use a scheme with no prefix, such as 0x0F or 0x48."},
	{cbs.TextEmpty, Warning, clausePages, "Give the warning a text."},
	{cbs.AreaMalformed, Warning, clauseAreas, "Mend the tags and lengths in warningAreaCoordinatesSegment. Android shows such an alert everywhere."},
	{cbs.TriggerMalformed, Warning, clauseAreas, "Give the trigger a length of 2 octets, and 4 more for each warning."},
	{Trigger, Note, clauseAreas, "Nothing."},
	{IdentifierIgnored, Error, clauseIDs, "Use an identifier that phones listen to, such as 4370 in SIB8, or name the phones' country with --country."},
	{IdentifierHidden, Note, clauseIDs, "Switch test alerts on in the phone's settings."},
	{IdentifierInSIB, Warning, clauseIDs, "Send ETWS identifiers in SIB6 and SIB7, and all others in SIB8."},
	{LanguageFiltered, Error, clauseIDs, "Send this language under the main identifier, or mark the text with the language that phones take."},
	{LanguageDependent, Note, clauseIDs, "Set the phone to that language, or switch alerts in an additional language on."},
	{SerialReused, Error, "TS 23.041 9.4.1.2.1", "Raise the update number, the serial's low four bits, whenever the content changes."},
	{UEMisses, Error, clausePaging, "Page every occasion when a warning starts, and go on sending it for a paging cycle and a full round of segments."},
	{NoWarning, Error, "TS 38.331 5.2.2.4.7 to 5.2.2.4.9", "Start a warning while the check runs."},
	{CellSilent, Warning, "", "If the cell is in the warning's area, look at the request's list of cells and tracking areas."},
	{NotAsExpected, Error, "", "Compare the warnings that were heard with the request that the gNB was given."},
	{TooLate, Error, clausePaging, "Shorten defaultPagingCycle or si-Periodicity, or use fewer segments."},
	{SignalTooShort, Warning, "", "Listen for longer."},
	{SignalTooWeak, Error, "", "Give the receiver a stronger signal: 10 dB of SNR is plenty."},
	{SignalInterrupted, Error, "", "Listen again, with a radio that loses no samples."},
	{SamplesLost, Warning, "", "Lower the sample rate, give the radio a USB port of its own, and keep the computer and its disk from other work."},
	{Interference, Note, "", "Nothing while blocks decode. Else move the antenna and the radio away from its source, such as a computer or a power supply."},
	{RadioNarrow, Note, "", "Nothing, to hear warnings. To check a cell, use a radio that holds its whole carrier."},
	{SIOutOfSight, Warning, "", "Try another cell, move the antenna, or use a radio that holds the whole carrier."},
	{RateWrong, Warning, "", "Give the true rate with --rate, and mend it in the recording's metadata."},
	{PolicyFellBack, Note, "", "Nothing: no real cell signals the proposals. The simulator does."},
	{AlertFlood, Warning, "", "Look for the transmitter: no public network sends so many."},
	{TooManyOpen, Warning, "", "Look for the transmitter: no public network sends so many."},
	{FindingFlood, Warning, "", "Mend the findings above first."},
}
