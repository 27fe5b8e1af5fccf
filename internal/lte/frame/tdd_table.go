package frame

// assignments is TS 36.211 Table 4.2-2: the subframes of each uplink-downlink configuration.
var assignments = [...]string{
	"DSUUUDSUUU", "DSUUDDSUUD", "DSUDDDSUDD", "DSUUUDDDDD", "DSUUDDDDDD", "DSUDDDDDDD", "DSUUUDSUUD",
}

// anyAssignment is what they have in common. Subframe 6 starts with downlink in each.
const anyAssignment = "DSU??DS???"

// The DwPTS of TS 36.211 Table 4.2-1, in symbols, for each special subframe configuration.
var (
	dwptsNormal   = [...]int{3, 9, 10, 11, 12, 3, 9, 10, 11, 6, 6}
	dwptsExtended = [...]int{3, 8, 9, 10, 3, 8, 9, 5}
)

// phichFactors is TS 36.211 Table 6.9-1, with 0 for an uplink subframe.
var phichFactors = [len(assignments)][SubframesPerFrame]uint8{
	{2, 1, 0, 0, 0, 2, 1, 0, 0, 0},
	{0, 1, 0, 0, 1, 0, 1, 0, 0, 1},
	{0, 0, 0, 1, 0, 0, 0, 0, 1, 0},
	{1, 0, 0, 0, 0, 0, 0, 0, 1, 1},
	{0, 0, 0, 0, 0, 0, 0, 0, 1, 1},
	{0, 0, 0, 0, 0, 0, 0, 0, 1, 0},
	{1, 1, 0, 0, 0, 1, 1, 0, 0, 1},
}
