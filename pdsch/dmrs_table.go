package pdsch

// The additional DM-RS symbols by duration l_d, for dmrs-AdditionalPosition pos2,
// which DCI 1_0 implies (TS 38.211 Table 7.4.1.1.2-3, TS 38.214 5.1.6.2).
var (
	additionalDMRSTypeA = [15][]int{8: {7}, 9: {7}, 10: {6, 9}, 11: {6, 9}, 12: {6, 9}, 13: {7, 11}, 14: {7, 11}}
	additionalDMRSTypeB = [14][]int{
		5: {4}, 6: {4}, 7: {4}, 8: {3, 6}, 9: {4, 7}, 10: {4, 7}, 11: {4, 8}, 12: {5, 9}, 13: {5, 9},
	}
)
