package bounded

import (
	"slices"
	"testing"
)

func TestTableIsAMap(t *testing.T) {
	table := NewTable[string, int](4)
	for i, key := range []string{"a", "b", "c", "d", "a"} {
		if table.Put(key, i) {
			t.Errorf("%s pushed something out", key)
		}
	}
	table.Delete("b")
	table.DeleteFunc(func(value int) bool { return value == 2 })
	if got := slices.Sorted(table.Values()); !slices.Equal(got, []int{3, 4}) {
		t.Errorf("it holds %v", got)
	}
	if value, found := table.Get("a"); value != 4 || !found {
		t.Errorf("a is %d, %v", value, found)
	}
}

// Under strict age, a flood of the table's size would push out every entry.
func TestAFloodLeavesSomeEntries(t *testing.T) {
	const size = 1000
	table := NewTable[int, int](size)
	for key := range 2 * size {
		table.Put(key, key)
	}
	table.DeleteFunc(func(key int) bool { return key >= size })
	if left := table.Len(); left < size/10 || left > size/2 {
		t.Errorf("%d of the first %d are left", left, size)
	}
}

func TestQuota(t *testing.T) {
	var quota Quota
	var got []bool
	for _, at := range []float64{100, 110, 159, 160} {
		got = append(got, quota.Take(at, 2))
	}
	if !slices.Equal(got, []bool{true, true, false, true}) {
		t.Errorf("granted %v", got)
	}
}
