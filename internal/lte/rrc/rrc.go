// Package rrc parses the messages that an LTE cell broadcasts (TS 36.331): the
// MIB, SIB1, SystemInformation with the warnings of SIB10, SIB11 and SIB12, and
// the flags of a Paging message.
//
// It keeps what a receiver that never transmits needs, in plain units, and
// steps over the rest. A value is within the range that the ASN.1 gives it, but
// values need not agree with each other: they come off the air.
package rrc

import (
	"errors"
	"fmt"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
)

// Every error of this package wraps one of these.
var (
	// ErrInvalid means that the bytes are not a message of TS 36.331.
	ErrInvalid = errors.New("invalid LTE RRC message")
	// ErrUnsupported means that the message may be right, but is of a kind
	// that a later release defines.
	ErrUnsupported = errors.New("unsupported LTE RRC message")
)

// A Message is a *SIB1 or a *SystemInformation.
type Message interface{ message() }

func (*SIB1) message()              {}
func (*SystemInformation) message() {}

// Parse reads a BCCH-DL-SCH message, and ignores padding after it. The result
// shares no memory with data.
//
// A *SystemInformation may come together with an error. It then holds the SIBs
// that could be read, so that a bad SIB hides no earlier warning. A
// *SIB1 never comes with an error.
func Parse(data []byte) (Message, error) {
	r := uper.NewReader(data)
	if r.Bool() {
		return nil, fmt.Errorf("%w: it is a messageClassExtension, not SIB1 or SystemInformation", ErrUnsupported)
	}
	if r.Bool() {
		sib1 := readSIB1(r)
		if sib1 == nil {
			return nil, fault(r, "SIB1")
		}
		return sib1, nil
	}
	si, err := readSystemInformation(r)
	if err != nil && len(si.SIBs) == 0 {
		return nil, err
	}
	return si, err
}

// fault returns r's error, if any, as an error of this package that says where it arose.
func fault(r *uper.Reader, where string) error {
	if r.Err() == nil {
		return nil
	}
	return fmt.Errorf("%w: %s: %w", ErrInvalid, where, r.Err())
}

// readSIBNumber reads which SIB an ENUMERATED or CHOICE names, whose root has
// that many entries from SIB number first. It returns 0 for a SIB of a later release.
func readSIBNumber(r *uper.Reader, first, root int) int {
	index := first - rrcasn.SIBNumbers[0] + r.ExtensibleIndex(root)
	if index >= len(rrcasn.SIBNumbers) {
		return 0
	}
	return rrcasn.SIBNumbers[index]
}
