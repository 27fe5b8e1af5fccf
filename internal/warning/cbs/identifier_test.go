package cbs

import (
	"regexp"
	"strings"
	"testing"
)

func TestDescribe(t *testing.T) {
	for _, c := range []struct {
		id                              int
		network, name, system, severity string
		display                         Display
	}{
		{4370, "310-260", "National alert", "WEA", "extreme", Shown},
		{4370, "262-01", "EU-Alert level 1", "EU-Alert", "extreme", Shown},
		{4371, "262", "EU-Alert level 2", "EU-Alert", "extreme", Ignored},
		{4372, "208", "EU-Alert level 2", "EU-Alert", "extreme", Ignored},
		{4372, "647", "EU-Alert level 2", "EU-Alert", "extreme", Ignored},
		{4372, "", "Extreme alert", "WEA", "extreme", Shown},
		{4373, "001", "Severe alert", "WEA", "severe", Shown},
		{4372, "450", "Safety notice", "KPAS", "minor", Shown},
		{4391, "450", "Safety notice (additional language)", "KPAS", "minor", Ignored},
		{919, "730", "National alert", "WEA", "extreme", Shown},
		{919, "232", "EU-Alert level 1", "EU-Alert", "extreme", Shown},
		{911, "466", "Alert message", "WEA", "moderate", Shown},
		{4379, "222", "EU-Alert level 2", "EU-Alert", "extreme", Shown},
		{4396, "234", "Public safety message", "WEA", "moderate", Ignored},
		{4396, "", "Public safety message", "WEA", "moderate", Shown},
		{4352, "440", "Earthquake Early Warning", "ETWS", "extreme", Shown},
		{4352, "262", "Earthquake warning", "ETWS", "extreme", Ignored},
		{40961, "440-10", "Other emergency", "ETWS", "severe", Shown},
		{4371, "260-02", "EU-Alert level 2", "EU-Alert", "extreme", Hidden},
		{4370, "260-02", "EU-Alert level 1", "EU-Alert", "extreme", Shown},
		{4399, "262", "EU-Test (additional language)", "EU-Alert", "minor", Hidden},
		{4414, "", "Warning for devices: volcano", "ETWS", "unknown", Ignored},
		{50, "262", "Cell broadcast 50", "", "unknown", Ignored},
	} {
		if got := Describe(c.id, c.network); got.Name != c.name || got.System != c.system || got.Severity != c.severity || got.Display != c.display {
			t.Errorf("%+v: %+v", c, got)
		}
	}
	if got := Describe(4382, "724"); !got.Test || !got.Exercise {
		t.Errorf("Brazil's exercise: %+v", got)
	}
	if graded, notice := Describe(4372, "310"), Describe(4372, "450"); graded.Urgency != "immediate" || graded.Certainty != "likely" || notice.Urgency != "" {
		t.Errorf("urgency: %+v, %+v", graded, notice)
	}
}

func TestNoSeverityContradictsItsName(t *testing.T) {
	implied := map[string]string{
		"extreme": "extreme", "national": "extreme", "level 1": "extreme", "level 2": "extreme",
		"severe": "severe", "level 3": "severe", "test": "minor", "exercise": "minor", "notice": "minor",
	}
	list := regexp.MustCompile(`^( *\d+(-\d+)?)* *$`)
	for _, c := range append(countries, operators...) {
		if all := c.shows + " " + c.hides + " " + c.filters; !list.MatchString(all) {
			t.Errorf("%s: %q is no list of identifiers", c.networks, all)
		}
		for id := 4352; id < TriggerID; id++ {
			m := Describe(id, strings.Fields(c.networks)[0])
			for word, severity := range implied {
				if strings.Contains(strings.ToLower(m.Name), word) && (m.Severity != severity || m.Test != (word == "test" || word == "exercise")) {
					t.Errorf("%d in %s: %+v", id, c.networks, m)
				}
			}
		}
	}
}

func TestParseCountry(t *testing.T) {
	for text, want := range map[string]string{"": "", "de": "262", "US": "310", "germany": "262", "505": "505", "440-10": "440-10"} {
		if got, err := ParseCountry(text); got != want || err != nil {
			t.Errorf("%q: %q, %v", text, got, err)
		}
	}
	for _, text := range []string{"XX", "26", "2620", "262-", "-01", "2x2"} {
		if got, err := ParseCountry(text); err == nil {
			t.Errorf("%q was taken as %q", text, got)
		}
	}
}

func TestWarningType(t *testing.T) {
	for octets, want := range map[uint16]string{0x0180: "earthquake", 0x0200: "tsunami", 0x0580: "earthquake-and-tsunami", 0x0600: "test", 0xFFFF: "other"} {
		if got := WarningType(octets); got != want {
			t.Errorf("0x%04X: %s, want %s", octets, got, want)
		}
	}
}
