package pdcch

import "github.com/pwsrx/pwsrx/phy"

// A Table is one of the FR1 tables for CORESET#0 in TS 38.213 clause 13, by its number,
// such as "13-1". Coreset0Tables and BandTable say which one a cell uses.
type Table string

// The tables, by the spacings of SSB and PDCCH in kHz.
const (
	tableNarrow   Table = "13-0" // 15, 15: channels of under 5 MHz
	table1515     Table = "13-1"
	tableShared15 Table = "13-1A" // 15, 15: shared spectrum
	table1530     Table = "13-2"
	table3015     Table = "13-3"
	table3030     Table = "13-4"
	tableShared30 Table = "13-4A" // 30, 30: shared spectrum
	tableWide3015 Table = "13-5"  // n79 and n104
	tableWide3030 Table = "13-6"  // n79 and n104
)

type coreset0Row struct{ rbs, symbols, offsetRBs int }

var coreset0Tables = []struct {
	name        Table
	ssb, common phy.SCS
	rows        []coreset0Row
}{
	{table1515, phy.SCS15, phy.SCS15, []coreset0Row{
		{24, 2, 0}, {24, 2, 2}, {24, 2, 4}, {24, 3, 0}, {24, 3, 2}, {24, 3, 4}, {48, 1, 12}, {48, 1, 16},
		{48, 2, 12}, {48, 2, 16}, {48, 3, 12}, {48, 3, 16}, {96, 1, 38}, {96, 2, 38}, {96, 3, 38},
	}},
	{table1530, phy.SCS15, phy.SCS30, []coreset0Row{
		{24, 2, 5}, {24, 2, 6}, {24, 2, 7}, {24, 2, 8}, {24, 3, 5}, {24, 3, 6}, {24, 3, 7}, {24, 3, 8},
		{48, 1, 18}, {48, 1, 20}, {48, 2, 18}, {48, 2, 20}, {48, 3, 18}, {48, 3, 20},
	}},
	{table3015, phy.SCS30, phy.SCS15, []coreset0Row{
		{48, 1, 2}, {48, 1, 6}, {48, 2, 2}, {48, 2, 6}, {48, 3, 2}, {48, 3, 6}, {96, 1, 28}, {96, 2, 28},
		{96, 3, 28},
	}},
	{table3030, phy.SCS30, phy.SCS30, []coreset0Row{
		{24, 2, 0}, {24, 2, 1}, {24, 2, 2}, {24, 2, 3}, {24, 2, 4}, {24, 3, 0}, {24, 3, 1}, {24, 3, 2},
		{24, 3, 3}, {24, 3, 4}, {48, 1, 12}, {48, 1, 14}, {48, 1, 16}, {48, 2, 12}, {48, 2, 14}, {48, 2, 16},
	}},
	{tableWide3015, phy.SCS30, phy.SCS15, []coreset0Row{
		{48, 1, 4}, {48, 2, 4}, {48, 3, 4}, {96, 1, 0}, {96, 1, 56}, {96, 2, 0}, {96, 2, 56}, {96, 3, 0},
		{96, 3, 56},
	}},
	{tableWide3030, phy.SCS30, phy.SCS30, []coreset0Row{
		{24, 2, 0}, {24, 2, 4}, {24, 3, 0}, {24, 3, 4}, {48, 1, 0}, {48, 1, 28}, {48, 2, 0}, {48, 2, 28},
		{48, 3, 0}, {48, 3, 28},
	}},
	{tableNarrow, phy.SCS15, phy.SCS15, []coreset0Row{
		{12, 2, 0}, {12, 3, 0}, {24, 2, 0}, {24, 2, 2}, {24, 3, 0}, {24, 3, 2}, {24, 2, 0}, {24, 2, 2},
		{24, 3, 0}, {24, 3, 2}, {24, 2, 0}, {24, 3, 0},
	}},
	{tableShared15, phy.SCS15, phy.SCS15, []coreset0Row{
		{96, 1, 10}, {96, 1, 12}, {96, 1, 14}, {96, 1, 16}, {96, 2, 10}, {96, 2, 12}, {96, 2, 14}, {96, 2, 16},
	}},
	{tableShared30, phy.SCS30, phy.SCS30, []coreset0Row{
		{48, 1, 0}, {48, 1, 1}, {48, 1, 2}, {48, 1, 3}, {48, 2, 0}, {48, 2, 1}, {48, 2, 2}, {48, 2, 3},
	}},
}
