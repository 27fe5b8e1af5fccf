package receiver

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/engine/steer"
	"github.com/pwsrx/pwsrx/internal/units"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// quietDBFS is about one step of an 8-bit converter.
	quietDBFS = -46
	weakDB    = 0
	// A cell is given this long before what keeps it from SIB1 becomes a finding.
	patienceSeconds = 3
	// shortSeconds may hold no SIB1 at all, which can be 160 ms apart.
	shortSeconds = 0.17
	// A passband that holds less of a cell than this is cutting it.
	wholeShare = 0.99

	overloadAdvice = "the input is overloaded and clips: lower the gain, or add an attenuator"
)

// diagnoseSearch says why no SSB is heard.
func (e *engine) diagnoseSearch(stage event.Stage) string {
	quiet := e.level.Peak == 0 || e.info.Format == radio.CI8 && ring.Decibels(e.level.Peak) < quietDBFS
	switch {
	case stage == event.StageNoSamples && e.info.Live:
		return "no samples come from the radio: check its cable, or that the sender is running"
	case stage == event.StageNoSamples:
		return "the input holds no samples"
	case e.overloaded:
		return "no SSB found; " + overloadAdvice
	case quiet:
		return "no energy: the samples are at or near zero; check the antenna, and raise the gain"
	case e.tuner != nil:
		return "no SSB found yet: no NR cell is in range where the radio has looked, or it is too weak; check the antenna and the frequency or band"
	case e.ring.RateHz < 3.6e6:
		return "no SSB found: the sample rate is too low to hold one, which takes 3.6 MHz (7.2 MHz in most TDD bands)"
	case e.everActive:
		return "no SSB found, though there is a signal: it is not NR, its SSB is outside the passband, or the sample rate is not the stated one (--rate)"
	}
	return "no SSB found: there is only noise, so no cell is on this frequency or it is too weak; check the frequency, the antenna and the gain"
}

// diagnoseSSB says why an SSB gives no MIB.
func (e *engine) diagnoseSSB() string {
	cause := "it is cut by the edge of the passband, or another cell drowns it; tune closer to it"
	if e.overloaded {
		cause = overloadAdvice
	} else if e.mibless.SNRdB < weakDB {
		cause = fmt.Sprintf("at %.0f dB it is too weak; move or raise the antenna", e.mibless.SNRdB)
	}
	return fmt.Sprintf("the SSB of %s is heard, but no MIB: %s", e.name(e.mibless.PCI, e.mibless.SSBHz), cause)
}

func (e *engine) name(pci int, ssbHz int64) string {
	if e.ring.CentreHz == 0 {
		return fmt.Sprintf("cell %d", pci)
	}
	return fmt.Sprintf("cell %d at %s", pci, units.FormatHz(float64(ssbHz)))
}

// diagnoseCell says why a cell with a MIB gives no SIB1. The code is empty if it is too early to say.
func (e *engine) diagnoseCell(r *record) (code, reason string) {
	name := e.name(r.Report.PCI, r.Report.SSBHz)
	switch {
	case !r.Report.HasSIB1 && r.Fault == nil:
		return "no-sib1", fmt.Sprintf("%s has no SIB1 (k_SSB %d): it is a non-standalone cell and cannot carry warnings; try `pwsrx scan --band n%d`",
			name, r.Report.KSSB, cmp.Or(r.Report.Band, 78))
	case r.Fault != nil:
		return "cell-unreadable", fmt.Sprintf("%s cannot be followed: %v; check the gNB's configuration", name, r.Fault)
	case r.passband < wholeShare:
		return "coreset-outside-passband", e.describeCut(r)
	case r.trackedSeconds < shortSeconds:
		return "", fmt.Sprintf("%s has been heard only briefly, and SIB1s can be 160 ms apart; listen for longer", name)
	case e.overloaded:
		return "sib1-missing", fmt.Sprintf("no SIB1 from %s: %s", name, overloadAdvice)
	case r.SNRdB() < weakDB:
		return "too-weak", fmt.Sprintf("no SIB1 from %s: at %.0f dB it is too weak, unless more time adds it up; move or raise the antenna", name, r.SNRdB())
	case r.Grants > r.SIB1s+r.SIMessages:
		return "sib1-missing", fmt.Sprintf("%s schedules SIB1, but it does not decode: another cell may be drowning it; move the antenna", name)
	}
	return "sib1-missing", fmt.Sprintf("%s schedules no SIB1: it may send one only on request, which a silent receiver cannot make; try another cell", name)
}

func (e *engine) describeCut(r *record) string {
	need := r.Passband()
	hold := steer.Hold(need, radio.Limits{MaxRateHz: maxRateHz})
	where := units.FormatHz(hold.CentreHz)
	if e.ring.CentreHz == 0 {
		where += " from the present centre"
	}
	return fmt.Sprintf("%.0f%% of CORESET#0 of %s is outside the passband: tune to %s with a rate and filter of at least %s",
		100*(1-r.passband), e.name(r.Report.PCI, r.Report.SSBHz), where, units.FormatHz(math.Ceil((need.HighHz-need.LowHz)/0.9e6)*1e6))
}

func (e *engine) finding(code, level, message string, pci *int) {
	e.emit(event.Finding{T: e.now(), Code: code, Level: level, Message: message, PCI: pci})
}

// tell sends each finding on reception once. last says that the run is ending.
func (e *engine) tell(last bool) {
	if e.overloaded && !e.toldOverload && (e.tuner == nil || e.gainDB <= e.pilot.Limits.MinGainDB) {
		e.toldOverload = true
		e.finding("overload", "warning", overloadAdvice, nil)
	}
	for _, r := range e.records {
		once := func(code, level, message string) {
			if code != "" && !r.told[code] {
				r.told[code] = true
				e.finding(code, level, message, new(r.Report.PCI))
			}
		}
		patient := r.trackedSeconds > patienceSeconds || last && e.tuner == nil
		if !r.Report.HasSIB1 || r.Fault != nil || r.SIB1() == nil && patient {
			code, reason := e.diagnoseCell(r)
			once(code, "warning", reason)
		}
		t := r.Tracker()
		if t == nil || r.SIB1() == nil {
			continue
		}
		if r.passband < wholeShare && patient {
			once("coreset-outside-passband", "note", e.describeCut(r))
		}
		if t.View().Mirrored {
			once("swapped-iq", "note", "I and Q are swapped in this signal; pwsrx has put them back")
		}
		if _, onRaster := t.Point(); !onRaster && patient && e.ring.CentreHz > 0 {
			once("off-raster", "note", fmt.Sprintf("the SSB of %s is on no raster point: the stated centre frequency is probably wrong; give the true one with --freq",
				e.name(r.Report.PCI, r.Report.SSBHz)))
		}
	}
}
