package sim

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/pelletier/go-toml/v2"

	"github.com/pwsrx/pwsrx/internal/tomlfile"
)

// Default returns the cell that a scenario file starts from. It has no warnings.
func Default() *Scenario { return &Scenario{Seed: 1, Site: defaultSite()} }

func defaultSite() Site {
	return Site{
		RAT: "nr",
		LTE: LTE{PRBs: 25, Ports: 2, PHICHResource: "1/6", CFIs: []int{2}, Assignment: 2, SpecialSubframe: 7, Format: "1A", CodeRate: 0.3, MBSFNPeriodFrames: 1},
		Cell: Cell{
			Band: 3, SSBPeriodMs: 20, Beams: []int{0}, PCI: 42, Coreset0: 2, TypeAPosition: 2, Coreset0CRB: 1,
			PLMNs: []string{"001-01"}, TAC: 1, NCI: 1,
			SearchSpace: SearchSpace{PeriodSlots: 1, DurationSlots: 1, Symbols: []int{0}},
		},
		Grants:   Grants{AggregationLevel: 4, MCS: 4, RVs: []int{0}},
		Schedule: Schedule{SIB1PeriodMs: 20, WindowSlots: 20, SearchSpace: 1, Repeats: 1},
		Paging:   Paging{CycleFrames: 32, FrameSpacing: 4, Occasions: 1, SearchSpace: 1, Cycles: 1},
	}
}

const (
	maxScenarioBytes = 256 << 10
	maxBrackets      = 20000 // bounds the parser's depth
)

var byteOrderMark = []byte("\uFEFF")

// Parse reads a scenario file, and refuses one that no cell could follow.
func Parse(text []byte) (*Scenario, error) {
	if err := checkSize(text); err != nil {
		return nil, err
	}
	text = bytes.TrimPrefix(text, byteOrderMark)
	scenario := Default()
	if err := tomlfile.Decode(text, scenario, "docs/simulator.md"); err != nil {
		return nil, err
	}
	if err := scenario.defaultNeighbours(text); err != nil {
		return nil, err
	}
	if err := scenario.rehearse(); err != nil {
		return nil, err
	}
	return scenario, nil
}

func checkSize(text []byte) error {
	if len(text) > maxScenarioBytes || bytes.Count(text, []byte("["))+bytes.Count(text, []byte("{")) > maxBrackets {
		return fmt.Errorf("it is over %d KiB or %d brackets; use count to repeat a warning", maxScenarioBytes>>10, maxBrackets)
	}
	return nil
}

// defaultNeighbours reads each neighbour again, over the defaults: the decoder
// starts the entries of a list from zero.
func (s *Scenario) defaultNeighbours(text []byte) error {
	if len(s.Neighbours) == 0 {
		return nil
	}
	var given struct {
		Tables []map[string]any `toml:"neighbour"`
	}
	if err := toml.Unmarshal(text, &given); err != nil {
		return tomlfile.Explain(err)
	}
	s.Neighbours = make([]Site, len(given.Tables))
	for i, table := range given.Tables {
		s.Neighbours[i] = defaultSite()
		own, err := toml.Marshal(table)
		if err == nil {
			err = toml.Unmarshal(own, &s.Neighbours[i])
		}
		if err != nil {
			return tomlfile.Explain(err)
		}
	}
	return nil
}

// rehearse plays the first seconds, so that most messages that will find no room
// are refused before any sample is made.
func (s *Scenario) rehearse() error {
	const seconds = 3
	networks, err := NewNetworks(s)
	for i, network := range networks {
		for now := 0.0; now < seconds; {
			slot, err := network.Next()
			if errors.Is(err, io.EOF) {
				break
			}
			if err != nil {
				return inCell(i, err)
			}
			now = slot.T
		}
	}
	return err
}
