package pws

import "github.com/pwsrx/pwsrx/internal/warning"

// UE describes the receiver that a Machine plays. The zero value is a monitor,
// which hears everything.
type UE struct {
	// Policy is one of Policies; "" is "monitor".
	Policy string
	// Capability is "etws" (SIB6 and SIB7), "cmas" (SIB8) or "etws,cmas"; "" is both.
	Capability string
	// ID is the 5G-S-TMSI, or its value mod 1024, which picks the paging occasion
	// (TS 38.304 7.1). In an LTE cell it stands for the IMSI mod 1024.
	ID int
	// State is the RRC state: "idle", "inactive" or "connected"; "" is "idle".
	State string
}

// Validate returns an error that names the first field with a value that is not allowed.
func (ue UE) Validate() error { return warning.UE(ue).Validate() }

// Monitors reports whether the policy is "monitor", which never sleeps.
func (ue UE) Monitors() bool { return warning.UE(ue).Monitors() }

// Policies returns the names of the reception policies. Only "standard" is in
// TS 38.331; "monitor" hears everything, and the others are proposals.
func Policies() []string { return warning.Policies() }
