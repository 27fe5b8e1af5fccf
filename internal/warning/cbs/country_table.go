package cbs

// What phones show, hide and drop is as Android's cell broadcast receiver was
// configured in March 2025 (res/values-mccNNN/config.xml). Makers and operators
// may override it. The names and severities are ours.

const (
	etws       = " 4352-4354 4356"
	etwsTest   = " 4355"
	alerts     = " 4370-4379 4383-4392"
	tests      = " 4380-4382 4393-4395"
	additional = "4383-4395 4397 4399"
	euAlert    = "EU-Alert"
)

var (
	// anywhere is for a cell whose country is not known: all that the standard assigns.
	anywhere = country{shows: alerts + etws + " 4396-4397", hides: tests + etwsTest + " 4398-4399 6400"}
	// unconfigured is for a country that has no rules of its own.
	unconfigured = country{shows: alerts + etws, hides: tests + etwsTest}
)

// A row with no list of what is shown has that of unconfigured.
var countries = []country{
	{name: "the test network", networks: "001", shows: alerts + etws + " 0 4396-4397", hides: tests + etwsTest + " 4398-4399",
		filters: additional, secondLanguage: "es"},

	// The EU and the EEA.
	{code: "AT", name: "Austria", networks: "232", system: euAlert, filters: additional,
		shows: "919 4370 4372 4378-4379 4383 4385 4391-4392 4396-4397", hides: "4380-4381 4393-4394 4398-4399",
		uses: []use{{ids: "919", as: 4370}}},
	{code: "BE", name: "Belgium", networks: "206", system: euAlert},
	{code: "BG", name: "Bulgaria", networks: "284", system: euAlert, shows: alerts, hides: tests + " 4398-4399",
		uses: []use{{"4373-4378", 4396, "BG-Alert information", ""}}},
	{code: "CY", name: "Cyprus", networks: "280", system: euAlert},
	{code: "CZ", name: "Czechia", networks: "230", system: euAlert},
	{code: "DE", name: "Germany", networks: "262", system: euAlert, filters: additional,
		shows: "4370 4372 4378 4383 4385 4391 4396-4397", hides: tests + etwsTest + " 4398-4399"},
	{code: "DK", name: "Denmark", networks: "238", system: euAlert, filters: additional,
		shows: "4370-4374 4383-4387", hides: tests + " 4375-4378 4388-4391",
		uses: []use{{ids: "4373-4374", as: 4371}, {ids: "4382", as: 4380}}},
	{code: "EE", name: "Estonia", networks: "248", system: euAlert},
	{code: "ES", name: "Spain", networks: "214", system: euAlert, filters: additional,
		shows: "4370 4383" + etws, hides: "4371-4372 4380 4384-4385 4393" + etwsTest,
		uses: []use{{"4371-4372", 4371, "ES-Alert pre-alert", "severe"}}},
	{code: "FI", name: "Finland", networks: "244", system: euAlert},
	{code: "FR", name: "France", networks: "208 308 340 543 546 547 647 742", system: euAlert, filters: additional,
		shows: "4370-4371 4375 4379 4381 4383-4384 4388 4392 4394 4396-4397", hides: "4380 4393"},
	{code: "GR", name: "Greece", networks: "202", system: euAlert, shows: "4370-4371 4375 4379" + etws, hides: "4381"},
	{code: "HR", name: "Croatia", networks: "219", system: euAlert,
		shows: "4370-4371 4373 4379 4383-4384 4386 4392 4396-4397", hides: tests + " 4398-4399 6400"},
	{code: "HU", name: "Hungary", networks: "216", system: euAlert},
	{code: "IE", name: "Ireland", networks: "272", system: euAlert},
	{code: "IS", name: "Iceland", networks: "274", system: euAlert},
	{code: "IT", name: "Italy", networks: "222", system: euAlert, filters: "4383-4394",
		shows: "4370-4371 4375 4379 4383-4384 4388 4392" + etws, hides: "4381-4382 4394-4395" + etwsTest,
		uses: []use{{ids: "4375 4379", as: 4371}}},
	{code: "LI", name: "Liechtenstein", networks: "295", system: euAlert},
	{code: "LT", name: "Lithuania", networks: "246", system: euAlert},
	{code: "LU", name: "Luxembourg", networks: "270", system: euAlert, filters: additional,
		shows: "4370-4371 4375 4379 4383-4384 4388 4392 4396-4397", hides: "4380-4381 4393-4394"},
	{code: "LV", name: "Latvia", networks: "247", system: euAlert},
	{code: "MT", name: "Malta", networks: "278", system: euAlert},
	{code: "NL", name: "the Netherlands", networks: "204", system: euAlert, shows: "4370-4379 4383 4386-4392" + etws, hides: tests + etwsTest},
	{code: "NO", name: "Norway", networks: "242", system: euAlert, filters: "4370-4381",
		shows: "4370-4371 4375-4376 4383-4384 4388-4389", hides: "4380-4381 4393-4394"},
	{code: "PL", name: "Poland", networks: "260", system: euAlert},
	{code: "PT", name: "Portugal", networks: "268", system: euAlert},
	{code: "RO", name: "Romania", networks: "226", system: euAlert, shows: "4370-4371 4375 4379" + etws, hides: "4381" + etwsTest},
	{code: "SE", name: "Sweden", networks: "240", system: euAlert},
	{code: "SI", name: "Slovenia", networks: "293", system: euAlert},
	{code: "SK", name: "Slovakia", networks: "231", system: euAlert},

	// The rest of Europe.
	{code: "AZ", name: "Azerbaijan", networks: "400", shows: "4370-4378 4383-4391" + etws, hides: tests + etwsTest + " 4379 4392"},
	{code: "GB", name: "the United Kingdom", networks: "234", shows: "4370-4378 4383-4391", hides: "4380-4381 4393-4394"},
	{code: "RU", name: "Russia", networks: "250", optIn: true},
	{code: "TR", name: "Türkiye", networks: "286", filters: additional,
		uses: []use{{ids: "4373-4378", as: 4371}, {"4380-4382", 4380, "Test alert", ""}}},
	{code: "UA", name: "Ukraine", networks: "255", filters: "4383-4384", shows: "4370-4371 4373-4379 4383-4384 4386-4392" + etws, hides: tests + etwsTest},

	// The Americas.
	{code: "AR", name: "Argentina", networks: "722"},
	{code: "BR", name: "Brazil", networks: "724", shows: "4371-4378 4384-4391", hides: "4381-4382 4394-4395",
		uses: []use{{"4382", 4381, "Technical exercise", ""}}},
	{code: "BS", name: "the Bahamas", networks: "364", shows: "4370-4380", uses: []use{{ids: "4373-4378", as: 4371}}},
	{code: "CA", name: "Canada", networks: "302", shows: alerts + etws + " 4396-4399", hides: tests + etwsTest},
	{code: "CL", name: "Chile", networks: "730", shows: "919 921 4370-4379 4383" + etws, hides: "519 4380-4382" + etwsTest,
		uses: []use{{ids: "919", as: 4370}, {"921 4383", 4396, "Emergency alert", "severe"}, {"519", 4380, "Test alert", ""}}},
	{code: "CO", name: "Colombia", networks: "732", shows: "919 4370-4379 4384-4392" + etws, hides: tests + etwsTest,
		uses: []use{{ids: "919", as: 4370}}},
	{code: "EC", name: "Ecuador", networks: "740", shows: "4370 4380-4381 6400" + etws, hides: etwsTest,
		uses: []use{{"4370", 4370, "Local emergency alert", ""}, {"6400", 4396, "Information", "minor"}}},
	{code: "MX", name: "Mexico", networks: "334", shows: "919 4370-4379 4381 4383-4391 4396-4399 6400", hides: "519 4380",
		uses: []use{{ids: "919", as: 4370}, {"519", 4380, "Test alert", ""}, {"6400", 4396, "Information", "minor"},
			{"4396-4399", 4396, "Alert of a reserved kind", "unknown"}}},
	{code: "PE", name: "Peru", networks: "716", shows: "4370 4380-4383 4396-4399" + etws,
		uses: []use{{"4382", 4396, "Information", "minor"}, {"4396-4399", 4396, "Emergency alert", "severe"}}},
	{code: "US", name: "the United States", networks: "310 311 312 313 314 315 316 330", filters: additional, secondLanguage: "es",
		shows: alerts + etws + " 4396-4397", hides: tests + etwsTest + " 4398-4399"},
	{code: "VE", name: "Venezuela", networks: "734"},

	// Asia, Oceania and Africa.
	{code: "AE", name: "the United Arab Emirates", networks: "424", shows: alerts + etws + " 4381 4394 4396-4397", hides: "4380 4393 4398-4399" + etwsTest,
		uses: []use{{"4379", 4396, "Warning", ""}}},
	{code: "CN", name: "China", networks: "460"},
	{code: "HK", name: "Hong Kong", networks: "454", shows: "4370-4378 4383-4391" + etws, hides: "4380 4393" + etwsTest,
		uses: []use{{"4371-4378", 4396, "Emergency alert", "severe"}}},
	{code: "IL", name: "Israel", networks: "425", filters: additional + " 919-922",
		shows: "919-922 4370-4378 4383-4391" + etws, hides: "4379-4381 4392-4394",
		uses: []use{{"4370", 4370, "Extreme alert", ""}, {"919-922 4371-4372", 4396, "Warning", "severe"},
			{"4373-4378", 4396, "Information", "minor"}, {"4379", 4379, "Appeal to the public", ""}}},
	{code: "IN", name: "India", networks: "404 405 406", uses: []use{{ids: "4371-4372", as: 4375}}},
	{code: "JP", name: "Japan", networks: "440 441", uses: []use{
		{"4352", 4352, "Earthquake Early Warning", ""}, {"4356", 4356, "Disaster and evacuation information", ""}}},
	{code: "KR", name: "South Korea", networks: "450", system: "KPAS", filters: additional, shows: "4370-4379 4383-4385 4392" + etws,
		uses: []use{{"4370", 4370, "Critical disaster alert", ""}, {"4371", 4396, "Emergency disaster alert", "severe"},
			{"4372-4378", 4396, "Safety notice", "minor"}, {"4379", 4379, "Missing child alert", ""}}},
	{code: "NZ", name: "New Zealand", networks: "530", shows: "4370-4378 4384-4391" + etws, hides: tests + etwsTest},
	{code: "OM", name: "Oman", networks: "422", shows: "4370-4371 4381" + etws, uses: []use{{"4371", 4396, "Warning", "severe"}}},
	{code: "QA", name: "Qatar", networks: "427", shows: alerts + etws + " 4396-4399", hides: tests + etwsTest,
		uses: []use{{"4379", 4396, "Warning", ""}}},
	{code: "SA", name: "Saudi Arabia", networks: "420", shows: alerts + " 4381 4394", hides: "4380 4382 4393 4395" + etwsTest,
		uses: []use{{"4379", 4396, "Warning", ""}}},
	{code: "TW", name: "Taiwan", networks: "466", shows: alerts + etws + " 911 919", hides: "4380 4393" + etwsTest,
		uses: []use{{"911 919", 4396, "Alert message", ""}, {"4371-4379", 4396, "Emergency alert", "severe"}}},
	{code: "ZA", name: "South Africa", networks: "655"},
}

// operators holds what some add to their country's rules.
var operators = []country{
	{networks: "216-30 230-01 231-02 260-02 294-01 297-02", optIn: true},
	{networks: "334-03 334-030 722-07 732-123 734-04 740-00", hides: "50", uses: []use{{ids: "50", as: 4382}}},
	{networks: "440-10", shows: "40961-40962 40964-41983", hides: "41984-42239",
		uses: []use{{ids: "40961-41983", as: 4356}, {ids: "41984-42239", as: 4355}}},
	{networks: "440-11", shows: "43015", uses: []use{{ids: "43015", as: 4382}}},
}
