package receiver

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pwsrx/pwsrx/internal/engine"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/lte"
	"github.com/pwsrx/pwsrx/internal/nr"
	"github.com/pwsrx/pwsrx/internal/warning"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
)

// technologies lists each under its name in Options.RATs, and the letter of its bands.
var technologies = [...]struct {
	name, bandLetter string
	create           func() engine.Technology
}{{"nr", "n", nr.New}, {"lte", "b", lte.New}}

// Validate returns an error for the first of Country, RATs and Bands that is not known, or that leaves nothing to look for.
func (o Options) Validate() error {
	_, err := o.config()
	return err
}

func (o Options) config() (engine.Config, error) {
	config := engine.Config{
		Listen:  broadcast.Config{UE: warning.UE(o.UE), Location: o.Location, Country: o.Country, Trace: o.Trace, EverySlot: o.EverySlot},
		Mission: steer.Mission{Target: steer.Target{NearHz: o.NearHz, SSBHz: o.SSBHz}, Watch: o.Watch, EveryOperator: o.EveryOperator, Survey: o.Survey},
		Seconds: o.Duration.Seconds(), NoCombining: o.NoCombining, Plots: o.Plots,
	}
	if _, err := cbs.ParseCountry(o.Country); err != nil {
		return config, err
	}
	if o.PPM != nil {
		config.Drift = *o.PPM / 1e6
	}
	unknown := make([]string, len(o.RATs))
	for i, name := range o.RATs {
		unknown[i] = strings.ToLower(strings.TrimSpace(name))
	}
	bands := map[string][]steer.Band{}
	for _, t := range technologies {
		if len(o.RATs) > 0 && !slices.Contains(unknown, t.name) {
			continue
		}
		unknown = slices.DeleteFunc(unknown, func(name string) bool { return name == t.name })
		config.Technologies = append(config.Technologies, t.create)
		if o.Band != 0 || len(o.Bands) > 0 {
			for _, band := range t.create().Traits().Bands() {
				number := strconv.Itoa(band.Number)
				bands[t.bandLetter+number], bands[number] = []steer.Band{band}, append(bands[number], band)
			}
		}
	}
	if len(unknown) > 0 {
		return config, fmt.Errorf("there is no technology %.40q: give nr, lte or nr,lte", unknown[0])
	}
	names := o.Bands
	if o.Band != 0 {
		names = append([]string{"n" + strconv.Itoa(o.Band)}, names...)
	}
	for _, name := range names {
		named := bands[strings.ToLower(strings.TrimSpace(name))]
		if len(named) == 0 {
			return config, fmt.Errorf("%.40q is no downlink band of the chosen technologies: give one such as n78 for NR, b20 for LTE, or 3 for both", name)
		}
		config.Mission.Bands = append(config.Mission.Bands, named...)
	}
	return config, nil
}
