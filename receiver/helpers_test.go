package receiver_test

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"reflect"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
	"github.com/pwsrx/pwsrx/radio/recording"
	"github.com/pwsrx/pwsrx/receiver"
)

const recordings = "../testdata/recordings/"

// A tape plays samples from memory, in blocks of at most chunk bytes.
type tape struct {
	raw    []byte
	format radio.Format
	tuning radio.Tuning
	chunk  int
}

func (t *tape) Info() radio.Info {
	return radio.Info{Name: "tape", Origin: radio.Replay, Format: t.format}
}
func (t *tape) Close() error { return nil }

func (t *tape) Read(_ context.Context, buf []byte) (radio.Block, error) {
	if t.chunk > 0 {
		buf = buf[:min(len(buf), t.chunk)]
	}
	n := copy(buf, t.raw)
	if t.raw = t.raw[n:]; n == 0 {
		return radio.Block{}, io.EOF
	}
	return radio.Block{Samples: n / t.format.Size(), Tuning: t.tuning}, nil
}

// offset returns the byte at which a time starts.
func (t tape) offset(seconds float64) int { return int(seconds*t.tuning.RateHz) * t.format.Size() }

// floats returns an 8-bit tape as cf32, after change has had its samples.
func (t tape) floats(change func([]complex64)) tape {
	samples := make([]complex64, len(t.raw)/2)
	vec.FromCI8(samples, t.raw)
	change(samples)
	t.format, t.raw = radio.CF32, make([]byte, 8*len(samples))
	for i, v := range vec.Floats(samples) {
		binary.LittleEndian.PutUint32(t.raw[4*i:], math.Float32bits(v))
	}
	return t
}

func record(t testing.TB, source radio.Source, seconds float64) tape {
	t.Helper()
	defer source.Close()
	out, buf := tape{format: source.Info().Format}, make([]byte, 1<<18)
	for len(out.raw) == 0 || len(out.raw) < out.offset(seconds) {
		block, err := source.Read(t.Context(), buf)
		if errors.Is(err, io.EOF) {
			return out
		} else if err != nil {
			t.Fatal(err)
		}
		out.tuning, out.raw = block.Tuning, append(out.raw, buf[:block.Samples*out.format.Size()]...)
	}
	out.raw = out.raw[:out.offset(seconds)]
	return out
}

func open(t testing.TB, name string) radio.Source {
	t.Helper()
	source, err := recording.Open(recordings+name+".sigmf-meta", recording.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { source.Close() })
	return source
}

func scenario(t testing.TB, text string) *sim.Scenario {
	t.Helper()
	s, err := sim.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func simulate(t testing.TB, s *sim.Scenario) *sim.Source {
	t.Helper()
	source, err := sim.NewSource(s, false)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

// receive also checks what holds for every run: events are valid JSON, in the
// order of time, and end with the summary.
func receive(t testing.TB, source radio.Source, options receiver.Options) (events []event.Event) {
	t.Helper()
	last := 0.0
	err := receiver.Run(t.Context(), source, options, func(e event.Event) {
		events = append(events, e)
		if _, err := event.Marshal(e); err != nil {
			t.Errorf("%+v: %v", e, err)
		}
		if now := timeOf(e); now < last {
			t.Errorf("a %s at %g s follows an event at %g s", e.Type(), now, last)
		} else {
			last = now
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	if _, ok := events[len(events)-1].(event.Summary); !ok {
		t.Fatalf("the last event is %+v", events[len(events)-1])
	}
	return events
}

func timeOf(e event.Event) float64 { return reflect.ValueOf(e).FieldByName("T").Float() }

func play(t testing.TB, signal tape, options receiver.Options) []event.Event {
	t.Helper()
	return receive(t, &signal, options)
}

func all[E event.Event](events []event.Event) (some []E) {
	for _, e := range events {
		if e, ok := e.(E); ok {
			some = append(some, e)
		}
	}
	return some
}

func summary(events []event.Event) event.Summary { return events[len(events)-1].(event.Summary) }

// oneWarning is a scenario's tail.
const oneWarning = `
[[warning]]
message_id = 4371
serial_number = 0x4010
text = "TEST one"
`
