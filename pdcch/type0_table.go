package pdcch

// afterCoreset stands for a first symbol of 0 for an even SSB index, and of the
// CORESET's length for an odd one.
const afterCoreset = -1

// type0Table is TS 38.213 Table 13-11: O, twice M, and the first symbol.
var type0Table = [16]struct{ offsetMs, halfSlotsPerSSB, firstSymbol int }{
	{0, 2, 0}, {0, 1, afterCoreset}, {2, 2, 0}, {2, 1, afterCoreset},
	{5, 2, 0}, {5, 1, afterCoreset}, {7, 2, 0}, {7, 1, afterCoreset},
	{0, 4, 0}, {5, 4, 0}, {0, 2, 1}, {0, 2, 2},
	{2, 2, 1}, {2, 2, 2}, {5, 2, 1}, {5, 2, 2},
}
