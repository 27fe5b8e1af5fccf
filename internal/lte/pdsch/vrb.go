package pdsch

// SecondGapPRBs is the narrowest carrier that has a second gap.
const SecondGapPRBs = 50

// gap returns N_gap of TS 36.211 Table 6.2.3.2-1, for the bandwidths that a MIB can state.
func gap(prbs int, second bool) int {
	gaps := [2]int{3}
	switch prbs {
	case 15:
		gaps = [2]int{8}
	case 25:
		gaps = [2]int{12}
	case 50:
		gaps = [2]int{27, 9}
	case 75:
		gaps = [2]int{32, 16}
	case 100:
		gaps = [2]int{48, 16}
	}
	if second {
		return gaps[1]
	}
	return gaps[0]
}

// groupSize returns P of TS 36.213 Table 7.1.6.1-1.
func groupSize(prbs int) int {
	switch {
	case prbs <= 10:
		return 1
	case prbs <= 26:
		return 2
	case prbs <= 63:
		return 3
	}
	return 4
}

// DistributedVRBs returns how many distributed virtual resource blocks a carrier has
// with a gap (TS 36.211 6.2.3.2). It is 0 for a second gap that the carrier lacks.
func DistributedVRBs(prbs int, secondGap bool) int {
	g := gap(prbs, secondGap)
	if secondGap && g > 0 {
		return prbs / (2 * g) * 2 * g
	}
	return 2 * min(g, prbs-g)
}

// distribute returns the PRB of a distributed VRB in a slot, 0 or 1 (TS 36.211 6.2.3.2).
// Each unit of VRBs is written into four columns by rows, and read by columns.
func distribute(prbs int, secondGap bool, vrb, slot int) int {
	g, p := gap(prbs, secondGap), groupSize(prbs)
	unit := DistributedVRBs(prbs, false)
	if secondGap {
		unit = 2 * g
	}
	rows := (unit + 4*p - 1) / (4 * p) * p
	nulls, n := 4*rows-unit, vrb%unit
	row, column := n/4, n%4
	if full := unit - nulls; n >= full { // the last rows have nulls in the second and fourth column
		row, column = full/4+(n-full)/2, (n-full)%2*2
	}
	place := (column*rows - column/2*nulls/2 + row + slot*unit/2) % unit
	if place >= unit/2 {
		place += g - unit/2
	}
	return vrb - n + place
}
