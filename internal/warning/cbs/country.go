package cbs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A country says what phones there make of each identifier. Its lists of
// identifiers are written as "4370-4372 919".
type country struct {
	code, name string // ISO 3166-1, and English; an operator's row has neither
	networks   string // MCCs, or for an operator's row PLMNs
	system     string // "" keeps the standard's

	shows, hides string // with factory settings; phones drop what is in neither
	// filters lists the identifiers that a phone shows only in its own language
	// or, if there is a secondLanguage, only in that one and only when asked to.
	filters, secondLanguage string
	optIn                   bool // all but the national alert are off until the user switches them on
	uses                    []use
}

// A use is a meaning that a country gives to identifiers, in place of the standard's.
type use struct {
	ids            string
	as             int    // the standard identifier whose meaning they take
	name, severity string // "" keeps that meaning's
}

// ParseCountry returns the mobile country code for two letters of ISO 3166, or
// for an MCC or a PLMN, which it returns as it is. "" stays "".
func ParseCountry(text string) (string, error) {
	for _, c := range countries {
		if text != "" && (strings.EqualFold(text, c.code) || strings.EqualFold(text, c.name)) {
			return c.networks[:3], nil
		}
	}
	digits := func(s string, least int) bool {
		return len(s) >= least && len(s) <= 3 && strings.Trim(s, "0123456789") == ""
	}
	if mcc, mnc, hasMNC := strings.Cut(text, "-"); text == "" || digits(mcc, 3) && (!hasMNC || digits(mnc, 2)) {
		return text, nil
	}
	var codes []string
	for _, c := range countries {
		if c.code != "" {
			codes = append(codes, c.code)
		}
	}
	slices.Sort(codes)
	return "", fmt.Errorf("no rules are known for the country %.40q: give a mobile country code, such as 262, or one of %s", text, strings.Join(codes, " "))
}

// countryOf returns the rules for an MCC or a PLMN, with its operator's additions.
func countryOf(network string) country {
	if network == "" {
		return anywhere
	}
	mcc, _, _ := strings.Cut(network, "-")
	c := unconfigured
	if i := slices.IndexFunc(countries, func(c country) bool { return strings.Contains(c.networks, mcc) }); i >= 0 && len(mcc) == 3 {
		c = countries[i]
	}
	if c.name == "" {
		c.name = "country " + mcc
	}
	if c.shows == "" {
		c.shows, c.hides = unconfigured.shows, unconfigured.hides
	}
	for _, operator := range operators {
		if slices.Contains(strings.Fields(operator.networks), network) {
			c.shows, c.hides = c.shows+" "+operator.shows, c.hides+" "+operator.hides
			c.optIn, c.uses = c.optIn || operator.optIn, slices.Concat(operator.uses, c.uses)
		}
	}
	return c
}

func (c *country) display(id int) Display {
	switch shown := listed(c.shows, id); {
	case shown && (!c.optIn || MainLanguageID(id) == nationalAlert):
		return Shown
	case shown || listed(c.hides, id):
		return Hidden
	}
	return Ignored
}

func (c *country) use(id int) (use, bool) {
	if i := slices.IndexFunc(c.uses, func(u use) bool { return listed(u.ids, id) }); i >= 0 {
		return c.uses[i], true
	}
	return use{as: id}, false
}

func listed(ids string, id int) bool {
	for span := range strings.FieldsSeq(ids) {
		first, last, isRange := strings.Cut(span, "-")
		if !isRange {
			last = first
		}
		from, _ := strconv.Atoi(first)
		to, _ := strconv.Atoi(last)
		if id >= from && id <= to {
			return true
		}
	}
	return false
}
