package pws

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// UE describes the receiver that a Machine plays. The zero value is a monitor,
// which hears everything.
type UE struct {
	// Policy is one of Policies; "" is "monitor".
	Policy string
	// Capability is "etws" (SIB6 and SIB7), "cmas" (SIB8) or "etws,cmas"; "" is both.
	Capability string
	// ID is the 5G-S-TMSI, or its value mod 1024, which picks the paging occasion (TS 38.304 7.1).
	ID int
	// State is the RRC state: "idle", "inactive" or "connected"; "" is "idle".
	State string
}

// Validate returns an error that names the first field with a value that is not allowed.
func (ue UE) Validate() error {
	if !slices.Contains(Policies(), ue.policy()) {
		return fmt.Errorf("there is no policy %.40q: choose one of %s", ue.Policy, strings.Join(Policies(), ", "))
	}
	if _, known := ue.capable(); !known {
		return fmt.Errorf("there is no capability %.40q: give etws, cmas or etws,cmas", ue.Capability)
	}
	if ue.ID < 0 || int64(ue.ID) >= 1<<48 {
		return fmt.Errorf("UE identity %d is out of range: give 0 to 1023, or a whole 48-bit 5G-S-TMSI", ue.ID)
	}
	if !slices.Contains([]string{"", "idle", "inactive", "connected"}, ue.State) {
		return fmt.Errorf("there is no RRC state %.40q: choose idle, inactive or connected", ue.State)
	}
	return nil
}

// Monitors reports whether the policy is "monitor", which never sleeps.
func (ue UE) Monitors() bool { return ue.Policy == "" || ue.Policy == "monitor" }

func (ue UE) policy() string { return cmp.Or(ue.Policy, "monitor") }

func (ue UE) capable() (sibs []int, known bool) {
	for name := range strings.SplitSeq(cmp.Or(ue.Capability, "etws,cmas"), ",") {
		switch strings.ToLower(strings.TrimSpace(name)) {
		case "etws":
			sibs = append(sibs, 6, 7)
		case "cmas":
			sibs = append(sibs, 8)
		default:
			return nil, false
		}
	}
	slices.Sort(sibs)
	return slices.Compact(sibs), true
}
