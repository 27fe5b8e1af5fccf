package recording_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pwsrx/pwsrx/radio/recording"
)

func ExampleOpen() {
	source, err := recording.Open("../../testdata/recordings/ocudu-fdd15-cmas.sigmf-meta", recording.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer source.Close()
	block, err := source.Read(context.Background(), make([]byte, 1<<16))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(block.Samples, source.Info().Format, "samples around", block.Tuning.CentreHz/1e6, "MHz")
	// Output: 32768 ci8 samples around 1842.5 MHz
}
