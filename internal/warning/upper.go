package warning

import (
	"fmt"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/bounded"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

const (
	maxSerials = 2048 // eight minutes of a flood

	// A flood of new warnings uses up only the first of three quotas. A real
	// warning is sent again and again, and so gets in by the second.
	newAlertsPerMinute      = 256
	repeatedAlertsPerMinute = 64
	alertsPerIdentifier     = 1 // a minute, for each identifier that phones know
	segmentsPerMinute       = 1200
)

// upperLayer is what a phone does above RRC: it reads a warning's content, drops
// duplicates and links updates. It outlives a change of cell.
type upperLayer struct {
	emit     func(event.Event)
	observe  func(Hearing) // may be nil
	cell     cellid.ID
	plan     *Plan
	country  string // an MCC or a PLMN that stands in for the cell's, or ""
	ledger   *Ledger
	bySerial *bounded.Table[serialKey, *delivery]

	newAlerts, repeatedAlerts, segments bounded.Quota
	identifiers                         map[int]*bounded.Quota
	floodReports, evictionReports       bounded.Quota
	withheld                            int // since the last report
	lastWithheld                        event.Alert
}

type serialKey struct{ sib, messageID, serialNumber int }

type delivery struct {
	id   string
	t    float64
	cell cellid.Global // in which it was last heard
}

func newUpperLayer(cell cellid.ID, ledger *Ledger, emit func(event.Event)) *upperLayer {
	return &upperLayer{
		emit: emit, cell: cell, ledger: ledger,
		bySerial:    bounded.NewTable[serialKey, *delivery](maxSerials),
		identifiers: map[int]*bounded.Quota{},
	}
}

// deliver passes up a complete warning, unless it is a duplicate. It returns the
// time of its first delivery, or false if it must be offered again: there is a flood.
func (u *upperLayer) deliver(t float64, a *assembly, repeated bool) (first float64, done bool) {
	alert, findings := read(t, a, u.cell, u.plan, u.country)
	a.id = alert.ID
	seen := u.ledger.find(alert.ID, t)
	isNew := seen == nil
	if isNew {
		if !u.admit(t, alert.MessageID, repeated) {
			u.withhold(t, alert, repeated)
			return 0, false
		}
		seen = &sightings{t: t}
		u.ledger.alerts.Put(alert.ID, seen)
	}
	if !seen.add(u.cell) {
		return seen.t, true
	}
	key := serialKey{alert.SIB, alert.MessageID, alert.SerialNumber}
	if earlier, found := u.bySerial.Get(key); found && !isNew && earlier.id == alert.ID {
		findings = nil // this UE has judged the content in another cell
	} else if !a.isTrigger() && u.reusesSerial(t, key) {
		alert.Defects = append(alert.Defects, finding.SerialReused)
		findings = append(findings, finding.New(t, finding.SerialReused,
			"%s came again with other content under the same serial: phones drop it as a duplicate", a.name()))
	}
	switch {
	case a.isTrigger():
	case isNew:
		alert.Replaces = u.predecessor(t, key)
		u.emit(alert)
	default:
		u.emit(event.Heard{T: t, ID: alert.ID, RAT: alert.RAT, PCI: alert.PCI, SSBHz: alert.SSBHz, PLMNs: alert.PLMNs, TAC: alert.TAC, NCI: alert.NCI})
	}
	for _, f := range findings {
		u.emit(f)
	}
	u.bySerial.Put(key, &delivery{alert.ID, seen.t, u.cell.Global})
	return seen.t, true
}

func (d *delivery) recent(t float64) bool { return t-d.t < duplicateWindowS }

func (u *upperLayer) reusesSerial(t float64, key serialKey) bool {
	const plmnWide = 1
	earlier, found := u.bySerial.Get(key)
	return found && earlier.recent(t) && (earlier.cell == u.cell.Global || key.serialNumber>>14 == plmnWide && earlier.cell.PLMN == u.cell.PLMN)
}

// predecessor returns the ID of the alert that key updates, or "".
func (u *upperLayer) predecessor(t float64, key serialKey) string {
	for key.serialNumber = range cbs.EarlierSerials(key.serialNumber) {
		if earlier, found := u.bySerial.Get(key); found && earlier.recent(t) {
			return earlier.id
		}
	}
	return ""
}

func (u *upperLayer) admit(t float64, messageID int, repeated bool) bool {
	if cbs.IsETWS(messageID) || cbs.IsCMAS(messageID) {
		if u.identifiers[messageID] == nil {
			u.identifiers[messageID] = new(bounded.Quota)
		}
		if u.identifiers[messageID].Take(t, alertsPerIdentifier) {
			return true
		}
	}
	return u.newAlerts.Take(t, newAlertsPerMinute) || repeated && u.repeatedAlerts.Take(t, repeatedAlertsPerMinute)
}

func (u *upperLayer) withhold(t float64, alert event.Alert, repeated bool) {
	if !repeated {
		u.withheld++
		u.lastWithheld = alert
	}
	u.remindOfFlood(t)
}

// remindOfFlood reports, once a minute at most, what was held back since the last time.
func (u *upperLayer) remindOfFlood(t float64) {
	if u.withheld > 0 && u.floodReports.Take(t, 1) {
		u.reportWithheld(t)
	}
}

func (u *upperLayer) reportWithheld(t float64) {
	if u.withheld == 0 {
		return
	}
	last := u.lastWithheld
	u.emit(finding.New(t, finding.AlertFlood, "over %d new warnings a minute: %d more held back until they are sent again, the last being %s: %.200q",
		newAlertsPerMinute, u.withheld, finding.Name(u.cell.RAT, last.SIB, last.MessageID, last.SerialNumber), last.Text))
	u.withheld = 0
}

func (u *upperLayer) progress(t float64, a *assembly) {
	if u.segments.Take(t, segmentsPerMinute) {
		u.emit(event.Segment{
			T: t, RAT: string(a.rat), PCI: u.cell.PCI, SSBHz: u.cell.Hz, SIB: a.kind.SIB(), LTESIB: a.lteSIB(),
			MessageID: int(a.pair.MessageID), SerialNumber: int(a.pair.SerialNumber), Held: a.numbers(), Total: a.total,
		})
	}
}

func (u *upperLayer) reportEviction(t float64) {
	if u.evictionReports.Take(t, 1) {
		u.emit(finding.New(t, finding.TooManyOpen,
			"over %d warnings or %d MiB are incomplete at once: some are dropped, and start again when next sent", maxOpen, maxOpenOctets>>20))
	}
}

// reportStalled says once what an assembly lacks, and shows what it has.
func (u *upperLayer) reportStalled(t float64, a *assembly) {
	if a.reported || a.complete() {
		return
	}
	a.reported = true
	shown := fmt.Sprintf("; segment %d opens with %.96x", a.segments[0].number, a.segments[0].data)
	if data, _ := a.join(); len(data) > 0 {
		shown = fmt.Sprintf("; so far it reads %.1400q", a.text(data).Body) + shown
	}
	f := finding.New(t, finding.NoLastSegment, "%s has %s, but no last one%s", a.name(), a.heldInWords(), shown)
	if a.total > 0 {
		f = finding.New(t, finding.SegmentMissing, "%s lacks %s of %d%s", a.name(), a.missingInWords(), a.total, shown)
	}
	if a.gapsExplain() {
		f = finding.InGaps(f)
	}
	u.emit(f)
}
