package broadcast_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim/rrcenc"
	"github.com/pwsrx/pwsrx/internal/warning"
	. "github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/rrc"
)

// whole returns the SI message of a warning in one segment.
func whole(serial int) []byte {
	segment := rrc.Segment{MessageID: 4371, SerialNumber: serial, Last: true, DCS: new(1), Data: must(cbs.EncodeTextAs(0x01, "TEST", ""))}
	return must(rrcenc.SystemInformation(&rrc.SystemInformation{SIB8: []rrc.Segment{segment}}))
}

// A when says whether something holds at a time. A nil one never does.
type when func(t float64) bool

func (w when) at(t float64) bool { return w != nil && w(t) }

func during(from, to float64) when { return func(t float64) bool { return t >= from && t < to } }

func from(start float64) when { return during(start, math.Inf(1)) }

// bursts holds for the first lasting seconds of each period, within a span.
func bursts(lasting, period float64, span when) when {
	return func(t float64) bool { return span(t) && math.Mod(t+1e-6, period) < lasting }
}

func either(a, b when) when { return func(t float64) bool { return a(t) || b(t) } }

// A day is what the cell of ocuduSIB1 sends, and how it is heard. SIB1 and a window come every 80 ms.
type day struct {
	seconds                float64
	policy                 string
	sent, other, update    when // the warning, and two that take turns with it
	unlisted, paged        when
	away, gone, failing    when
	weak, narrow, dropping bool
	stuttering             when
}

// play returns the events of the warning, and the spans that were listened to.
func (d day) play() (broadcasts []event.Broadcast, spans [][2]float64) {
	r := newRun(Config{UE: warning.UE{Policy: d.policy}})
	sib1s := map[bool][]byte{false: scheduled(), true: unscheduled()}
	payloads := [][]byte{whole(0x4010), whole(0x4020), whole(0x4011)}
	report := cellAt(0, 1, 780_050_000)
	if d.weak {
		report.SNRdB = -1
	}
	c, attached := r.find(report), true
	c.SetPartial(d.narrow)
	for frame := 0; float64(frame) < 100*d.seconds; frame += 8 {
		t := at(frame, 0).T
		if frame%96 == 0 {
			r.Review(t, false)
		}
		if out := d.away.at(t) || d.gone.at(t); out && attached {
			if c.Lost(t); d.gone.at(t) {
				r.CellLost(t, c.ID())
			}
		} else if report.T = t; !out && !attached {
			c.Found(c.info.Follow(report))
		}
		if attached = !d.away.at(t) && !d.gone.at(t); !attached {
			continue
		}
		if d.stuttering.at(t) {
			c.Unheard(t, Gap{FromS: t - 0.02, ToS: t, Partial: !d.dropping})
		}
		if d.paged.at(t) {
			c.ShortMessage(at(frame, 0), pws.ETWSAndCMASIndication)
		}
		if c.Wants(at(frame, 1))&WantSIB1 != 0 {
			c.Block(at(frame, 1), true, sib1s[d.unlisted.at(t)], 1)
		}
		var due [][]byte
		for i, sent := range []when{d.sent, d.other, d.update} {
			if sent.at(t) {
				due = append(due, payloads[i])
			}
		}
		for slot := 2; slot < 4 && len(due) > 0 && c.Wants(at(frame, slot))&WantSI != 0; slot++ { // on two beams
			if d.failing.at(t) {
				c.Failed(Failure{At: at(frame, slot)})
			} else {
				c.Block(at(frame, slot), false, due[frame/8%len(due)], 1)
			}
		}
		if last := len(spans) - 1; last >= 0 && spans[last][0] == c.Listened[0] {
			spans[last] = c.Listened
		} else if c.Listened != [2]float64{} {
			spans = append(spans, c.Listened)
		}
	}
	r.Finish(d.seconds)
	broadcasts = only[event.Broadcast](r)
	return slices.DeleteFunc(broadcasts, func(b event.Broadcast) bool { return b.ID != only[event.Alert](r)[0].ID }), spans
}

