package schedule

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/rrc"
)

type sent struct {
	Kind      string
	SFN, Slot int
	SSB       int `json:"ssb_index"`
	Payload   int
}

// truth is what a gNB's own log says that it sent.
type truth struct {
	SCSkHz        int `json:"ssb_scs_khz"`
	MIB           struct{ SearchSpace0 int }
	Coreset0      struct{ Symbols int }
	Payloads      []string
	Blocks        []sent
	ShortMessages []sent `json:"short_messages"`
}

func (tr *truth) message(t *testing.T, block sent) rrc.Message {
	t.Helper()
	data, err := hex.DecodeString(tr.Payloads[block.Payload])
	if err != nil {
		t.Fatal(err)
	}
	message, err := rrc.Parse(data)
	if err != nil {
		t.Fatal(err)
	}
	return message
}

func TestRealCellsKeepTheSchedule(t *testing.T) {
	paths, _ := filepath.Glob("../../../testdata/recordings/*.truth.json")
	if len(paths) == 0 {
		t.Fatal("no recordings found")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			var tr truth
			if err := json.Unmarshal(text, &tr); err != nil {
				t.Fatal(err)
			}
			checkRecording(t, &tr)
		})
	}
}

func checkRecording(t *testing.T, tr *truth) {
	first := slices.IndexFunc(tr.Blocks, func(block sent) bool { return block.Kind == "sib1" })
	sib1 := tr.message(t, tr.Blocks[first]).(*rrc.SIB1)
	s := New(rrc.MIB{SCSkHz: tr.SCSkHz, SearchSpaceZero: tr.MIB.SearchSpace0}, sib1, tr.Coreset0.Symbols, 8)
	if s.Problems != nil || !s.OtherSI.Configured || !s.Paging.Configured {
		t.Errorf("problems %q; other SI %v, paging %v", s.Problems, s.OtherSI.Configured, s.Paging.Configured)
	}
	for _, block := range tr.Blocks {
		slot := block.SFN*s.SlotsPerFrame() + block.Slot
		occasions := s.AppendSIB1Occasions(nil, slot)
		if si, ok := tr.message(t, block).(*rrc.SystemInformation); ok {
			window, _ := s.WindowAt(slot)
			if scheduled := sib1.SI.Messages[window.Message].SIBs[0].Type; scheduled != si.SIBs[0] {
				t.Errorf("%+v holds SIB%d in the window of SIB%d", block, si.SIBs[0], scheduled)
			}
			occasions = s.AppendSIOccasions(nil, window, slot)
		}
		if !slices.ContainsFunc(occasions, func(o Occasion) bool { return o.SSB == block.SSB }) {
			t.Errorf("%+v is not among the occasions %v", block, occasions)
		}
	}
	for _, short := range tr.ShortMessages {
		if s.AppendPagingOccasions(nil, AnyUE, short.SFN*s.SlotsPerFrame()+short.Slot) == nil {
			t.Errorf("the Short Message at %d.%d is in no paging occasion", short.SFN, short.Slot)
		}
	}
	t.Logf("%d blocks, %d Short Messages", len(tr.Blocks), len(tr.ShortMessages))
}
