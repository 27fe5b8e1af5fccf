// Package lteenc encodes the messages that LTE's package rrc parses, for the
// simulator and for tests. What rrc does not keep is left out or given a fixed value.
package lteenc

import (
	"fmt"
	"slices"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
)

// notExtended is the first bit of a type that has an extension marker and uses no addition.
const notExtended = false

// MIB returns a BCCH-BCH message of three bytes. The low two bits of SFN are dropped.
func MIB(mib rrc.MIB) ([]byte, error) {
	var w uper.Writer
	w.Enum("dl-Bandwidth", mib.PRBs, rrcasn.BandwidthPRBs)
	w.Bools(mib.PHICHExtended)
	w.Enum("phich-Resource, in sixths,", mib.PHICHSixths, rrcasn.PHICHSixths)
	w.Int("the frame number over 4", mib.SFN>>2, 0, 255)
	w.Int("the rest of the MIB", mib.Rest, 0, 1023)
	return w.Bytes()
}

// A PagingRecord names a made-up phone: by its IMSI if that is set, and else by its S-TMSI.
type PagingRecord struct {
	IMSI  string // 6 to 21 digits
	STMSI uint64 // 40 bits
}

// Paging returns a PCCH message. One with nothing to say has empty extensions,
// since a block of zeros cannot be told from silence.
func Paging(records []PagingRecord, flags rrc.PagingFlags) ([]byte, error) {
	w := &uper.Writer{}
	w.Bools(false) // c1
	extended := flags.CMAS || len(records) == 0 && flags == rrc.PagingFlags{}
	w.Bools(len(records) > 0, flags.SIChange, flags.ETWS, extended)
	if len(records) > 0 {
		uper.WriteList(w, "paging records", records, 1, 16, writePagingRecord)
	}
	if extended {
		w.Bools(false, true)       // Paging-v890-IEs
		w.Bools(flags.CMAS, false) // Paging-v920-IEs
	}
	return w.Bytes()
}

func writePagingRecord(w *uper.Writer, record PagingRecord) {
	w.Bools(notExtended, notExtended, record.IMSI != "")
	if record.IMSI == "" {
		w.Bits(record.STMSI, 40)
	} else {
		w.Int("the length of an IMSI", len(record.IMSI), 6, 21)
		w.Digits("an IMSI", record.IMSI)
	}
	w.Bools(false) // cn-Domain: ps
}

// writeSIBNumber writes which SIB an ENUMERATED or CHOICE names, whose root has
// that many entries from SIB number first.
func writeSIBNumber(w *uper.Writer, number, first, root int) {
	index := slices.Index(rrcasn.SIBNumbers, number) - slices.Index(rrcasn.SIBNumbers, first)
	if index < 0 {
		w.Fail(fmt.Errorf("SIB%d cannot be named there", number))
	}
	w.ExtensibleIndex("a SIB's type", index, root)
}
