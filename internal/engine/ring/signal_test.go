package ring

import (
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/radio"
)

func TestACellsWaveIsTakenOffForAllButItself(t *testing.T) {
	r := New(radio.CI8)
	r.Reset(slow)
	r.Write(make([]byte, 2*100))
	near, far := cellid.ID{PCI: 1}, cellid.ID{PCI: 2}
	r.Subtract(near, 12, []complex64{1, 2, 3, 4})
	r.Subtract(far, 8, []complex64{9, 9, 1i, 2i, 3i})
	for _, c := range []struct {
		own  *cellid.ID
		want []complex64
	}{
		{nil, []complex64{-1i, -2i, -1 - 3i, -2}},
		{&near, []complex64{-1i, -2i, -3i, 0}},
		{&far, []complex64{0, 0, -1, -2}},
	} {
		got := make([]complex64, 4)
		if (View{Ring: r, Own: c.own}).Mix(got, 10, 1, 0); !slices.Equal(got, c.want) {
			t.Errorf("%v reads %v, want %v", c.own, got, c.want)
		}
	}
	if r.Reset(slow); len(r.overlay.waves) > 0 {
		t.Error("waves outlast their tuning")
	}
}

func TestWavesAreBounded(t *testing.T) {
	r := New(radio.CI8)
	r.Reset(slow)
	wave := make([]complex64, 4096)
	for range 2 * maxSubtracted / len(wave) {
		r.Subtract(cellid.ID{}, 0, wave)
	}
	if r.overlay.samples > maxSubtracted {
		t.Errorf("%d samples are kept", r.overlay.samples)
	}
	r.Write(make([]byte, 2*10_000))
	if r.Subtract(cellid.ID{}, 9_990, wave[:5]); len(r.overlay.waves) != 1 {
		t.Errorf("%d waves are kept, and only one is within the ring", len(r.overlay.waves))
	}
}
