package cellid

import "testing"

func TestSame(t *testing.T) {
	here, there := Global{"001-01", 1}, Global{"001-01", 2}
	const hz = 780_050_000
	cell := ID{NR, 42, hz, here}
	for name, c := range map[string]struct {
		other ID
		same  bool
	}{
		"before SIB1":                     {ID{NR, 42, hz, Global{}}, true},
		"its frequency corrected":         {ID{NR, 42, hz + 300_000, Global{}}, true},
		"another carrier, before SIB1":    {ID{NR, 42, hz + 7_200_000, Global{}}, false},
		"under a wrongly stated centre":   {ID{NR, 42, hz + 7_200_000, here}, true},
		"its PCI and frequency reused":    {ID{NR, 42, hz, there}, false},
		"another PCI with a lab's NCI":    {ID{NR, 43, hz, here}, false},
		"the other technology beside it":  {ID{LTE, 42, hz, here}, false},
		"another operator's cell numbers": {ID{NR, 42, hz, Global{"001-02", 1}}, false},
	} {
		if cell.Same(c.other) != c.same || c.other.Same(cell) != c.same {
			t.Errorf("%s: Same is not %v", name, c.same)
		}
	}
}
