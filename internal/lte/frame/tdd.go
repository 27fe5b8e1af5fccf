package frame

// Kind is what a subframe is used for.
type Kind byte

// The kinds of subframe. A special one starts with downlink symbols, the DwPTS, and ends with uplink.
const (
	Downlink Kind = 'D'
	Special  Kind = 'S'
	Uplink   Kind = 'U'
	// Unknown is a subframe of a TDD cell that may be downlink or uplink, until SIB1 tells.
	Unknown Kind = '?'
)

// TDDConfig is SIB1's tdd-Config. Its zero value stands for one that is not yet known.
type TDDConfig struct {
	Known      bool
	Assignment int // the uplink-downlink configuration, 0 to 6
	Special    int // the special subframe configuration, 0 to 10 (0 to 7 with the extended prefix)
}

func (t TDDConfig) usable() bool {
	return t.Known && t.Assignment >= 0 && t.Assignment < len(assignments)
}

// Kind returns the use of a subframe, 0 to 9. In an FDD cell each is Downlink.
func (c Config) Kind(t TDDConfig, subframe int) Kind {
	switch {
	case !c.TDD:
		return Downlink
	case !t.usable():
		return Kind(anyAssignment[subframe])
	}
	return Kind(assignments[t.Assignment][subframe])
}

// DownlinkSymbols returns how many symbols at the start of a subframe are sure to be downlink.
func (c Config) DownlinkSymbols(t TDDConfig, subframe int) int {
	switch c.Kind(t, subframe) {
	case Downlink:
		return c.Symbols()
	case Special:
		lengths := dwptsNormal[:]
		if c.ExtendedPrefix {
			lengths = dwptsExtended[:]
		}
		if t.Known && t.Special >= 0 && t.Special < len(lengths) {
			return lengths[t.Special]
		}
		return ShortestDwPTS
	}
	return 0
}

// ShortestDwPTS is the fewest downlink symbols of a special subframe. One so short has no PDSCH (TS 36.213 7.1.7).
const ShortestDwPTS = 3

// PHICHFactor returns m_i, by which the number of PHICH groups is multiplied in a
// subframe. It is false while that depends on a TDD configuration that is not known.
func (c Config) PHICHFactor(t TDDConfig, subframe int) (factor int, ok bool) {
	switch {
	case !c.TDD:
		return 1, true
	case !t.usable():
		return 0, false
	}
	return int(phichFactors[t.Assignment][subframe]), true
}
