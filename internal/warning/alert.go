package warning

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// The parts of a serial number (TS 23.041 9.4.1.2.1) that do not tell one message from another.
const (
	etwsAlertMask = 0x3000 // "alert the user" and "pop up"
)

// read turns a complete assembly into an alert, and findings on its content.
// For a trigger only the alert's ID counts.
func read(t float64, a *assembly, cell cellid.ID, plan *Plan, country string) (event.Alert, []event.Finding) {
	id, serial := int(a.pair.MessageID), int(a.pair.SerialNumber)
	meaning := cbs.Describe(id, cmp.Or(country, cell.PLMN))
	alert := event.Alert{
		T: t, RAT: string(cell.RAT), PCI: cell.PCI, SSBHz: cell.Hz, SIB: a.kind.SIB(), LTESIB: a.lteSIB(),
		MessageID: id, SerialNumber: serial, Group: groupOf(a.kind, id, serial),
		Name: meaning.Name, System: meaning.System, Test: meaning.Test, Exercise: meaning.Exercise,
		Severity: meaning.Severity, Urgency: meaning.Urgency, Certainty: meaning.Certainty,
	}
	if plan != nil {
		alert.PLMNs, alert.TAC, alert.NCI = slices.Clone(plan.PLMNs), plan.TAC, plan.Cell.Cell
	}
	for _, p := range a.segments {
		alert.Segments = append(alert.Segments, hex.EncodeToString(p.data))
	}

	data, area := a.join()
	var defects, areaDefects []cbs.Defect
	var findings []event.Finding
	switch {
	case a.isTrigger():
		var trigger cbs.Trigger
		trigger, defects = cbs.DecodeTrigger(data)
		alert.Text = triggerInWords(trigger)
		findings = append(findings, finding.New(t, finding.Trigger, "%s is a geo-fencing trigger: %s", a.name(), alert.Text))
	case a.kind == Primary:
		alert.WarningType = cbs.WarningType(binary.BigEndian.Uint16(data))
		alert.Test = alert.Test || alert.WarningType == "test"
		findings = judgeIdentifier(t, a, meaning)
	default:
		text := a.text(data)
		alert.Text, alert.Language, alert.DCS, defects = text.Body, text.Language, a.segments[0].dcs, text.Defects
		findings = append(judgeIdentifier(t, a, meaning), judgeLanguage(t, a, meaning, text.Language)...)
	}
	alert.AreaHex = hex.EncodeToString(area)
	alert.Area, areaDefects = cbs.DecodeArea(area)
	for _, defect := range append(defects, areaDefects...) {
		alert.Defects = append(alert.Defects, defect.Code)
		findings = append(findings, finding.New(t, defect.Code, "%s: %s", a.name(), defect.Detail))
	}
	alert.ID = idOf(alert)
	return alert, findings
}

// lteSIB returns the "lte_sib" of an event: 0 for NR.
func (a *assembly) lteSIB() int {
	if a.rat != cellid.LTE {
		return 0
	}
	return a.rat.SIBNumber(a.kind.SIB())
}

func (a *assembly) isTrigger() bool { return isTrigger(a.kind, int(a.pair.MessageID)) }

func isTrigger(kind Kind, messageID int) bool { return kind != Primary && messageID == cbs.TriggerID }

// text reads data, which opens with segment 0.
func (a *assembly) text(data []byte) cbs.Text {
	if dcs := a.segments[0].dcs; dcs != nil {
		return cbs.DecodeText(byte(*dcs), data)
	}
	return cbs.GuessText(data)
}

// idOf hashes what was read, not the octets: gNBs pad and cut one warning differently.
func idOf(alert event.Alert) string {
	var area event.Area
	if alert.Area != nil {
		area = *alert.Area
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %d %d %q %q %x %v %v",
		alert.SIB, alert.MessageID, alert.SerialNumber, alert.WarningType, alert.Language, alert.Text, area.Polygons, area.Circles))
	return hex.EncodeToString(sum[:12])
}

func groupOf(kind Kind, messageID, serial int) string {
	serial &^= cbs.UpdateMask
	if kind != CMAS {
		serial &^= etwsAlertMask
	}
	return fmt.Sprintf("%d-%04x", cbs.MainLanguageID(messageID), serial)
}

func judgeIdentifier(t float64, a *assembly, meaning cbs.Meaning) (findings []event.Finding) {
	switch meaning.Display {
	case cbs.Ignored:
		findings = append(findings, finding.New(t, finding.IdentifierIgnored, "%s has an identifier that %s do not show as a warning", a.name(), phonesOf(meaning)))
	case cbs.Hidden:
		findings = append(findings, finding.New(t, finding.IdentifierHidden, "%s is %q, which phones hide by default", a.name(), meaning.Name))
	case cbs.Shown:
	}
	if id := int(a.pair.MessageID); a.kind == CMAS && cbs.IsETWS(id) || a.kind != CMAS && cbs.IsCMAS(id) {
		findings = append(findings, finding.New(t, finding.IdentifierInSIB, "%s has an identifier of the other warning system", a.name()))
	}
	return findings
}

// judgeLanguage applies a country's language filter.
func judgeLanguage(t float64, a *assembly, meaning cbs.Meaning, language string) []event.Finding {
	var f event.Finding
	switch second, phones := meaning.SecondLanguage, phonesOf(meaning); {
	case !meaning.Filtered || meaning.Display == cbs.Ignored || second == "" && language == "":
		return nil
	case second == "":
		f = finding.New(t, finding.LanguageDependent, "%s is in %q: %s show it only if they are set to that language", a.name(), language, phones)
	case language == "" || language == second:
		f = finding.New(t, finding.LanguageDependent, "%s is in an additional language: %s show it only if their users have switched that on", a.name(), phones)
	default:
		f = finding.New(t, finding.LanguageFiltered, "%s is in %q, but %s take only %q as an additional language", a.name(), language, phones, second)
	}
	return []event.Finding{f}
}

func phonesOf(meaning cbs.Meaning) string {
	if meaning.Country == "" {
		return "phones"
	}
	return "phones in " + meaning.Country
}

func triggerInWords(trigger cbs.Trigger) string {
	if len(trigger.Warnings) == 0 {
		return "it names no warning"
	}
	var names []string
	for _, warning := range trigger.Warnings {
		names = append(names, fmt.Sprintf("%d (serial 0x%04X)", warning.MessageID, warning.SerialNumber))
	}
	words := "phones check their position again for " + strings.Join(names, ", ")
	if trigger.SharedArea {
		words += ", in the union of their areas"
	}
	return words
}
