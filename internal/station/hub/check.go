package hub

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	maxPCI      = 1007
	maxPLMNs    = 12 // maxPLMN of TS 38.331
	maxBands    = 9  // LTE's own and maxMultiBands of TS 36.331
	maxCells    = 256
	maxSentence = 1024
	maxWord     = 200
	maxSIB1Full = 16 << 10
	maxSIB1Hex  = 2 * 2976 / 8
	maxRadiusM  = 1000 << 14 // 20 bits of 1/64 km
)

var (
	errOrigin = errors.New("its origin is not its topic's")
	errValue  = errors.New("it holds a value that no cell can send")
)

// check refuses what no receiver could have reported. It cuts long words short
// and drops a bad area, since neither is a reason to hide a warning.
func (s sender) check(e event.Event) (event.Event, error) {
	origin, sound := s.origin, true
	e = stamp.With(e, s.checkStamp(stamp.Of(e)))
	switch v := e.(type) {
	case event.Alert:
		origin = v.Origin
		sound = broker.ValidName(v.ID) && soundCell(v.PCI, v.PLMNs) && v.SIB >= 6 && v.SIB <= 8 &&
			v.MessageID>>16 == 0 && v.SerialNumber>>16 == 0
		v.RAT, v.LTESIB = technology(v.RAT), 0
		if rat := cellid.RAT(v.RAT); rat == cellid.LTE {
			v.LTESIB = rat.SIBNumber(v.SIB)
		}
		v.Severity = oneOf(v.Severity, "unknown", "extreme", "severe", "moderate", "minor")
		cut(maxWord, &v.Name, &v.System, &v.Urgency, &v.Certainty, &v.Language, &v.WarningType, &v.Group, &v.Replaces)
		if v.Area != nil && !soundArea(*v.Area) {
			v.Area = nil
		}
		e = v
	case event.Heard:
		origin, sound = v.Origin, broker.ValidName(v.ID) && soundCell(v.PCI, v.PLMNs)
		v.RAT = technology(v.RAT)
		e = v
	case event.Status:
		origin, sound = v.Origin, len(v.Cells) <= maxCells && len(v.Stage) <= maxWord
		cut(maxSentence, &v.Reason)
		e = v
	case event.Finding:
		v.Level = oneOf(v.Level, "note", "warning", "error")
		v.RAT = technology(v.RAT)
		cut(maxWord, &v.Code, &v.Clause)
		cut(maxSentence, &v.Message, &v.Fix)
		e = v
	case event.Cell:
		sound = soundCell(v.PCI, nil) && len(v.MIBHex) <= maxWord
	case event.LTECell:
		sound = soundCell(v.PCI, nil) && len(v.MIBHex) <= maxWord && len(v.Duplex) <= maxWord
	case event.SIB1:
		sound = soundCell(v.PCI, v.PLMNs) && soundSIB1(v.Hex, v.Bands, v.SI) && len(v.Full) <= maxSIB1Full
	case event.LTESIB1:
		sound = soundCell(v.PCI, v.PLMNs) && soundSIB1(v.Hex, slices.Concat(v.Bands, v.OtherBands), v.SI) && len(v.Full) <= maxSIB1Full
	}
	switch {
	case origin != s.origin:
		return nil, errOrigin
	case !sound:
		return nil, errValue
	}
	return e, nil
}

// checkStamp drops what cannot be so. Only a recording has a time of its own, and so nothing from the air.
func (s sender) checkStamp(at event.Stamp) event.Stamp {
	if s.origin == string(radio.Air) || !soundTime(at.Time) {
		at.Time = time.Time{}
	}
	at.Position, at.Radio = onEarth(at.Position), broker.CleanName(at.Radio)
	return at
}

// soundTime keeps a time within the years that a time.Duration can span.
func soundTime(t time.Time) bool { return t.Year() >= 1970 && t.Year() <= 2200 }

func onEarth(position *[2]float64) *[2]float64 {
	if position == nil || !cbs.OnEarth(*position) {
		return nil
	}
	return position
}

// soundBroadcast says whether a sighting tells of its broadcast, in a way that can be stored. If not, its alert still counts.
func soundBroadcast(s store.Sighting) bool {
	onAir := s.LastHeard.Sub(s.Time)
	return slices.Contains([]string{event.BroadcastOnAir, event.BroadcastEnded, event.BroadcastNotListening}, s.State) &&
		soundTime(s.Time) && onAir >= 0 && onAir < store.LongestOnAir && (s.FirstPage.IsZero() || s.Time.Sub(s.FirstPage).Abs() < store.LongestOnAir) &&
		s.Repeats >= 0 && s.Repeats <= math.MaxInt32 && s.PeriodS >= 0 && s.PeriodS < store.LongestOnAir.Seconds()
}

func soundCell(pci int, plmns []string) bool {
	return pci >= 0 && pci <= maxPCI && len(plmns) <= maxPLMNs*maxPLMNs && !slices.ContainsFunc(plmns, func(plmn string) bool {
		return len(plmn) > 16 || !broker.ValidName(plmn)
	})
}

func soundSIB1(hex string, bands []int, schedule []event.SIMessage) bool {
	return len(hex) <= maxSIB1Hex && len(bands) <= maxBands && len(schedule) <= 64 &&
		!slices.ContainsFunc(schedule, func(m event.SIMessage) bool { return len(m.SIBs) > 32 })
}

// technology keeps one that this release does not know, as a name that is safe to store.
func technology(rat string) string { return broker.CleanName(rat) }

func soundArea(area event.Area) bool {
	for _, polygon := range area.Polygons {
		if slices.ContainsFunc(polygon, func(point [2]float64) bool { return !cbs.OnEarth(point) }) {
			return false
		}
	}
	return !slices.ContainsFunc(area.Circles, func(c event.Circle) bool {
		return !cbs.OnEarth([2]float64{c.Lat, c.Lon}) || c.RadiusM < 0 || c.RadiusM > maxRadiusM
	})
}

// oneOf returns word if it is allowed, and else the first that is.
func oneOf(word string, allowed ...string) string {
	return allowed[max(0, slices.Index(allowed, word))]
}

func cut(limit int, texts ...*string) {
	for _, text := range texts {
		if len(*text) > limit {
			*text = strings.ToValidUTF8((*text)[:limit], "")
		}
	}
}
