package cell

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/dsp/timing"
	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/nr/search"
	"github.com/pwsrx/pwsrx/internal/nr/track"
	"github.com/pwsrx/pwsrx/internal/testkit/gnb"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/radio"
)

// A player feeds a recording to one Cell, with no engine around it.
type player struct {
	*Cell
	t       *testing.T
	r       *gnb.Recording
	samples *ring.Ring
	heard   []string
}

func newPlayer(t *testing.T, r *gnb.Recording) *player {
	p := &player{t: t, r: r, samples: ring.New(radio.CI8)}
	p.samples.Reset(r.Tuning)
	listener, err := broadcast.NewListener(broadcast.Config{Origin: "replay", Trace: true}, p.note)
	if err != nil {
		t.Fatal(err)
	}
	seconds := func(sample float64) float64 { return sample / r.Tuning.RateHz }
	p.Cell = New(&engine.Shared{Listener: listener, Emit: p.note, Seconds: seconds})
	return p
}

func (p *player) note(e event.Event) {
	switch e := e.(type) {
	case event.Block:
		p.heard = append(p.heard, fmt.Sprintf("%d.%d %s %s", e.SFN, e.Slot, e.Kind, e.Hex))
	case event.ShortMessage:
		p.heard = append(p.heard, fmt.Sprintf("%d.%d Short Message", e.SFN, e.Slot))
	}
}

// play adds the samples up to a time, in steps that fit no slot, and advances the cell if it is attached.
func (p *player) play(seconds float64) {
	const step = 77777
	for end := min(int(seconds*p.r.Tuning.RateHz), len(p.r.Raw)/2); int(p.samples.End()) < end; {
		from := int(p.samples.End())
		to := min(from+step, end)
		if p.samples.Write(p.r.Raw[2*from : 2*to]); p.tracker != nil {
			p.Advance(2*to == len(p.r.Raw))
		}
	}
}

// attach gives the cell a tracker that starts at the SSB of a frame. It returns the time of that frame.
func (p *player) attach(sfn int) float64 {
	start := p.r.SlotStart(sfn, 0)
	p.play(start/p.r.Tuning.RateHz + phy.FrameSeconds)
	tracker := track.New(p.samples, search.Candidate{
		PCI: p.r.PCI, SCS: p.r.SCS, Start: start + p.r.SCS.UsefulStart(2)*p.r.Tuning.RateHz,
		OffsetHz: timing.Estimate{Value: p.r.SSBHz - p.r.Tuning.CentreHz, Variance: 100 * 100}, Turns: timing.Estimate{Variance: 1},
	}, 0)
	if tracker.Step(); !tracker.Locked {
		p.t.Fatalf("the tracker did not lock in SFN %d", sfn)
	}
	p.Attach(tracker, false)
	return start / p.r.Tuning.RateHz
}

// expect compares what was heard with what the gNB logged outside a gap.
func (p *player) expect(gapFrom, gapTo float64) {
	p.shared.Listener.Release(math.Inf(1)) // no SSB follows the last blocks
	var sent []string
	for _, s := range slices.Concat(p.r.Blocks, p.r.ShortMessages) {
		switch {
		case s.T > gapFrom && s.T < gapTo:
		case s.Kind == "":
			sent = append(sent, fmt.Sprintf("%d.%d Short Message", s.SFN, s.Slot))
		default:
			sent = append(sent, fmt.Sprintf("%d.%d %s %x", s.SFN, s.Slot, s.Kind, p.r.Payload(s)))
		}
	}
	slices.Sort(sent)
	if slices.Sort(p.heard); !slices.Equal(p.heard, sent) {
		p.t.Errorf("heard %d: %.20q\nwant %d: %.20q", len(p.heard), p.heard, len(sent), sent)
	}
}

func TestCellGivesAllThatARealGNBSent(t *testing.T) {
	gnb.Each(t, 1.2, func(t *testing.T, r *gnb.Recording) {
		p := newPlayer(t, r)
		p.attach(r.Blocks[0].SFN)
		p.play(1.2)
		p.expect(0, 0)
		s := p.State()
		if s.ID.PCI != int(r.PCI) || s.ID.Hz != int64(r.SSBHz) || !s.HoldsSIB1 || s.Fault != nil || s.NoSIB1 != "" {
			t.Errorf("state %+v", s)
		}
		if s.Grants != len(r.Blocks) || s.SIB1s+s.SIMessages != len(r.Blocks) || s.Pages != len(r.ShortMessages) {
			t.Errorf("%d grants and %+v, of %d blocks and %d Short Messages", s.Grants, s.Counts, len(r.Blocks), len(r.ShortMessages))
		}
		// In these cells CORESET#0 starts no higher than the SSB.
		lowHz := r.Coreset0.CentreHz - float64(r.Coreset0.RBs*phy.SubcarriersPerRB/2)*r.SCS.Hz()
		if math.Abs(s.Passband.LowHz-lowHz) > 1 || s.Carrier.LowHz > lowHz || s.Carrier.HighHz < s.Passband.HighHz {
			t.Errorf("passband %+v in carrier %+v, with CORESET#0 from %.0f Hz", s.Passband, s.Carrier, lowHz)
		}
	})
}

// The gap ends among the Short Messages, and six frames before the next SIB1.
func TestCellKeepsItsScheduleThroughAGap(t *testing.T) {
	const lostAt = 0.5
	r := gnb.Load(t, gnb.OCUDU15, 1.2)
	p := newPlayer(t, r)
	p.attach(r.Blocks[0].SFN)
	p.play(lostAt)
	p.Detach(lostAt)
	foundAt := p.attach(106)
	p.play(1.2)
	p.expect(lostAt, foundAt-lookBackSeconds)
}
