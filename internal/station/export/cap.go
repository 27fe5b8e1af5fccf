package export

import (
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station/store"
	"github.com/pwsrx/pwsrx/radio"
)

// The fields of these types stand in the order that CAP 1.2's schema demands.
type capAlert struct {
	XMLName    xml.Name `xml:"urn:oasis:names:tc:emergency:cap:1.2 alert"`
	Identifier string   `xml:"identifier"`
	Sender     string   `xml:"sender"`
	Sent       string   `xml:"sent"`
	Status     string   `xml:"status"`
	MsgType    string   `xml:"msgType"`
	Scope      string   `xml:"scope"`
	Note       string   `xml:"note"`
	References string   `xml:"references,omitempty"`
	Info       capInfo  `xml:"info"`
}

type capInfo struct {
	Language    string     `xml:"language"`
	Category    string     `xml:"category"`
	Event       string     `xml:"event"`
	Urgency     string     `xml:"urgency"`
	Severity    string     `xml:"severity"`
	Certainty   string     `xml:"certainty"`
	Headline    string     `xml:"headline"`
	Description string     `xml:"description,omitempty"`
	Parameters  []capValue `xml:"parameter"`
	Area        *capArea   `xml:"area"`
}

type capValue struct {
	Name  string `xml:"valueName"`
	Value string `xml:"value"`
}

type capArea struct {
	Description string   `xml:"areaDesc"`
	Polygons    []string `xml:"polygon"`
	Circles     []string `xml:"circle"`
}

const (
	capSender = "pwsrx" // who relays it: a broadcast does not say who wrote it
	capNote   = "Heard as a cell broadcast, which carries no signature. It may not be genuine."
)

// capTime writes UTC as CAP wants it.
func capTime(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05") + "-00:00" }

func capOf(ctx context.Context, history History, r store.Record) capAlert {
	name := console.Safe(cmp.Or(r.Name, "Warning"))
	a := capAlert{
		Identifier: r.Key, Sender: capSender, Sent: capTime(r.FirstHeard),
		Status: capStatus(r.Alert), MsgType: "Alert", Scope: "Public", Note: capNote,
		Info: capInfo{
			Language: capLanguage(r.Language), Category: capCategory(r.Alert), Event: name,
			Urgency:     oneOf(r.Urgency, "Immediate", "Expected", "Future", "Past"),
			Severity:    oneOf(r.Severity, "Extreme", "Severe", "Moderate", "Minor"),
			Certainty:   oneOf(r.Certainty, "Observed", "Likely", "Possible", "Unlikely"),
			Headline:    console.Marks(r.Origin, r.Test) + name,
			Description: plain(cmp.Or(r.Text, r.WarningType)),
			Parameters: []capValue{
				{"origin", r.Origin},
				{"message_id", strconv.Itoa(r.MessageID)},
				{"serial_number", strconv.Itoa(r.SerialNumber)},
				{"evidence", r.Evidence.Level},
			},
			Area: capAreaOf(r.Area),
		},
	}
	for _, rat := range technologies(r) {
		a.Info.Parameters = append(a.Info.Parameters, capValue{"rat", rat})
	}
	for _, code := range signCodes(r) {
		a.Info.Parameters = append(a.Info.Parameters, capValue{"odd_sign", code})
	}
	if r.Replaces != "" {
		// Without the earlier alert there is nothing to refer to, and this one stands alone.
		if old, err := history.Alert(ctx, r.Origin, r.Replaces); err == nil {
			a.MsgType, a.References = "Update", capSender+","+old.Key+","+capTime(old.FirstHeard)
		}
	}
	return a
}

// capStatus lets nothing replayed or simulated ask a CAP reader to act.
func capStatus(a event.Alert) string {
	const exercise, exerciseInAnotherLanguage = 4381, 4394
	switch {
	case a.Origin != string(radio.Air):
		return "Test"
	case a.Exercise, a.Test && (a.MessageID == exercise || a.MessageID == exerciseInAnotherLanguage): // the first release stored no mark
		return "Exercise"
	case a.Test:
		return "Test"
	}
	return "Actual"
}

func capCategory(a event.Alert) string {
	const earthquake, earthquakeAndTsunami = 4352, 4354
	if a.MessageID >= earthquake && a.MessageID <= earthquakeAndTsunami {
		return "Geo"
	}
	return "Other" // no other identifier says what the danger is in every country
}

// capLanguage never leaves the language out, since CAP would then assume English.
func capLanguage(code string) string {
	if len(code) != 2 || strings.Trim(strings.ToLower(code), "abcdefghijklmnopqrstuvwxyz") != "" {
		return "und"
	}
	return code
}

func oneOf(word string, allowed ...string) string {
	if i := slices.IndexFunc(allowed, func(a string) bool { return strings.EqualFold(a, word) }); i >= 0 {
		return allowed[i]
	}
	return "Unknown"
}

func capAreaOf(area *event.Area) *capArea {
	if area == nil {
		return nil
	}
	a := capArea{Description: "The area given in the broadcast"}
	for _, polygon := range area.Polygons {
		var pairs []string
		for _, p := range closed(polygon) {
			pairs = append(pairs, fmt.Sprintf("%.5f,%.5f", p[0], p[1]))
		}
		if pairs != nil {
			a.Polygons = append(a.Polygons, strings.Join(pairs, " "))
		}
	}
	for _, c := range area.Circles {
		a.Circles = append(a.Circles, fmt.Sprintf("%.5f,%.5f %.3f", c.Lat, c.Lon, c.RadiusM/1000))
	}
	if a.Polygons == nil && a.Circles == nil {
		return nil
	}
	return &a
}

func (a capAlert) writeTo(out io.Writer) error {
	document, err := xml.MarshalIndent(a, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(out, "%s%s\n", xml.Header, document)
	}
	return err
}

// WriteCAPFiles writes each alert that q selects as a CAP document of its own,
// dir/KEY.xml, and returns their number.
func WriteCAPFiles(ctx context.Context, dir string, history History, q store.Query) (int, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return 0, err
	}
	written := 0
	for r, err := range (&job{ctx: ctx, history: history, query: q}).records() {
		if err != nil {
			return written, err
		}
		file, err := os.Create(filepath.Join(dir, filepath.Base(r.Key+".xml")))
		if err != nil {
			return written, err
		}
		if err := cmp.Or(capOf(ctx, history, r).writeTo(file), file.Close()); err != nil {
			return written, err
		}
		written++
	}
	return written, nil
}
