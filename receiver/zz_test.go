package receiver_test

import (
	"os"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/radio/recording"
	"github.com/pwsrx/pwsrx/receiver"
)

func BenchmarkZZ(b *testing.B) {
	for b.Loop() {
		s, err := recording.Open(os.Getenv("F"), recording.Options{})
		if err != nil {
			b.Fatal(err)
		}
		receiver.Run(b.Context(), s, receiver.Options{}, func(event.Event) {})
		s.Close()
	}
}
