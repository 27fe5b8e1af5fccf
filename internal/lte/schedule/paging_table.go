package schedule

// pagingSubframes is the subframe patterns of TS 36.304 7.2: the subframe of
// each paging occasion i_s, in a paging frame that has ns of them.
func pagingSubframes(tdd bool, ns int) []int {
	patterns := [...][]int{{9}, {4, 9}, {0, 4, 5, 9}}
	if tdd {
		patterns = [...][]int{{0}, {0, 5}, {0, 1, 5, 6}}
	}
	return patterns[ns/2]
}
