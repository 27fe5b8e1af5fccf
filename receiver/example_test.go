package receiver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/radio/recording"
	"github.com/pwsrx/pwsrx/receiver"
)

// Any radio.Source will do in place of the recording: hackrf.Open gives a live one.
func ExampleRun() {
	source, err := recording.Open("../testdata/recordings/ocudu-fdd15-cmas.sigmf-meta", recording.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer source.Close()
	err = receiver.Run(context.Background(), source, receiver.Options{}, func(e event.Event) {
		if alert, ok := e.(event.Alert); ok {
			fmt.Printf("[%s] %s: %.30q\n", alert.Origin, alert.Name, alert.Text)
		}
	})
	if err != nil {
		log.Print(err)
	}
	// Output: [replay] Extreme alert: "TEST ONLY. Flash flood warning"
}
