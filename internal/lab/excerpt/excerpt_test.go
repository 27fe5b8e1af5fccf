package excerpt

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/driver/span"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/receiver"
)

func TestAnExcerptIsWidenedUntilItDecodes(t *testing.T) {
	scenario := filepath.Join(t.TempDir(), "s.toml")
	const text = `duration = 6
rat = "lte"
lte = { prbs = 6 }
warning = [{ sib = 8, message_id = 4380, serial_number = 16, text = "TEST", start = 3.5, end = 3.9 }]`
	if err := os.WriteFile(scenario, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	open := func(fromS, toS float64) (*span.Source, error) {
		source, err := sim.Open(scenario, false)
		if err != nil {
			return nil, err
		}
		return span.Open(t.Context(), source, span.Options{From: span.Point{After: stamp.Duration(fromS)}, Length: stamp.Duration(toS - fromS)})
	}
	// This stands for a cell that takes so long to find.
	for findS, wantLeadS := range map[float64]float64{0: 1, 1.45: 3} {
		signal, err := open(0, 6)
		if err != nil {
			t.Fatal(err)
		}
		found, err := Find(t.Context(), signal, receiver.Options{RATs: []string{"lte"}}, func(event.Event) {},
			func(fromS, toS float64) (*span.Source, error) { return open(fromS+findS, toS) })
		if err != nil || len(found) != 1 || len(found[0].Alerts) != 1 {
			t.Fatalf("%+v, %v", found, err)
		}
		if e := found[0]; math.Abs(e.Alerts[0].T-e.FromS-wantLeadS) > 0.01 || math.Abs(e.ToS-e.Alerts[0].T-wantLeadS/2) > 0.01 {
			t.Errorf("an alert at %v s is given from %v s to %v s", e.Alerts[0].T, e.FromS, e.ToS)
		}
	}
}
