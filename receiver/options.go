package receiver

import (
	"time"

	"github.com/pwsrx/pwsrx/pws"
)

// Options steer a run. The zero value monitors everything it can find.
type Options struct {
	// RATs names the technologies to receive, "nr" and "lte". With none it is both.
	RATs []string
	// UE chooses the reception policy and the phone that it stands for.
	UE pws.UE
	// Location is latitude and longitude. Alerts then say whether it is in their area.
	Location *[2]float64
	// Country names the phones by whose rules identifiers are read: two letters of
	// ISO 3166 such as "DE", or an MCC such as "262". Without it each cell's MCC decides.
	Country string
	// Trace reports every transport block, Short Message and page with a flag.
	Trace bool
	// EverySlot decodes every monitoring occasion, also outside SI windows and
	// paging occasions, so that a cell that breaks its own schedule shows.
	EverySlot bool
	// Duration ends the run after so much signal; 0 sets no limit.
	Duration time.Duration

	// These tell a radio.Tuner where to look. With none of them it scans the common bands.

	// NearHz is a carrier's centre or its SSB.
	NearHz float64
	// SSBHz is an SSB's exact frequency.
	SSBHz float64
	// Band is an NR band's number, such as 78.
	Band int
	// Bands names further bands: "n3" is NR's, "b3" is LTE's, and "3" is both.
	Bands []string
	// Watch lists carriers or SSBs to visit in turn.
	Watch []float64
	// EveryOperator scans, and visits in turn the best cell of each operator. Watch overrides it.
	EveryOperator bool
	// Survey reports every cell that it finds, and then ends the run.
	Survey bool

	// PPM is the crystal's error where it is known; positive is fast.
	PPM *float64
	// NoCombining decodes each grant and transport block alone. Only synchronisation signals and MIBs are still added up.
	NoCombining bool
	// Plots is asked often whether Spectrum and Constellation events are wanted.
	Plots func() bool
}
