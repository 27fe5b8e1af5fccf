package expect

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/pwsrx/pwsrx/event"
)

const (
	flood = `<?xml version="1.0" encoding="UTF-8"?>
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><msgType>Alert</msgType>
  <info><language>de-CH</language><headline>Hochwasser</headline>
    <description>TEST: Brücke
      gesperrt</description>
    <parameter><valueName>message_id</valueName><value>4371</value></parameter>
    <area><polygon>47,8 47,9 48,9 47,8</polygon><circle>47.5,8.5 2</circle></area>
  </info>
</alert>`
	list = "[[warning]]\nmessage_id = 4371\ntext = \"TEST: Brücke gesperrt\"\npolygons = [[[47, 8], [47, 9], [48, 9]]]\ncircles = [{ lat = 47.5, lon = 8.5, radius_m = 2000 }]\n"
)

func heard(change func(*event.Alert)) event.Alert {
	a := event.Alert{SIB: 8, MessageID: 4371, Text: "TEST: Brücke gesperrt", Language: "de", Area: &event.Area{
		Polygons: [][][2]float64{{{48, 9}, {47.00004, 9}, {47, 8}}}, Circles: []event.Circle{{Lat: 47.5, Lon: 8.5, RadiusM: 2010}},
	}}
	change(&a)
	return a
}

func differences(t *testing.T, text string, a event.Alert) string {
	t.Helper()
	l, err := Parse([]byte(text))
	if err != nil || len(l.Warnings) != 1 {
		t.Fatalf("%+v, %v, from %q", l, err, text)
	}
	return strings.Join(l.Warnings[0].Differences(a), "; ")
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.Replace(flood, "UTF-8", "UTF-16", 1))
	for _, text := range []string{
		flood, list, wide, "\uFEFF\n" + flood, "\uFEFF" + strings.ReplaceAll(list, "\n", "\r\n"),
		strings.NewReplacer("UTF-8", "ISO-8859-1", "ü", "\xFC").Replace(flood),
		strings.ReplaceAll(list, "ü", "u\u0308"),
		"<envelope>" + flood[strings.Index(flood, "<alert"):] + "</envelope>",
	} {
		if got := differences(t, text, heard(func(*event.Alert) {})); got != "" {
			t.Errorf("%q: %s", text, got)
		}
	}
}

func TestWhatACBCMayChange(t *testing.T) {
	short := strings.Replace(flood, "<area>", "<parameter><valueName>CMAMtext</valueName><value>Kurz</value></parameter><area>", 1)
	for _, c := range []struct {
		text   string
		change func(*event.Alert)
		want   string
	}{
		{flood, func(a *event.Alert) { a.Area, a.Language = nil, "" }, ""},
		{flood, func(a *event.Alert) { a.Text = "Kanton: " + a.Text }, ""},
		{flood, func(a *event.Alert) { a.Text = "Hochwasser" }, ""},
		{short, func(a *event.Alert) { a.Text = "Kurz" }, ""},
		{short, func(*event.Alert) {}, `its text is "TEST: Brücke gesperrt", not "Kurz"`},
		{flood, func(a *event.Alert) { a.Text = "TEST: Brücke" }, `its text is "TEST: Brücke", not "TEST: Brücke gesperrt"`},
		{flood, func(a *event.Alert) { a.MessageID, a.Language = 4372, "en" }, `its identifier is not 4371; its language is "en", not "de"`},
		{flood, func(a *event.Alert) { a.Area.Polygons[0][0][1] = 9.001 }, "its area lacks polygon 1"},
		{list, func(a *event.Alert) { a.Area = nil }, "the polygons and circles of its area number 0 and 0, not 1 and 1"},
	} {
		if got := differences(t, c.text, heard(c.change)); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestOnlyAnEmptyListOrACancelExpectsSilence(t *testing.T) {
	for _, text := range []string{"", "# none\n", "warning = []", strings.Replace(flood, ">Alert<", ">Cancel<", 1)} {
		if l, err := Parse([]byte(text)); err != nil || len(l.Warnings) != 0 {
			t.Errorf("%q: %+v, %v", text, l, err)
		}
	}
	const w = "[[warning]]\n"
	for text, says := range map[string]string{
		"[[warnings]]":                               `line 1: unknown key "warnings"`,
		w + "messageid = 1":                          "line 2: unknown key",
		w + "message_id = '4370'":                    "line 2: warning.message_id must be a whole number",
		w + "message_id = 70000":                     "warning 1: message_id is 70000",
		w + "start = nan":                            "start is NaN",
		w + "start = 2\nend = 1":                     "before start",
		w + "sib = 9":                                "sib is 9",
		w + "cells = []":                             "PCIs",
		w + "language = 'English'":                   "two letters",
		w + "text = 'Br\xFCcke'":                     "UTF-8",
		w + "polygons = [[[1, 2], [3]]]":             "three points",
		strings.Repeat(w, maxWarnings+1):             "over 256",
		"x = " + strings.Repeat("[", 1e5):            "brackets",
		strings.Repeat("<a>", maxTags+1):             "tags",
		"<html></html>":                              "no CAP <alert>",
		"<alert></alert>":                            "no <info>",
		flood[:200]:                                  "not well-formed",
		strings.Replace(flood, "47,9 ", "47 ", 1):    "<polygon>",
		strings.Replace(flood, "8.5 2", "8.5", 1):    "<circle>",
		strings.Replace(flood, "4371", "extreme", 1): "message_id",
		"\x00\x01":                                   "not UTF-8",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%.40q: got %v, want %q", text, err, says)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(flood))
	f.Add([]byte(list))
	f.Fuzz(func(t *testing.T, data []byte) {
		l, err := Parse(data)
		if err != nil {
			return
		}
		for i, w := range l.Warnings {
			a := heard(func(*event.Alert) {})
			if w.Differences(a) == nil && (!w.Resembles(a) || !w.Allows(a.SIB, a.MessageID, a.SerialNumber)) {
				t.Errorf("%s is met by a warning that it does not allow", w.Name(i))
			}
		}
	})
}
