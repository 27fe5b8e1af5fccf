package notify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/operator"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/radio"
)

const (
	// These leave the tightest service room for the text.
	maxTitleBytes, maxFooterBytes = 200, 600
	// A digest gives so much of each text, and so many entries.
	maxEntryBytes, maxEntries = 400, 40

	unverified = "Warnings carry no signature, so pwsrx cannot verify them."
)

// A Message is plain text for a person. It is kept in the history as JSON while it waits.
type Message struct {
	// Key is the same in each attempt, for a service that can drop a duplicate.
	Key    string `json:"key"`
	From   string `json:"from"` // the station or hub that sends it
	Title  string `json:"title"`
	Text   string `json:"text"`   // is cut to what the service takes
	Footer string `json:"footer"` // follows the text, however long that is
	Urgent bool   `json:"urgent,omitempty"`
}

// Warning returns the message for one alert.
func Warning(from string, r store.Record, withPosition bool) Message {
	facts := []string{fmt.Sprintf("Heard by %s at %s from %s.", firstStation(r, from), utc(r.FirstHeard), source(r.Alert))}
	if withPosition && r.Position != nil {
		facts = append(facts, fmt.Sprintf("The receiver was at %.5f, %.5f.", r.Position[0], r.Position[1]))
	}
	facts = append(facts, unverified)
	for _, sign := range r.Evidence.OddSigns {
		facts = append(facts, "Odd: "+strings.TrimSuffix(sign.Message, ".")+".")
	}
	title := heading(r.Alert)
	if r.Replaces != "" {
		title += " (update)"
	}
	return Message{
		Key: fmt.Sprint(r.Key, r.FirstHeard.UnixMilli()), From: from, Urgent: urgent(r.Alert),
		Title: title, Text: textOf(r.Alert), Footer: strings.Join(facts, " "),
	}
}

func firstStation(r store.Record, otherwise string) string {
	if len(r.Sightings) == 0 {
		return otherwise
	}
	return r.Sightings[0].Station
}

func heading(a event.Alert) string {
	return console.Marks(a.Origin, a.Test) + cmp.Or(a.Name, "Warning")
}

func textOf(a event.Alert) string {
	if a.Text == "" && a.WarningType != "" {
		return "Primary notification: " + a.WarningType
	}
	return cmp.Or(strings.TrimSpace(a.Text), "(no text)")
}

func source(a event.Alert) string {
	if len(a.PLMNs) == 0 {
		return cellid.Of(a).Name()
	}
	return cellid.Of(a).Name() + " of " + operator.Labels(a.PLMNs[:min(len(a.PLMNs), 3)])
}

// gravity is 0 for the gravest alert, and highest for a test.
func gravity(a event.Alert) int {
	order := []string{"extreme", "severe", "unknown", "moderate", "minor"}
	if a.Test {
		return len(order)
	}
	if i := slices.Index(order, a.Severity); i >= 0 {
		return i
	}
	return slices.Index(order, "unknown")
}

func urgent(a event.Alert) bool { return a.Origin == string(radio.Air) && gravity(a) <= 1 }

func utc(t time.Time) string { return t.UTC().Format(time.DateTime) + " UTC" }

// Digest returns one message for alerts of one origin, which are given oldest first.
// It lists one of each kind and cell before any has a second, the gravest and
// rarest first, so that a flood does not bury a warning which differs from it.
func Digest(from string, alerts []event.Alert, now time.Time) Message {
	type kind struct {
		cell      cellid.ID
		messageID int
	}
	type entry struct {
		alert *event.Alert
		kind  kind
		turn  int
	}
	m := Message{From: from, Key: fmt.Sprint("digest", alerts[0].ID, now.UnixMilli())}
	entries, counts, allTests := []entry{}, map[kind]int{}, true
	for i, a := range slices.Backward(alerts) {
		k := kind{cellid.Of(a).BeforeSIB1(), a.MessageID}
		entries, allTests = append(entries, entry{&alerts[i], k, counts[k]}), allTests && a.Test
		counts[k]++
	}
	slices.SortStableFunc(entries, func(a, b entry) int {
		return cmp.Or(a.turn-b.turn, gravity(*a.alert)-gravity(*b.alert), counts[a.kind]-counts[b.kind])
	})
	var texts []string
	for _, e := range entries[:min(len(entries), maxEntries)] {
		text := strings.Join(strings.Fields(textOf(*e.alert)), " ") // so that none can pass for another entry
		texts = append(texts, fmt.Sprintf("%s, %s: %s", heading(*e.alert), source(*e.alert), cut(text, maxEntryBytes, utf8.RuneLen, "…")))
	}
	if len(entries) > maxEntries {
		texts = append(texts, fmt.Sprintf("And %d more.", len(entries)-maxEntries))
	}
	m.Title = fmt.Sprintf("%s%d more warnings", console.Marks(alerts[0].Origin, allTests), len(alerts))
	if len(alerts) == 1 {
		m.Title = heading(alerts[0])
	}
	m.Text, m.Urgent = strings.Join(texts, "\n\n"), urgent(*entries[0].alert)
	m.Footer = fmt.Sprintf("Too many came to send each on its own; the page of %s has them all. As of %s. %s", from, utc(now), unverified)
	return m
}

// An Outage is a time in which a station, or only one of its radios, would not hear a warning.
type Outage struct {
	Station, Radio, Reason string
	Since                  time.Time
}

func (o Outage) subject() string {
	if o.Radio == "" {
		return o.Station
	}
	return o.Station + "'s radio " + o.Radio
}

// Deaf returns the message that stations or radios are deaf.
func Deaf(origin, from string, outages []Outage, now time.Time) Message {
	return stationNews(origin, from, "is deaf", "are deaf", outages, now, func(o Outage) string {
		sentence := fmt.Sprintf("%s would not hear a warning, since %s (%s).", o.subject(), utc(o.Since), console.Safe(o.Reason))
		if o.Radio != "" {
			sentence += " Another of its radios is still listening."
		}
		return sentence
	})
}

// HearsAgain returns the message that their outages are over.
func HearsAgain(origin, from string, outages []Outage, now time.Time) Message {
	return stationNews(origin, from, "hears again", "hear again", outages, now, func(o Outage) string {
		return fmt.Sprintf("%s is listening again. It may have missed warnings since %s.", o.subject(), utc(o.Since))
	})
}

func stationNews(origin, from, ofOne, ofSeveral string, outages []Outage, now time.Time, sentence func(Outage) string) Message {
	title := fmt.Sprintf("pwsrx: %s %s", outages[0].subject(), ofOne)
	if len(outages) > 1 {
		what := "stations"
		if slices.ContainsFunc(outages, func(o Outage) bool { return o.Radio != "" }) {
			what = "receivers"
		}
		title = fmt.Sprintf("pwsrx: %d %s %s", len(outages), what, ofSeveral)
	}
	var lines []string
	for _, o := range outages[:min(len(outages), maxEntries)] {
		lines = append(lines, cut(sentence(o), maxEntryBytes, utf8.RuneLen, "…"))
	}
	return Message{
		Key: fmt.Sprint(title, now.UnixMilli()), From: from,
		Title: console.Marks(origin, false) + title, Text: strings.Join(lines, "\n"), Footer: "As of " + utc(now) + ".",
	}
}
