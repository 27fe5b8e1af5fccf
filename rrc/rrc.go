// Package rrc parses the messages that an NR cell broadcasts (TS 38.331): the
// MIB, SIB1, and SystemInformation with the warnings of SIB6, SIB7 and SIB8.
//
// It keeps what a receiver that never transmits needs, in plain units, and
// steps over the rest. A value is within the range that the ASN.1 gives it, but
// values need not agree with each other: they come off the air.
package rrc

import (
	"errors"
	"fmt"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
)

// Every error of this package wraps one of these.
var (
	// ErrInvalid means that the bytes are not a message of TS 38.331.
	ErrInvalid = errors.New("invalid RRC message")
	// ErrUnsupported means that the message may be right, but is of a kind
	// that a later release defines.
	ErrUnsupported = errors.New("unsupported RRC message")
)

// A Message is a *SIB1 or a *SystemInformation.
type Message interface{ message() }

func (*SIB1) message()              {}
func (*SystemInformation) message() {}

// Parse reads a BCCH-DL-SCH message, and ignores padding after it. The result
// shares no memory with data.
//
// A *SystemInformation may come together with an error. It then holds the SIBs
// that stood before the fault, so that a bad SIB hides no earlier warning. A
// *SIB1 never comes with an error.
func Parse(data []byte) (Message, error) {
	r := uper.NewReader(data)
	if r.Bool() {
		return nil, fmt.Errorf("%w: it is a messageClassExtension, not SIB1 or SystemInformation", ErrUnsupported)
	}
	if !r.Bool() {
		si, err := readSystemInformation(r)
		if err != nil && len(si.SIBs) == 0 {
			return nil, err
		}
		return si, err
	}
	sib1, err := readSIB1(r)
	if err != nil {
		return nil, err
	}
	return sib1, nil
}

// fault returns r's error, if any, as an error of this package that says where it arose.
func fault(r *uper.Reader, where string) error {
	switch err := r.Err(); {
	case err == nil:
		return nil
	case errors.Is(err, ErrUnsupported):
		return fmt.Errorf("%w in %s", err, where)
	default:
		return fmt.Errorf("%w: %s: %w", ErrInvalid, where, err)
	}
}
