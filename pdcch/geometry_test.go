package pdcch

import (
	"errors"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/phy"
)

func mustZero(t *testing.T, table Table, index, kSSB int, pci phy.PCI) Zero {
	t.Helper()
	z, err := Coreset0(table, index, kSSB, pci)
	if err != nil {
		t.Fatal(err)
	}
	return z
}

// The centres are those that OCUDU and OpenAirInterface gave their cells.
func TestCoreset0OfRecordedCells(t *testing.T) {
	for _, c := range []struct {
		scs             phy.SCS
		index, kSSB     int
		ssbHz, centreHz float64
		rbs, symbols    int
	}{
		{phy.SCS15, 2, 0, 2152950000, 2152590000, 24, 2},
		{phy.SCS15, 6, 6, 1842050000, 1842320000, 48, 1},
		{phy.SCS30, 12, 12, 3610560000, 3609660000, 48, 1},
		{phy.SCS30, 0, 0, 3483840000, 3484560000, 24, 2},
		{phy.SCS30, 11, 8, 3590400000, 3590280000, 48, 1},
	} {
		tables := Coreset0Tables(c.scs, c.scs, c.ssbHz)
		z := mustZero(t, tables[0], c.index, c.kSSB, 1)
		centre := c.ssbHz + z.OffsetHz + 6*float64(z.Size())*z.SCS.Hz()
		if len(tables) != 1 || centre != c.centreHz || z.Size() != c.rbs || z.Symbols != c.symbols {
			t.Errorf("%+v: got tables %v, centre %.0f, %+v", c, tables, centre, z)
		}
	}
}

func TestCoreset0WithMixedNumerologies(t *testing.T) {
	z := mustZero(t, table1530, 0, 23, 0)
	if z.OffsetHz != -(5*360e3+23*15e3+120*15e3) || z.SSBFirstRB != 5 || z.SSBEndRB != 16 {
		t.Errorf("15 kHz SSB: %+v", z)
	}
	if crb, err := z.FirstCRB(24); crb != 7 || err != nil {
		t.Errorf("first CRB %d, %v; want 7", crb, err)
	}
	if _, err := z.FirstCRB(8); err == nil {
		t.Error("CORESET#0 below point A was accepted")
	}
	z = mustZero(t, table3015, 1, 0, 0)
	if z.OffsetHz != -(6*180e3+120*30e3) || z.SSBEndRB != 46 {
		t.Errorf("30 kHz SSB: %+v", z)
	}
}

