package cell

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/search"
	"github.com/pwsrx/pwsrx/internal/lte/track"
	"github.com/pwsrx/pwsrx/internal/testkit/enb"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/radio"
)

// A player feeds a recording to one Cell, with no engine around it.
type player struct {
	*Cell
	t       *testing.T
	r       *enb.Recording
	samples *ring.Ring
	events  []event.Event
}

func newPlayer(t *testing.T, r *enb.Recording, config broadcast.Config) *player {
	p := &player{t: t, r: r, samples: ring.New(radio.CI8)}
	p.samples.Reset(r.Tuning)
	emit := func(e event.Event) { p.events = append(p.events, e) }
	listener, err := broadcast.NewListener(config, emit)
	if err != nil {
		t.Fatal(err)
	}
	p.Cell = New(&engine.Shared{Listener: listener, Emit: emit, Seconds: func(sample float64) float64 { return sample / r.Tuning.RateHz }})
	return p
}

// play adds the samples up to a time, in steps that fit no subframe, and advances the cell if it is attached.
func (p *player) play(seconds float64) {
	const step = 17777
	for end := min(int(seconds*p.r.Tuning.RateHz), len(p.r.Raw)/2); int(p.samples.End()) < end; {
		from := int(p.samples.End())
		to := min(from+step, end)
		if p.samples.Write(p.r.Raw[2*from : 2*to]); p.tracker != nil {
			p.Advance(2*to == len(p.r.Raw))
		}
	}
}

// attach gives the cell a tracker for what the ring holds.
func (p *player) attach() {
	for _, c := range search.Find(p.samples) {
		tracker := track.New(p.samples, c, 0)
		for !tracker.Locked && tracker.Ready(true) {
			tracker.Step()
		}
		if tracker.Locked {
			p.Attach(tracker, false)
			p.Advance(int(p.samples.End()) == len(p.r.Raw)/2)
			return
		}
	}
	p.t.Fatal("no cell is found")
}

func (p *player) playAll() {
	p.play(0.02)
	p.attach()
	p.play(10)
}

// heardAndSent lists the blocks and pages that were traced, and those that the eNB logged from its first SIB1 on.
func (p *player) heardAndSent() (heard, sent []string) {
	p.shared.Listener.Release(math.Inf(1)) // no MIB follows the last blocks
	for _, e := range p.events {
		switch e := e.(type) {
		case event.LTEBlock:
			heard = append(heard, fmt.Sprintf("%d.%d %s %s", e.SFN, e.Subframe, e.Kind, e.Hex))
		case event.LTEPaging:
			heard = append(heard, fmt.Sprintf("%d.%d page", e.SFN, e.Subframe))
		}
	}
	first := p.r.Blocks[slices.IndexFunc(p.r.Blocks, func(s enb.Sent) bool { return s.Kind == "sib1" })]
	for _, s := range slices.Concat(p.r.Blocks, p.r.Pages) {
		switch {
		case s.T < first.T:
		case s.Kind == "":
			sent = append(sent, fmt.Sprintf("%d.%d page", s.SFN, s.Subframe))
		default:
			sent = append(sent, fmt.Sprintf("%d.%d %s %x", s.SFN, s.Subframe, s.Kind, p.r.Bytes(s)))
		}
	}
	slices.Sort(heard)
	slices.Sort(sent)
	return heard, sent
}

func TestCellGivesAllThatARealENBSent(t *testing.T) {
	enb.Each(t, 0.8, func(t *testing.T, r *enb.Recording) {
		p := newPlayer(t, r, broadcast.Config{Trace: true})
		p.playAll()
		if heard, sent := p.heardAndSent(); !slices.Equal(heard, sent) {
			t.Errorf("heard %d: %.20q\nwant %d: %.20q", len(heard), heard, len(sent), sent)
		}
		s := p.State()
		if width := s.Passband.HighHz - s.Passband.LowHz; s.ID.PCI != int(r.PCI) || !s.HoldsSIB1 || math.Abs(width-180e3*float64(r.PRBs)) > 15e3 {
			t.Errorf("state %+v", s)
		}
	})
}

func TestNothingOfAPageButItsFlagsIsReported(t *testing.T) {
	r := enb.Load(t, "srsenb-tdd75-mixed", 1)
	p := newPlayer(t, r, broadcast.Config{Trace: true, EverySlot: true})
	p.playAll()
	text, err := json.Marshal(p.events)
	if err != nil || p.session.Pages != len(r.Pages) {
		t.Fatalf("%d of %d pages: %v", p.session.Pages, len(r.Pages), err)
	}
	for _, page := range slices.Concat(r.Pages, r.OtherPages) {
		// Each run of three bytes is looked for, but for those with padding.
		for i := 0; i+6 <= len(page.Hex); i++ {
			if piece := page.Hex[i : i+6]; !strings.Contains(piece, "00") && strings.Contains(string(text), piece) {
				t.Errorf("an event holds %s of page %s", piece, page.Hex)
			}
		}
	}
}

// addNoise halves the signal, to leave room, and gives it an SNR. The recording must have 128 samples in a symbol.
func addNoise(r *enb.Recording, fromSeconds, snrDB float64) {
	rng, sigma := rand.New(rand.NewPCG(1, 1)), math.Sqrt(128*r.SSSPower/2*math.Pow(10, -snrDB/10))
	for i, part := range r.Raw {
		value := float64(int8(part))
		if float64(i/2) >= fromSeconds*r.Tuning.RateHz {
			value += sigma * rng.NormFloat64()
		}
		r.Raw[i] = byte(int8(min(max(math.Round(value/2), -127), 127)))
	}
}

func TestWeakCellIsHeardOnlyByCombining(t *testing.T) {
	r := enb.Load(t, "srsenb-fdd6-extcp", 1.6)
	addNoise(r, 0.02, -5)
	for _, combining := range []bool{true, false} {
		p := newPlayer(t, r, broadcast.Config{Trace: true})
		p.shared.NoCombining = !combining
		p.playAll()
		heard, sent := p.heardAndSent()
		alerted := slices.ContainsFunc(p.events, func(e event.Event) bool { _, is := e.(event.Alert); return is })
		if alerted != combining {
			t.Errorf("combining %v: alerted %v, with %d blocks and pages of %d", combining, alerted, len(heard), len(sent))
		}
		for _, block := range heard {
			if !slices.Contains(sent, block) {
				t.Errorf("%s was not sent", block)
			}
		}
	}
}

func TestSubframesAllocateNothing(t *testing.T) {
	for _, snrDB := range []float64{30, -5} {
		r := enb.Load(t, "srsenb-fdd6-extcp", 1.6)
		addNoise(r, 0.02, snrDB)
		p := newPlayer(t, r, broadcast.Config{})
		p.play(0.02)
		p.attach()
		p.play(1.3)
		// Events and the growth of soft buffers allocate, but less than once in a frame.
		seconds := 1.3
		perFrame := testing.AllocsPerRun(25, func() {
			seconds += 0.01
			p.play(seconds)
		})
		if perFrame > 0 {
			t.Errorf("at %g dB: %g allocations in a frame", snrDB, perFrame)
		}
	}
}
