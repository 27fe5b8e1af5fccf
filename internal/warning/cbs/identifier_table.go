package cbs

const euInfo = 6400

type identifier struct {
	id int
	Meaning
}

// identifiers is TS 23.041 9.4.1.2.2, less the ranges that follow a rule.
var identifiers = []identifier{
	{4352, Meaning{Name: "Earthquake warning", System: "ETWS", Severity: "extreme", Display: Shown}},
	{4353, Meaning{Name: "Tsunami warning", System: "ETWS", Severity: "extreme", Display: Shown}},
	{4354, Meaning{Name: "Earthquake and tsunami warning", System: "ETWS", Severity: "extreme", Display: Shown}},
	{4355, Meaning{Name: "ETWS test", System: "ETWS", Severity: "minor", Test: true, Display: Hidden}},
	{4356, Meaning{Name: "Other emergency", System: "ETWS", Severity: "severe", Display: Shown}},
	{4370, Meaning{Name: "National alert", System: "WEA", Severity: "extreme", Display: Shown}},
	{4379, Meaning{Name: "Child abduction (AMBER) alert", System: "WEA", Severity: "moderate", Display: Shown}},
	{4380, Meaning{Name: "Required monthly test", System: "WEA", Severity: "minor", Test: true, Display: Hidden}},
	{4381, Meaning{Name: "Exercise", System: "WEA", Severity: "minor", Test: true, Display: Hidden}},
	{4382, Meaning{Name: "Operator's message", System: "WEA", Severity: "unknown", Display: Hidden}},
	{4396, Meaning{Name: "Public safety message", System: "WEA", Severity: "moderate", Display: Shown}},
	{4398, Meaning{Name: "State or local test", System: "WEA", Severity: "minor", Test: true, Display: Hidden}},
	{TriggerID, Meaning{Name: "Geo-fencing trigger", System: "WEA", Severity: "unknown"}},
	{euInfo, Meaning{Name: "EU-Info", System: "EU-Alert", Severity: "minor", Display: Hidden}},
}

// deviceHazards names 4401 to 4411, and again 4412 to 4422.
var deviceHazards = [...]string{
	"general", "earthquake", "volcano", "water", "fire", "landslide", "wind", "dust", "chemical", "epidemic", "test",
}

type localName struct {
	from, to int
	name     string
}

// regions holds the names that countries give to the same numbers.
var regions = []struct {
	system string
	mccs   []string
	names  []localName
}{
	{"EU-Alert", []string{ // the EU and the EEA
		"202", "204", "206", "208", "214", "216", "219", "222", "226", "230", "231", "232", "238", "240", "242",
		"244", "246", "247", "248", "260", "262", "268", "270", "272", "274", "278", "280", "284", "293", "295",
	}, []localName{
		{4370, 4370, "EU-Alert level 1"},
		{4371, 4372, "EU-Alert level 2"},
		{4373, 4378, "EU-Alert level 3"},
		{4379, 4379, "EU-Amber"},
		{4380, 4380, "EU-Monthly test"},
		{4381, 4381, "EU-Exercise"},
		{4382, 4382, "EU-Reserved"},
		{4396, 4396, "EU-Alert level 4"},
		{4398, 4398, "EU-Test"},
	}},
	{"KPAS", []string{"450"}, []localName{
		{4370, 4370, "Critical disaster alert"},
		{4371, 4371, "Emergency disaster alert"},
		{4372, 4378, "Safety notice"},
		{4379, 4379, "Missing child alert"},
	}},
	{"ETWS", []string{"440", "441"}, []localName{
		{4352, 4352, "Earthquake Early Warning"},
		{4356, 4356, "Disaster and evacuation information"},
	}},
}