// changes returns each change of state, with its whole second.
func changes(broadcasts []event.Broadcast) string {
	var words []string
	for _, b := range slices.CompactFunc(slices.Clone(broadcasts), func(a, b event.Broadcast) bool { return a.State == b.State }) {
		words = append(words, fmt.Sprint(b.State, " ", int(b.T)))
	}
	return strings.Join(words, ", ")
}

func TestHowABroadcastEnds(t *testing.T) {
	const unknown = "on_air 0, not_listening 30"
	first5, visits := during(0, 5), func(t float64) bool { return math.Mod(t, 4.8) >= 1.5 }
	for name, c := range map[string]struct {
		day
		want string
	}{
		"the signal ends first":        {day{sent: from(0)}, unknown},
		"SIB1 drops it":                {day{sent: first5, unlisted: from(5)}, "on_air 0, ended 6"},
		"SIB1 drops it at the last":    {day{sent: during(0, 29.8), unlisted: from(29.8)}, "on_air 0, ended 30"},
		"it comes back":                {day{sent: either(first5, during(10, 15)), unlisted: either(during(5, 10), from(15))}, "on_air 0, ended 6, on_air 10, ended 16"},
		"SIB1 drops it between bursts": {day{sent: bursts(0.4, 0.96, from(0)), unlisted: bursts(0.5, 0.96, from(0)).later(0.46)}, unknown},
		"a dormant SIB falls silent":   {day{sent: first5}, "on_air 0, ended 10"},
		"bursts each second":           {day{sent: bursts(0.4, 1, from(0))}, unknown},
		"bursts that stop":             {day{sent: bursts(0.4, 1, during(0, 10))}, "on_air 0, ended 14"},
		"bursts each two minutes":      {day{seconds: 900, sent: bursts(0.4, 120, during(0, 300))}, "on_air 0, ended 660"},
		"one burst":                    {day{seconds: 400, sent: during(0, 0.4)}, "on_air 0, ended 300"},
		"a pause that SIB1 outlasts":   {day{sent: either(during(1, 5), from(25)), unlisted: during(0, 1)}, "on_air 1, not_listening 30"},
		"an update replaces it":        {day{sent: during(0, 0.4), update: from(0.4)}, "on_air 0, ended 2"},
		"an update joins it":           {day{sent: from(0), update: from(2)}, unknown},
		"another takes its place":      {day{sent: first5, other: from(2)}, "on_air 0, ended 8"},
		"its blocks fail":              {day{sent: from(0), failing: from(5)}, unknown},
		"its bursts fail":              {day{sent: bursts(0.4, 3, from(0)), failing: from(5)}, unknown},
		"its blocks fail for long":     {day{seconds: 100, sent: from(0), failing: during(5, 80)}, "on_air 0, not_listening 65, on_air 80, not_listening 100"},
		"the signal is weak":           {day{sent: first5, weak: true}, unknown},
		"it was weak when found":       {day{seconds: 70, sent: during(0, 50), weak: true}, "on_air 0, ended 65"},
		"SIB1 drops it, though weak":   {day{sent: first5, unlisted: from(5), weak: true}, "on_air 0, ended 6"},
		"the radio is narrow":          {day{sent: first5, narrow: true}, unknown},
		"the radio stutters":           {day{sent: first5, stuttering: from(4)}, unknown},
		"the policy sleeps":            {day{seconds: 90, sent: from(0), policy: "carousel"}, "on_air 0, not_listening 60"},
		"a phone sees SIB1 drop it":    {day{sent: first5, unlisted: from(5), policy: "standard"}, "on_air 0, ended 6"},
		"the cell is lost and back":    {day{sent: from(0), gone: during(5, 20)}, "on_air 0, not_listening 5, on_air 20, not_listening 30"},
		"it ends in a fade":            {day{sent: first5, unlisted: from(5), gone: during(4, 8)}, "on_air 0, not_listening 4, ended 8"},
		"it ends in a long absence":    {day{seconds: 100, sent: first5, unlisted: from(5), away: during(4, 90)}, "on_air 0, not_listening 64"},
		"the radio visits":             {day{sent: bursts(0.4, 1, from(0)), away: visits}, unknown},
		"it ends between visits":       {day{sent: during(0, 7), unlisted: from(7), away: visits}, "on_air 0, ended 9"},
		"it falls silent over visits":  {day{sent: during(0, 7), away: visits}, "on_air 0, ended 24"},
	} {
		if c.seconds == 0 {
			c.seconds = 30
		}
		if broadcasts, _ := c.play(); changes(broadcasts) != c.want {
			t.Errorf("%s: %s, want %s", name, changes(broadcasts), c.want)
		}
	}
}

