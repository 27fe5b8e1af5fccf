package cbs

import (
	"cmp"
	"fmt"
	"slices"
)

// Display says what a phone with factory settings does with an identifier.
type Display int

// The values follow Android.
const (
	Ignored Display = iota // no phone listens to it
	Hidden                 // shown once the user switches it on
	Shown
)

// Meaning is what a message identifier stands for.
type Meaning struct {
	Name               string
	System             string // "ETWS", "WEA", "EU-Alert", "KPAS" or ""
	Severity           string // "extreme", "severe", "moderate", "minor" or "unknown"
	Urgency, Certainty string // as in CAP, in lower case; "" if the identifier does not say
	Test               bool
	Exercise           bool // a test in which people take part
	Display            Display
	Country            string // whose phones Display is of, or ""
	// Filtered says that a phone shows a text with a language only if that is its own. Where
	// there is a SecondLanguage it shows only that one, and only if its user has asked for it.
	Filtered       bool
	SecondLanguage string
}

// IsETWS reports whether id belongs in SIB6 and SIB7.
func IsETWS(id int) bool { return id >= 4352 && id <= 4359 || id >= 4412 && id <= 4422 }

// IsCMAS reports whether id belongs in SIB8.
func IsCMAS(id int) bool { return id >= 4370 && id <= 4411 || id == euInfo }

// MainLanguageID returns the identifier that id repeats in an additional language, or else id.
func MainLanguageID(id int) int {
	switch {
	case id >= 4383 && id <= 4395:
		return id - 13
	case id == 4397 || id == 4399:
		return id - 1
	}
	return id
}

// Describe returns the meaning of id in a network: an MCC, a PLMN such as "262-01", or "" if that is not known.
func Describe(id int, network string) Meaning {
	c, main := countryOf(network), MainLanguageID(id)
	local, own := c.use(id)
	if !own {
		local, _ = c.use(main)
	}
	meaning := commonMeaning(local.as)
	if local.as != main {
		meaning.Urgency, meaning.Certainty = "", "" // the number no longer says them
	}
	if c.system != "" && meaning.System == "WEA" && id != TriggerID {
		meaning.System = c.system
	}
	if i := slices.IndexFunc(euNames, func(u use) bool { return listed(u.ids, local.as) }); i >= 0 && c.system == euAlert {
		meaning.Name = euNames[i].name
	}
	meaning.Name, meaning.Severity = cmp.Or(local.name, meaning.Name), cmp.Or(local.severity, meaning.Severity)
	if main != id && !own {
		meaning.Name += " (additional language)"
	}
	meaning.Display, meaning.Country = c.display(id), c.name
	if meaning.Filtered = listed(c.filters, id); meaning.Filtered {
		meaning.SecondLanguage = c.secondLanguage
	}
	return meaning
}

func commonMeaning(id int) Meaning {
	switch {
	case id >= 4371 && id <= 4378:
		return gradedAlert(id - 4371)
	case id >= 4357 && id <= 4359:
		return Meaning{Name: "ETWS warning of a spare type", System: "ETWS", Severity: "unknown"}
	case id >= 4401 && id <= 4422:
		hazard := deviceHazards[(id-4401)%len(deviceHazards)]
		meaning := Meaning{Name: "Warning for devices: " + hazard, Severity: "unknown", Test: hazard == "test"}
		if IsETWS(id) {
			meaning.System = "ETWS"
		}
		return meaning
	}
	if i := slices.IndexFunc(identifiers, func(row identifier) bool { return row.id == id }); i >= 0 {
		return identifiers[i].Meaning
	}
	return Meaning{Name: fmt.Sprintf("Cell broadcast %d", id), Severity: "unknown"}
}

// gradedAlert reads the three bits by which 4371 to 4378 count. The standard grades
// 4373 and 4374 as extreme, but phones class them as severe, and the severity follows the name.
func gradedAlert(grade int) Meaning {
	meaning := Meaning{
		Name: "Severe alert", System: "WEA", Severity: "severe",
		Urgency:   [2]string{"immediate", "expected"}[grade>>1&1],
		Certainty: [2]string{"observed", "likely"}[grade&1],
	}
	if grade < 2 {
		meaning.Name, meaning.Severity = "Extreme alert", "extreme"
	}
	return meaning
}

// WarningType names the type in SIB6's two octets (TS 23.041 9.3.24).
func WarningType(octets uint16) string {
	types := [...]string{"earthquake", "tsunami", "earthquake-and-tsunami", "test", "other"}
	return types[min(int(octets>>9), len(types)-1)]
}
