package warning

import "slices"

// A policy decides when one channel listens. Each embeds standard, and states
// only how it differs. docs/policies.md describes them.
type policy interface {
	// support says whether the cell sends what the policy needs.
	support(c *channel) support
	// paged starts a round: the UE has camped, or read SIB1 after a page.
	paged()
	// listens says, on a SIB1 that schedules the SIB, whether to start or go on.
	listens(c *channel, t float64) bool
	// afterSegment says what to do once a segment is stored.
	afterSegment(c *channel, h heard) step
	// stopsOnClear is asked on each page that announces no warning.
	stopsOnClear() bool
	// keepsSegments says whether assemblies outlive a loss of the cell.
	keepsSegments() bool
	// assemblesAll says whether ETWS has an assembly for each warning, not just one.
	assemblesAll() bool
}

type support int

const (
	unknown support = iota // nothing has been sent that would tell
	supported
	lacking
)

// supportInSIB1 judges signalling that a cell owes only while it schedules the SIB.
func supportInSIB1(c *channel, signalled bool) support {
	switch {
	case signalled:
		return supported
	case c.entry.Scheduled:
		return lacking
	}
	return unknown
}

type step int

const (
	goOn step = iota
	stop
	checkSIB1 // go on, read SIB1 again, and ask listens
)

type definition struct {
	name   string
	needs  string // from the network
	create func() policy
}

var definitions = []definition{
	{"monitor", "", func() policy { return monitor{} }},
	{"standard", "", func() policy { return standard{} }},
	{"stop-on-clear", "a clearing Short Message", func() policy { return new(stopOnClear) }},
	{"carousel", "", func() policy { return carousel{} }},
	{"end-flag", "an end flag in SIB8", func() policy { return new(endFlag) }},
	{"sib1-list", "a list of the active warnings in SIB1", func() policy { return sib1List{} }},
	{"sib1-current", "the current warnings' names in SIB1", func() policy { return sib1Current{} }},
	{"value-tag", "a valueTag for SIB6, SIB7 and SIB8", func() policy { return new(valueTag) }},
	{"value-tag-long", "long value tags in SIB1", func() policy { return new(valueTagLong) }},
}

// Policies returns the names of the reception policies. Only "standard" is in
// TS 38.331; "monitor" hears everything, and the others are proposals.
func Policies() []string {
	names := make([]string, len(definitions))
	for i, d := range definitions {
		names[i] = d.name
	}
	return names
}

// definitionOf is for a name that has been validated.
func definitionOf(name string) definition {
	return definitions[slices.IndexFunc(definitions, func(d definition) bool { return d.name == name })]
}