func (w when) later(by float64) when { return func(t float64) bool { return w(t - by) } }

func TestRepeatsAndPeriodOutlastAbsences(t *testing.T) {
	for name, c := range map[string]struct {
		day
		repeats int
		periodS float64
	}{
		"in each window":    {day{sent: from(0)}, 600, 0.08},
		"in bursts":         {day{sent: bursts(0.4, 0.96, from(0))}, 250, 0.08},
		"beside another":    {day{sent: from(0), other: from(0)}, 300, 0.16},
		"after an end":      {day{sent: either(during(0, 4), from(44)), unlisted: during(4, 44)}, 100, 0.08},
		"twice in a visit":  {day{sent: bursts(0.08, 0.96, from(0)), away: bursts(3.3, 4.8, from(0)).later(1.5)}, 20, 0.96},
		"once in a visit":   {day{sent: bursts(0.08, 2.4, from(0)), away: bursts(3.3, 4.8, from(0)).later(1.5)}, 10, 0},
		"failing, in turns": {day{sent: from(0), failing: bursts(0.24, 0.4, from(0))}, 240, 0.08},
	} {
		c.seconds = 48
		broadcasts, _ := c.play()
		if got := broadcasts[len(broadcasts)-1]; got.Repeats != c.repeats || got.PeriodS != c.periodS || got.FirstT != broadcasts[0].T {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestAWarningOnAirIsReportedEverMoreRarely(t *testing.T) {
	broadcasts, _ := day{seconds: 50, sent: from(0)}.play()
	var seconds []int
	for _, b := range broadcasts {
		if seconds = append(seconds, int(b.T)); b.T-b.LastT > 0.1 {
			t.Errorf("%+v is stale", b)
		}
	}
	if want := []int{0, 1, 3, 7, 15, 25, 35, 45, 50}; !slices.Equal(seconds, want) {
		t.Errorf("at %v s, want %v", seconds, want)
	}
}

func TestWhichPageIsTheFirst(t *testing.T) {
	for name, c := range map[string]struct {
		day
		want float64 // 0 for none
	}{
		"before it":             {day{paged: during(2, 2.4), sent: from(2.1)}, 2},
		"just after it":         {day{paged: during(2.16, 2.5), sent: from(2)}, 2.16},
		"of bursts that failed": {day{paged: bursts(0.4, 1, from(2)), sent: bursts(0.4, 1, from(2)), failing: during(0, 6)}, 2},
		"long before it":        {day{paged: during(2, 2.4), sent: from(15)}, 0},
		"long after it":         {day{paged: during(9, 10), sent: from(2)}, 0},
	} {
		c.seconds = 20
		broadcasts, _ := c.play()
		if got := broadcasts[len(broadcasts)-1].FirstPageT; (got == nil) != (c.want == 0) || got != nil && *got != c.want {
			t.Errorf("%s: %s", name, must(event.Marshal(broadcasts[len(broadcasts)-1])))
		}
	}
}

func TestOnlyTimeInWhichAWarningWouldBeHeardIsListenedTo(t *testing.T) {
	always := from(0)
	for name, c := range map[string]struct {
		day
		want string
	}{
		"all is well":                  {day{}, "[[0.0 9.9]]"},
		"the radio is away":            {day{away: during(2, 5)}, "[[0.0 1.9] [5.0 9.9]]"},
		"samples are lost":             {day{stuttering: during(4, 4.05), dropping: true}, "[[0.0 3.9] [4.0 9.9]]"},
		"single slots are lost":        {day{stuttering: always}, "[[0.0 9.9]]"},
		"blocks fail":                  {day{sent: during(2, 5), failing: always}, "[[0.0 2.0] [6.2 9.9]]"},
		"it is weak":                   {day{weak: true}, "[]"},
		"it is weak, and SIB1 is bare": {day{weak: true, unlisted: during(0, 4)}, "[[0.0 3.9]]"},
		"the radio is narrow":          {day{narrow: true}, "[]"},
		"the policy sleeps":            {day{policy: "standard", unlisted: always}, "[]"},
	} {
		c.seconds = 10
		if _, spans := c.play(); fmt.Sprintf("%.1f", spans) != c.want {
			t.Errorf("%s: %.1f, want %s", name, spans, c.want)
		}
	}
}

func TestAFloodOfBroadcastsIsBounded(t *testing.T) {
	const minutes = 4
	r, sib1, real := newRun(Config{}), scheduled(), whole(0x0010)
	c, sent := r.camp(0, 1, sib1), 0
	for frame := 8; frame < 6000*minutes; frame += 8 {
		c.Block(at(frame, 1), true, sib1, 1)
		if frame%200 == 8 {
			c.Block(at(frame, 2), false, real, 1)
			sent++
		} else {
			c.Block(at(frame, 2), false, whole(0x4000+frame/8%600<<4), 1)
		}
	}
	r.Finish(60 * minutes)
	broadcasts, last := only[event.Broadcast](r), map[string]event.Broadcast{}
	for _, b := range broadcasts {
		last[b.ID] = b
	}
	for _, b := range last {
		if b.State == event.BroadcastOnAir {
			t.Fatalf("%+v is left on air", b)
		}
	}
	if got := last[broadcasts[0].ID]; got.Repeats != sent || got.PeriodS != 2 || len(broadcasts) > 1500*minutes {
		t.Errorf("%d events, and of %d repeats %+v", len(broadcasts), sent, got)
	}
}

func TestACellThatTakesAnothersPCIHasItsOwnBroadcast(t *testing.T) {
	r := newRun(Config{})
	c := r.camp(0, 1, scheduled())
	c.Block(at(8, 2), false, whole(0x4010), 1)
	c.Block(at(16, 1), true, sib1With(func(s *rrc.SIB1) { s.Networks[0].NCI++ }), 1)
	c.Block(at(16, 2), false, whole(0x4010), 1)
	got := only[event.Broadcast](r)
	if len(got) != 3 || got[1].State != event.BroadcastNotListening || got[1].NCI != got[0].NCI || got[2].NCI != got[0].NCI+1 || got[2].Repeats != 1 {
		t.Errorf("%+v", got)
	}
}

func TestARadioThatGivesNothingIsNotListening(t *testing.T) {
	r := newRun(Config{})
	r.camp(0, 1, scheduled()).Block(at(8, 2), false, whole(0x4010), 1)
	r.Review(0.1, true)
	if got := changes(only[event.Broadcast](r)); got != "on_air 0, not_listening 0" {
		t.Error(got)
	}
}

func TestInsideFollowsTheReceiverUnlessALocationIsGiven(t *testing.T) {
	within, beyond := &[2]float64{47, 8}, &[2]float64{48, 8}
	for _, c := range []struct {
		location, position *[2]float64
		want               *bool
	}{{nil, within, new(true)}, {nil, beyond, new(false)}, {beyond, within, new(false)}, {nil, nil, nil}} {
		r := newRun(Config{Location: c.location, Position: func() *[2]float64 { return c.position }})
		r.camp(0, 1, scheduled()).Block(at(8, 2), false, segments("TEST", 1)[0], 1)
		if got := only[event.Alert](r)[0].Inside; (got == nil) != (c.want == nil) || got != nil && *got != *c.want {
			t.Errorf("at %v, with the location %v: %v", c.position, c.location, got)
		}
	}
}
