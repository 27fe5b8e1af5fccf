package rrc

import (
	"fmt"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
)

// PagingFlags is what a Paging message tells every phone (TS 36.331 5.3.2.3).
type PagingFlags struct {
	ETWS     bool `json:"etws"`      // etws-Indication
	CMAS     bool `json:"cmas"`      // cmas-Indication
	SIChange bool `json:"si_change"` // systemInfoModification
}

// The errors of ParsePaging are fixed, so that they tell nothing of the message.
var (
	errPaging      = fmt.Errorf("%w: a Paging message is cut short or malformed", ErrInvalid)
	errPagingClass = fmt.Errorf("%w: it is a messageClassExtension, not Paging", ErrUnsupported)
)

// ParsePaging reads the flags of a PCCH message. cmas-Indication stands behind
// the paging records, which name other people's phones: those are stepped over
// by their lengths, and never read or copied.
func ParsePaging(data []byte) (PagingFlags, error) {
	r := uper.NewReader(data)
	if r.Bool() {
		return PagingFlags{}, errPagingClass
	}
	fields := r.Sequence(4)
	if fields.Next() {
		for range r.Int(1, 16) {
			skipPagingRecord(r)
		}
	}
	flags := PagingFlags{SIChange: fields.Next(), ETWS: fields.Next()}
	if fields.Next() {
		v890 := r.Sequence(2)
		if v890.Next() {
			r.SkipOctets() // lateNonCriticalExtension
		}
		if v890.Next() {
			v920 := r.Sequence(2)
			flags.CMAS = v920.Next()
		}
	}
	if r.Err() != nil {
		return PagingFlags{}, errPaging
	}
	return flags, nil
}

func skipPagingRecord(r *uper.Reader) {
	fields := r.ExtensibleSequence(0)
	switch r.ExtensibleIndex(2) {
	case 0: // an S-TMSI: MMEC and M-TMSI
		r.SkipBits(8 + 32)
	case 1: // an IMSI
		r.SkipBits(4 * r.Int(6, 21))
	default:
		r.SkipOctets()
	}
	r.SkipBits(1) // cn-Domain
	fields.End()
}
