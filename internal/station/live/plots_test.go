package live

import (
	"slices"
	"testing"

	"github.com/pwsrx/pwsrx/event"
)

func TestRecordingsArePlottedOneAfterAnother(t *testing.T) {
	var p Plots
	for _, recording := range [][2]float64{{0, 0.5}, {0, 2.5}, {60, 61}} {
		p.Note(event.Status{T: recording[0]})
		p.Note(event.Status{T: recording[0] + 0.25})
		p.Note(event.Summary{T: recording[1]})
	}
	var got []float64
	for _, e := range p.Events() {
		got = append(got, e.(event.Status).T)
	}
	if want := []float64{0, 0.25, 2, 2.25, 6, 6.25}; !slices.Equal(got, want) {
		t.Errorf("statuses at %v, want %v", got, want)
	}
}
