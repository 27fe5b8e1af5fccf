package warning

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// UE describes the receiver that a Machine plays. It has the fields of pws.UE, which documents them.
type UE struct {
	Policy     string
	Capability string
	ID         int
	State      string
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

func (ue UE) capable() (kinds []Kind, known bool) {
	for name := range strings.SplitSeq(cmp.Or(ue.Capability, "etws,cmas"), ",") {
		switch strings.ToLower(strings.TrimSpace(name)) {
		case "etws":
			kinds = append(kinds, Primary, Secondary)
		case "cmas":
			kinds = append(kinds, CMAS)
		default:
			return nil, false
		}
	}
	slices.Sort(kinds)
	return slices.Compact(kinds), true
}