func TestTableByFrequency(t *testing.T) {
	for _, c := range []struct {
		ssb, common phy.SCS
		hz          float64
		want        []Table
	}{
		{30, 30, 4800e6, []Table{tableWide3030}},
		{30, 15, 4800e6, []Table{tableWide3015}},
		{30, 30, 6500e6, []Table{tableShared30, tableWide3030}},
		{30, 30, 0, []Table{table3030, tableWide3030, tableShared30}},
		{15, 15, 920.73e6, []Table{tableNarrow, table1515}},
		{15, 30, 2152.95e6, []Table{table1530}},
		{15, 60, 2152.95e6, nil},
	} {
		if got := Coreset0Tables(c.ssb, c.common, c.hz); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func checkCCEsTile(t *testing.T, c *Coreset) {
	t.Helper()
	if got := c.AppendRBs(nil, Candidate{Level: c.CCEs()}); !slices.Equal(got, c.RBs) {
		t.Errorf("the CCEs of %+v cover %v", c, got)
	}
}

func TestEveryRowHoldsItsSSB(t *testing.T) {
	for _, table := range coreset0Tables {
		for index := range table.rows {
			z := mustZero(t, table.name, index, 0, 1007)
			checkCCEsTile(t, &z.Coreset)
			if z.SSBEndRB > z.Size() {
				t.Errorf("%s row %d: the SSB ends at RB %d of %d", table.name, index, z.SSBEndRB, z.Size())
			}
		}
		if _, err := Coreset0(table.name, len(table.rows), 0, 0); err == nil {
			t.Errorf("%s: a reserved row was accepted", table.name)
		}
	}
	if _, err := Coreset0(table1515, 0, 24, 0); !errors.Is(err, ErrNoCoreset0) {
		t.Errorf("k_SSB 24: %v", err)
	}
}

func TestCandidates(t *testing.T) {
	z := mustZero(t, table1515, 6, 0, 1) // 8 CCEs: f(x) = 1, 5, 2, 6, ...
	if got, want := z.Candidates(Type0Candidates()), []Candidate{{4, 0}, {4, 4}, {8, 0}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got, want := z.AppendRBs(nil, Candidate{2, 0}), []int{6, 7, 8, 9, 10, 11, 30, 31, 32, 33, 34, 35}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := z.AppendRBs(nil, Candidate{4, 8}); got != nil {
		t.Errorf("a candidate past the end has RBs %v", got)
	}
	z = mustZero(t, table1515, 10, 0, 1) // 24 CCEs
	want := []Candidate{{4, 0}, {4, 4}, {4, 12}, {4, 16}, {8, 0}, {8, 8}, {16, 0}}
	if got := z.Candidates(Type0Candidates()); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestType0Occasions(t *testing.T) {
	for _, c := range []struct {
		table      Table
		index, ssb int
		want       [2]Occasion
	}{
		{table1515, 0, 3, [2]Occasion{{3, 0}, {4, 0}}},
		{table1515, 9, 7, [2]Occasion{{19, 0}, {0, 0}}},
		{table3030, 7, 5, [2]Occasion{{16, 2}, {17, 2}}},
		{table3030, 13, 1, [2]Occasion{{5, 2}, {6, 2}}},
	} {
		z := mustZero(t, c.table, 0, 0, 0)
		if got, err := z.Type0Occasions(c.index, c.ssb); got != c.want || err != nil {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
}

func TestSearchSpace(t *testing.T) {
	s := SearchSpace{PeriodSlots: 5, OffsetSlots: 4, DurationSlots: 2}
	for slot, want := range []bool{true, false, false, false, true, true} {
		if s.Monitored(slot) != want {
			t.Errorf("slot %d: want %v", slot, want)
		}
	}
	if (SearchSpace{}).Monitored(0) {
		t.Error("an empty search space was accepted")
	}
}

func TestCommonCoresetKeepsToTheGridOfSix(t *testing.T) {
	z := mustZero(t, table1515, 6, 0, 0)
	c, err := z.Common(CommonConfig{FrequencyResources: 0b101 << 42, Symbols: 2, BWPFirstCRB: 1, Coreset0FirstCRB: 4})
	if err != nil || !slices.Equal(c.RBs, []int{2, 3, 4, 5, 6, 7, 14, 15, 16, 17, 18, 19}) || c.DMRSIndex(2) != 18 {
		t.Errorf("got %+v, %v", c, err)
	}
}

func FuzzCommonCoreset(f *testing.F) {
	f.Add(uint64(0xFF)<<37, 2, 2, 3, 274, 0, 0)
	f.Add(uint64(0xF)<<40, 3, 3, 6, 1007, 5, 1)
	f.Add(uint64(1), 0, 0, -1, -1, -1, 1<<30)
	f.Fuzz(func(t *testing.T, resources uint64, symbols, bundle, rows, shift, bwp, crb int) {
		z := mustZero(t, table1515, 12, 0, 0)
		c, err := z.Common(CommonConfig{resources, symbols, bundle, rows, shift, 0, false, bwp, crb})
		if err == nil {
			checkCCEsTile(t, &c)
		}
	})
}

func TestDCILayout(t *testing.T) {
	for rbs, want := range map[int]int{24: 37, 48: 39, 96: 41} {
		if got := dciSize(rbs); got != want {
			t.Errorf("%d RBs: %d bits, want %d", rbs, got, want)
		}
	}
	for want, d := range map[uint64]DCI{
		0b100000001_0011_1_00101_10_1_000000000000000:  {RNTI: SIRNTI, Frequency: 257, Time: 3, Interleaved: true, MCS: 5, RV: 2, OtherSI: true},
		0b10_01000000_000000011_0001_0_00010_01_000000: {RNTI: PRNTI, Indicator: 2, ShortMessage: 0x40, Frequency: 3, Time: 1, MCS: 2, TBScaling: 1},
	} {
		if got := d.pack(24); got != want || d.HasShortMessage() != (d.RNTI == PRNTI) {
			t.Errorf("%+v: got %037b", d, got)
		}
	}
}

func FuzzDCI(f *testing.F) {
	f.Add(uint64(0x123456789AB), true, 48)
	f.Add(^uint64(0), false, -1)
	f.Fuzz(func(t *testing.T, payload uint64, paging bool, rbs int) {
		rnti := SIRNTI - RNTI(bit(paging))
		if got, want := unpackDCI(payload, rnti, rbs).pack(rbs), payload&(1<<dciSize(rbs)-1); got != want {
			t.Errorf("%x came back as %x", want, got)
		}
	})
}
