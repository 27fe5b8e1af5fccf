package lab

import (
	"encoding/hex"
	"encoding/json"
	"os"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/nr/sysinfo"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/receiver"
)

// A signal gives the events that a perfect receiver would.
type signal func(t *testing.T, handle func(event.Event))

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func named(name string) signal { return changed(name, func(*sim.Scenario) {}) }

// changed plays a shipped scenario, with no waveform.
func changed(name string, change func(*sim.Scenario)) signal {
	return func(t *testing.T, handle func(event.Event)) {
		t.Helper()
		scenario, err := sim.Load(name)
		must(t, err)
		change(scenario)
		network, err := sim.NewNetwork(scenario)
		must(t, err)
		listener, err := broadcast.NewListener(broadcast.Config{Origin: "sim", Trace: true}, handle)
		must(t, err)
		must(t, network.Play(listener, handle, nil))
		listener.Finish(scenario.Duration)
		handle(event.Summary{T: scenario.Duration, Origin: "sim", Stage: event.StageListening})
	}
}

// received gives a shipped scenario's waveform to the receiver.
func received(name string, change func(*sim.Scenario)) signal {
	return func(t *testing.T, handle func(event.Event)) {
		t.Helper()
		scenario, err := sim.Load(name)
		must(t, err)
		change(scenario)
		source, err := sim.NewSource(scenario, false)
		must(t, err)
		must(t, receiver.Run(t.Context(), source, receiver.Options{RATs: []string{scenario.RAT}, Trace: true, EverySlot: true}, handle))
	}
}

type logged struct {
	Kind               string // "" for a Short Message
	SFN, Slot, Payload int
	T                  float64
}

// recorded plays what a real gNB's own log says that it sent.
func recorded(name string) signal {
	return func(t *testing.T, handle func(event.Event)) {
		t.Helper()
		var truth struct {
			Seconds float64
			PCI     int
			SSBHz   int64 `json:"ssb_hz"`
			SCSkHz  int   `json:"ssb_scs_khz"`
			MIB     struct {
				KSSB                   int `json:"k_ssb"`
				Coreset0, SearchSpace0 int
			}
			Payloads      []string
			Blocks        []logged
			ShortMessages []logged `json:"short_messages"`
		}
		text, err := os.ReadFile("../../testdata/recordings/" + name + ".truth.json")
		must(t, err)
		must(t, json.Unmarshal(text, &truth))
		cell := event.Cell{
			PCI: truth.PCI, SSBHz: truth.SSBHz, SCSkHz: truth.SCSkHz, KSSB: truth.MIB.KSSB, HasSIB1: true, SNRdB: 40,
			CommonSCSkHz: truth.SCSkHz, Coreset0: truth.MIB.Coreset0, SearchSpace0: truth.MIB.SearchSpace0,
		}
		listener, err := broadcast.NewListener(broadcast.Config{Origin: "replay", Trace: true}, handle)
		must(t, err)
		handle(cell)
		info := new(sysinfo.Info)
		session := listener.NewSession(info)
		session.Found(info.Follow(cell))
		all := slices.Concat(truth.ShortMessages, truth.Blocks)
		slices.SortStableFunc(all, func(a, b logged) int { return int(1e6 * (a.T - b.T)) })
		for _, sent := range all {
			at := broadcast.At{T: sent.T, SFN: sent.SFN, Slot: sent.Slot}
			if sent.Kind == "" {
				session.Paged(at, sysinfo.IndicationOf(pws.ETWSAndCMASIndication))
				continue
			}
			payload, err := hex.DecodeString(truth.Payloads[sent.Payload])
			must(t, err)
			session.Block(broadcast.Block{At: at, SIB1: sent.Kind == "sib1", Payload: payload})
		}
		listener.Finish(truth.Seconds)
		handle(event.Summary{T: truth.Seconds, Origin: "replay", Stage: event.StageListening})
	}
}

func (s signal) compare(t *testing.T, ue pws.UE) *Comparison {
	t.Helper()
	var log Log
	s(t, log.Add)
	comparison, err := Compare(&log, ue)
	must(t, err)
	return comparison
}

func (s signal) check(t *testing.T, expect Expectations) (event.Verdict, []event.Finding) {
	t.Helper()
	var findings []event.Finding
	check := NewCheck(expect, func(e event.Event) {
		if f, is := e.(event.Finding); is {
			findings = append(findings, f)
		}
	})
	s(t, check.Add)
	return check.Finish(), findings
}
