package operator

import "testing"

func TestName(t *testing.T) {
	for plmn, want := range map[string]string{
		"244-05":  "Elisa",    // the list's only provider
		"310-260": "T-Mobile", // its primary one, among MVNOs
		"505-02":  "Optus",    // one of sixteen, none primary
		"262-03":  "O2",       // it has changed hands
		"262-23":  "1&1",      // the list lacks it
		"334-020": "Telcel",
		"262-001": "", // not 262-01
		"310-26":  "", // neither 310-026 nor 310-260
		"001-01":  "Test network",
		"001-001": "Test network",
		"999-70":  "Private network",
		"001":     "",
		"":        "",
	} {
		if got := Name(plmn); got != want {
			t.Errorf("Name(%q) = %q, want %q", plmn, got, want)
		}
	}
}

func TestLabelsKeepTheDigits(t *testing.T) {
	if got, want := Labels([]string{"262-02", "262-99"}), "Vodafone 262-02, Network 262-99"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
