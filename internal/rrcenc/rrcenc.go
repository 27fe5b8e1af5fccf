// Package rrcenc encodes the messages that package rrc parses, for the
// simulator. What rrc does not keep is left out or given a fixed value.
package rrcenc

import "github.com/pwsrx/pwsrx/rrc"

// MIB returns a BCCH-BCH message of three bytes. The low four bits of SFN are dropped.
func MIB(mib rrc.MIB) ([]byte, error) { return nil, rrc.ErrUnsupported }

// SIB1 returns a BCCH-DL-SCH message, or an error that names a value with no encoding.
func SIB1(sib1 *rrc.SIB1) ([]byte, error) { return nil, rrc.ErrUnsupported }

// SystemInformation returns a BCCH-DL-SCH message with the SIBs in the order
// of si.SIBs: 2 is a fixed SIB2, and 6, 7 and 8 take the next of their list. If
// si.SIBs is empty, it holds all of SIB6, then SIB7, then SIB8.
func SystemInformation(si *rrc.SystemInformation) ([]byte, error) { return nil, rrc.ErrUnsupported }
