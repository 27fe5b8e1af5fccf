package pdsch

// defaultTableA is TS 38.214 Table 5.1.2.1.1-2: the mapping type, then S and L
// for dmrs-TypeA-Position 2 and for 3. K0 is 0 throughout.
var defaultTableA = [16]struct {
	typeB bool
	spans [2][2]int
}{
	{false, [2][2]int{{2, 12}, {3, 11}}},
	{false, [2][2]int{{2, 10}, {3, 9}}},
	{false, [2][2]int{{2, 9}, {3, 8}}},
	{false, [2][2]int{{2, 7}, {3, 6}}},
	{false, [2][2]int{{2, 5}, {3, 4}}},
	{true, [2][2]int{{9, 4}, {10, 4}}},
	{true, [2][2]int{{4, 4}, {6, 4}}},
	{true, [2][2]int{{5, 7}, {5, 7}}},
	{true, [2][2]int{{5, 2}, {5, 2}}},
	{true, [2][2]int{{9, 2}, {9, 2}}},
	{true, [2][2]int{{12, 2}, {12, 2}}},
	{false, [2][2]int{{1, 13}, {1, 13}}},
	{false, [2][2]int{{1, 6}, {1, 6}}},
	{false, [2][2]int{{2, 4}, {2, 4}}},
	{true, [2][2]int{{4, 7}, {4, 7}}},
	{true, [2][2]int{{8, 4}, {8, 4}}},
}
