package cbs

const nationalAlert, euInfo = 4370, 6400

type identifier struct {
	id int
	Meaning
}

// identifiers is TS 23.041 9.4.1.2.2, less the ranges that follow a rule.
var identifiers = []identifier{
	{4352, Meaning{Name: "Earthquake warning", System: "ETWS", Severity: "extreme"}},
	{4353, Meaning{Name: "Tsunami warning", System: "ETWS", Severity: "extreme"}},
	{4354, Meaning{Name: "Earthquake and tsunami warning", System: "ETWS", Severity: "extreme"}},
	{4355, Meaning{Name: "ETWS test", System: "ETWS", Severity: "minor", Test: true}},
	{4356, Meaning{Name: "Other emergency", System: "ETWS", Severity: "severe"}},
	{4370, Meaning{Name: "National alert", System: "WEA", Severity: "extreme"}},
	{4379, Meaning{Name: "Child abduction (AMBER) alert", System: "WEA", Severity: "moderate"}},
	{4380, Meaning{Name: "Required monthly test", System: "WEA", Severity: "minor", Test: true}},
	{4381, Meaning{Name: "Exercise", System: "WEA", Severity: "minor", Test: true, Exercise: true}},
	{4382, Meaning{Name: "Operator's message", System: "WEA", Severity: "unknown"}},
	{4396, Meaning{Name: "Public safety message", System: "WEA", Severity: "moderate"}},
	{4398, Meaning{Name: "State or local test", System: "WEA", Severity: "minor", Test: true}},
	{TriggerID, Meaning{Name: "Geo-fencing trigger", System: "WEA", Severity: "unknown"}},
	{euInfo, Meaning{Name: "EU-Info", System: "EU-Alert", Severity: "minor"}},
}

// deviceHazards names 4401 to 4411, and again 4412 to 4422.
var deviceHazards = [...]string{
	"general", "earthquake", "volcano", "water", "fire", "landslide", "wind", "dust", "chemical", "epidemic", "test",
}

// euNames holds what EU-Alert calls the same numbers.
var euNames = []use{
	{ids: "4370", name: "EU-Alert level 1"},
	{ids: "4371-4372", name: "EU-Alert level 2"},
	{ids: "4373-4378", name: "EU-Alert level 3"},
	{ids: "4379", name: "EU-Amber"},
	{ids: "4380", name: "EU-Monthly test"},
	{ids: "4381", name: "EU-Exercise"},
	{ids: "4382", name: "EU-Reserved"},
	{ids: "4396", name: "EU-Alert level 4"},
	{ids: "4398", name: "EU-Test"},
}
