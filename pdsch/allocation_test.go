package pdsch

import (
	"errors"
	"slices"
	"testing"
)

func mustAllocate(t *testing.T, config Config, grant Grant) Allocation {
	t.Helper()
	a, err := config.Allocate(grant)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestRIVRoundTrip(t *testing.T) {
	for _, size := range []int{14, 15, 24, 96, 275} {
		for riv := range size * (size + 1) / 2 {
			first, count, ok := decodeRIV(riv, size)
			if !ok || first < 0 || count < 1 || first+count > size || EncodeRIV(first, count, size) != riv {
				t.Fatalf("RIV %d of %d: %d, %d, %v", riv, size, first, count, ok)
			}
		}
	}
	if row := ListRow(0, false, 53); row.FirstSymbol != 2 || row.Symbols != 12 || row.SLIV() != 53 {
		t.Errorf("SLIV 53: %+v", row)
	}
}

func TestInterleaving(t *testing.T) {
	all := Grant{Frequency: EncodeRIV(0, 12, 12), Interleaved: true}
	for _, c := range []struct {
		firstCRB, firstRB int
		want              []int
	}{
		{0, 0, []int{0, 1, 6, 7, 2, 3, 8, 9, 4, 5, 10, 11}},
		{3, 0, []int{0, 5, 6, 1, 2, 7, 8, 3, 4, 9, 10, 11}},
		{3, 3, []int{3, 4, 9, 10, 5, 6, 11, 12, 7, 8, 13, 14}},
	} {
		a := mustAllocate(t, Config{Size: 12, TypeAPosition: 2, FirstCRB: c.firstCRB, CoresetFirstRB: c.firstRB}, all)
		if !slices.Equal(a.PRBs(), c.want) {
			t.Errorf("%+v: got %v", c, a.PRBs())
		}
	}
}

func TestDMRSSymbols(t *testing.T) {
	for _, c := range []struct {
		row      TimeRow
		position int
		coreset  SymbolSet
		want     SymbolSet
	}{
		{TimeRow{0, false, 2, 12}, 2, 3, 1<<2 | 1<<7 | 1<<11},
		{TimeRow{0, false, 3, 9}, 3, 3, 1<<3 | 1<<6 | 1<<9},
		{TimeRow{0, false, 2, 7}, 2, 3, 1<<2 | 1<<7},
		{TimeRow{0, false, 1, 6}, 3, 1, 1 << 3},
		{TimeRow{0, false, 3, 11}, 2, 1, 0},
		{TimeRow{0, false, 0, 3}, 3, 0, 0},
		{TimeRow{0, true, 5, 7}, 2, 3, 1<<5 | 1<<9},
		{TimeRow{0, true, 9, 4}, 2, 3, 1 << 9},
		{TimeRow{0, true, 2, 12}, 2, 3, 1<<2 | 1<<7 | 1<<11},
		{TimeRow{0, true, 1, 7}, 2, 3, 1<<2 | 1<<6},
		{TimeRow{0, true, 0, 7}, 2, 3, 1 << 2},
		{TimeRow{1, true, 0, 7}, 2, 3, 1<<0 | 1<<4},
		{TimeRow{0, true, 0, 2}, 2, 3, 0},
		{TimeRow{0, true, 0, 14}, 2, 0, 0},
	} {
		if got := c.row.dmrsSymbols(c.position, c.coreset); got != c.want {
			t.Errorf("%+v: got %014b", c, got)
		}
	}
}

func TestBlockSize(t *testing.T) {
	for _, c := range []struct{ time, rbs, mcs, size, coded int }{
		{0, 8, 5, 640, 1728},
		{0, 1, 0, 24, 216},
		{0, 48, 2, 2024, 10368},
		{8, 24, 9, 576, 864}, // two symbols, with data beside the DM-RS
		{7, 10, 4, 368, 1200},
	} {
		a := mustAllocate(t, Config{Size: 48, TypeAPosition: 2}, Grant{Frequency: EncodeRIV(0, c.rbs, 48), Time: c.time, MCS: c.mcs})
		if a.TBSize != c.size || a.CodedBits() != c.coded {
			t.Errorf("%+v: got %d bits in %d", c, a.TBSize, a.CodedBits())
		}
	}
}

func TestReserveKeepsTheBlockSize(t *testing.T) {
	a := mustAllocate(t, Config{Size: 48, TypeAPosition: 2}, Grant{Frequency: EncodeRIV(10, 8, 48), MCS: 5})
	a.Reserve(16, 37, SymbolRange(8, 4)) // two RBs lose three symbols of data and one of DM-RS
	if a.TBSize != 640 || a.CodedBits() != 1728-2*3*24 || a.HasDMRS(11, 7) || !a.HasDMRS(11, 0) {
		t.Errorf("got %d bits in %d", a.TBSize, a.CodedBits())
	}
}

func FuzzAllocate(f *testing.F) {
	f.Add(48, 2, 0, 0, 100, 0, 5, 0, 53, false, true, uint16(1))
	f.Add(24, 3, 5, 7, 47, 0, 9, 1, 15, true, true, uint16(7))
	f.Add(96, 2, 0, 0, 191, 0, 28, 0, 127, false, false, uint16(0xFFFF))
	f.Fuzz(func(t *testing.T, size, position, firstRB, crb, riv, time, mcs, k0, sliv int, typeB, interleaved bool, coreset uint16) {
		config := Config{Size: size, TypeAPosition: position, CoresetFirstRB: firstRB, FirstCRB: crb}
		if sliv >= 0 {
			config.TimeList = []TimeRow{ListRow(k0, typeB, sliv)}
		}
		a, err := config.Allocate(Grant{Frequency: riv, Time: time, Interleaved: interleaved, MCS: mcs, Coreset: SymbolSet(coreset)})
		if err != nil {
			if !errors.Is(err, ErrInvalid) {
				t.Fatal(err)
			}
			return
		}
		prbs := slices.Compact(slices.Sorted(slices.Values(a.PRBs())))
		if len(prbs) != len(a.PRBs()) || prbs[0] < firstRB || prbs[len(prbs)-1] >= firstRB+size {
			t.Errorf("PRBs %v", a.PRBs())
		}
		if a.DMRSSymbols&^SymbolRange(a.FirstSymbol, a.Symbols) != 0 || a.CodedBits() == 0 || a.TBSize%8 != 0 {
			t.Errorf("%+v", a)
		}
	})
}
