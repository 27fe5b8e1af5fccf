package export

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

var noon = time.Date(2026, 12, 1, 12, 0, 0, 0, time.UTC)

func historyOf(t *testing.T, alerts ...event.Alert) *store.Store {
	s := Must(store.OpenMemory(t.Context(), store.Options{}))
	t.Cleanup(func() { s.Close() })
	for _, a := range alerts {
		Must(s.Add(t.Context(), store.Report{Stamp: store.Stamp{Origin: a.Origin, Station: "home", Time: noon}, Alert: a}))
	}
	return s
}

// samples holds, newest first: a simulated alert, a bare SIB6, an update with an
// area, and the hostile alert that it replaces.
func samples(t *testing.T) *store.Store {
	hostile, update, simulated := Alert(1), Alert(2), Alert(4)
	hostile.Text, hostile.Language = HostileText+"\uFFFF", "<x"
	update.Replaces, update.Urgency, update.Certainty = hostile.ID, "immediate", "Likely"
	update.Area = &event.Area{
		Polygons: [][][2]float64{{{10, 179}, {11, 179}, {11, -179}}, {{1, 1}, {2, 2}}},
		Circles:  []event.Circle{{Lat: 60, Lon: 10, RadiusM: 11119.5}},
	}
	simulated.Origin = "sim"
	return historyOf(t, hostile, update, event.Alert{ID: "3", SIB: 6, MessageID: 4352, WarningType: "earthquake", Origin: "air"}, simulated)
}

func write(t *testing.T, format string, history *store.Store) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := Must(FormatNamed(format)).Write(t.Context(), &out, history, store.Query{}); err != nil {
		t.Fatal(err)
	}
	if strings.ContainsAny(out.String(), "\x00\a\x1b\u009b\u202e") {
		t.Errorf("%s would steer a terminal", format)
	}
	return out.Bytes()
}

func TestJSONIsExactAndWhole(t *testing.T) {
	var alerts []event.Alert
	for n := range 401 {
		alerts = append(alerts, Alert(n))
	}
	alerts[0].Text = HostileText
	for _, want := range [][]event.Alert{nil, alerts} {
		var got []event.Alert
		if err := json.Unmarshal(write(t, "json", historyOf(t, want...)), &got); err != nil {
			t.Fatal(err)
		}
		slices.Reverse(got)
		if !slices.EqualFunc(got, want, func(a, b event.Alert) bool { return a.Text == b.Text }) {
			t.Errorf("got %d alerts, want %d, or another text", len(got), len(want))
		}
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	text := write(t, "csv", samples(t))
	rows := Must(csv.NewReader(bytes.NewReader(text)).ReadAll())
	if got := rows[3][slices.Index(rows[0], "text")]; len(rows) != 4 || !strings.HasPrefix(got, "'=cmd|'/c calc'!A0;'@SUM(1)\n'+1 \"TEST\"") {
		t.Errorf("%d rows; text %q", len(rows), got)
	}
	text = regexp.MustCompile(`"MULTIPOLYGON [-0-9 .,()]+"`).ReplaceAll(text, nil) // only numbers, and quoted
	if at := regexp.MustCompile(`(^|[,;\n])[" ]*[-=+@]`).Find(text); at != nil {
		t.Errorf("a cell could begin at %q", at)
	}
}

func TestCSVPairsCellsAndHasTheArea(t *testing.T) {
	var heard []event.Alert
	for pci, plmns := range [][]string{nil, {"262-03"}, {"262-01", "262-02"}, {"262-01"}} {
		alert := Alert(1)
		alert.PCI, alert.PLMNs, alert.Area = pci, plmns, &event.Area{Polygons: [][][2]float64{{{-1, -2}, {-1, 3}, {4, 3}}}}
		heard = append(heard, alert)
	}
	rows := Must(csv.NewReader(bytes.NewReader(write(t, "csv", historyOf(t, heard...)))).ReadAll())
	for column, want := range map[string]string{
		"pcis": "1 2 2 3 0", "plmns": "262-03 262-01 262-02 262-01",
		"area": "MULTIPOLYGON (((-2.00000 -1.00000, 3.00000 -1.00000, 3.00000 4.00000, -2.00000 -1.00000)))",
	} {
		if got := rows[1][slices.Index(rows[0], column)]; got != want {
			t.Errorf("%s is %q, want %q", column, got, want)
		}
	}
}

func TestGeoJSON(t *testing.T) {
	var got struct{ Features []feature }
	if err := json.Unmarshal(write(t, "geojson", samples(t)), &got); err != nil || len(got.Features) != 3 || got.Features[0].Geometry != nil {
		t.Fatalf("%+v, %v", got, err)
	}
	polygons := got.Features[1].Geometry.Coordinates
	if want := (ring{{180, 11}, {179, 11}, {179, 10}, {180, 10.5}, {180, 11}}); len(polygons) != 3 || !slices.Equal(polygons[0][0], want) {
		t.Fatalf("%d polygons, the first %v", len(polygons), polygons[0])
	}
	// A tenth of a degree of latitude is two tenths of longitude at 60° north.
	if north, west := polygons[2][0][0], polygons[2][0][16]; math.Abs(north[1]-60.1) > 1e-4 || math.Abs(west[0]-9.8) > 1e-3 {
		t.Errorf("the circle runs through %v and %v", north, west)
	}
}

// node is any XML element.
type node struct {
	XMLName  xml.Name
	Text     string `xml:",chardata"`
	Children []node `xml:",any"`
}

// checkCAP holds an element to the rules of CAP 1.2 for what pwsrx writes.
func checkCAP(t *testing.T, n node) {
	const point = `-?\d+\.\d+,-?\d+\.\d+`
	rules := map[string]string{
		"alert":      `identifier sender sent status msgType scope (note )?(references )?(info )*`,
		"info":       `(language )?(category )+event urgency severity certainty (headline )?(description )?(parameter )*(area )*`,
		"parameter":  `valueName value `,
		"area":       `areaDesc (polygon )*(circle )*`,
		"identifier": `[^\s,<&]+`,
		"sender":     `[^\s,<&]+`,
		"sent":       `\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d-00:00`,
		"status":     `Actual|Exercise|Test`,
		"msgType":    `Alert|Update`,
		"scope":      `Public`,
		"references": `[^\s,]+,[^\s,]+,[^\s,]+`,
		"language":   `[a-zA-Z]{1,8}`,
		"category":   `Geo|Other`,
		"urgency":    `Immediate|Expected|Future|Past|Unknown`,
		"severity":   `Extreme|Severe|Moderate|Minor|Unknown`,
		"certainty":  `Observed|Likely|Possible|Unlikely|Unknown`,
		"polygon":    point + `( ` + point + `){3,}`,
		"circle":     point + ` \d+\.\d+`,
	}
	content := n.Text
	if len(n.Children) > 0 {
		content = ""
	}
	for _, child := range n.Children {
		content += child.XMLName.Local + " "
		checkCAP(t, child)
	}
	rule, has := rules[n.XMLName.Local]
	points := strings.Fields(content)
	if n.XMLName.Space != "urn:oasis:names:tc:emergency:cap:1.2" || has && !regexp.MustCompile("^("+rule+")$").MatchString(content) ||
		!has && len(n.Children) > 0 || n.XMLName.Local == "polygon" && points[0] != points[len(points)-1] {
		t.Errorf("%v holds %q", n.XMLName, content)
	}
}

func TestCAP(t *testing.T) {
	history, dir := samples(t), t.TempDir()
	for _, origin := range []string{"air", "sim"} {
		Must(WriteCAPFiles(t.Context(), dir, history, store.Query{Origin: origin}))
	}
	var alerts []capAlert
	for _, path := range Must(filepath.Glob(filepath.Join(dir, "*.xml"))) {
		var (
			tree  node
			alert capAlert
		)
		if document := Must(os.ReadFile(path)); xml.Unmarshal(document, &tree) != nil || xml.Unmarshal(document, &alert) != nil {
			t.Fatalf("not XML: %s", document)
		}
		checkCAP(t, tree)
		alerts = append(alerts, alert)
	}
	hostile, update, simulated := alerts[0], alerts[1], alerts[3]
	if !strings.Contains(hostile.Info.Description, "]]></description><script>alert(1)</script>&amp;") || hostile.Status != "Actual" {
		t.Errorf("hostile: %+v", hostile)
	}
	if update.MsgType != "Update" || update.References != "pwsrx,"+hostile.Identifier+","+hostile.Sent || update.Info.Urgency != "Immediate" {
		t.Errorf("update: %+v", update)
	}
	if simulated.Status != "Test" || !strings.HasPrefix(simulated.Info.Headline, "[SIM]") {
		t.Errorf("simulated: %+v", simulated)
	}
}

func TestFeedAndDownloads(t *testing.T) {
	history := samples(t)
	get := func(handler http.Handler, target string) *httptest.ResponseRecorder {
		answer := httptest.NewRecorder()
		handler.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, target, nil))
		return answer
	}
	var feed struct {
		Entries []atomEntry `xml:"entry"`
	}
	if err := xml.Unmarshal(get(Feed(history), "/feed.atom").Body.Bytes(), &feed); err != nil || len(feed.Entries) != 3 {
		t.Fatalf("%d entries, %v", len(feed.Entries), err)
	}
	for _, entry := range feed.Entries {
		if linked := get(Feed(history), "/"+entry.Link.Href).Body.String(); !strings.Contains(linked, "<identifier>"+entry.Content.Alert.Identifier+"<") {
			t.Errorf("%s gives %s", entry.Link.Href, linked)
		}
	}
	if got := get(Feed(history), "/cap/air-none-1.xml").Code; got != http.StatusNotFound {
		t.Errorf("an unknown alert gives %d", got)
	}
	for query, want := range map[string]int{"format=csv&since=7d": 200, "format=xls": 400, "since=01/02/2026": 400, "origin=%3Cb%3E": 400, "since=1h&until=2h": 400} {
		if got := get(Download(history), "/api/export?"+query).Code; got != want {
			t.Errorf("%s gives %d", query, got)
		}
	}
}

func TestTimes(t *testing.T) {
	now := noon.In(time.FixedZone("east", 3600))
	for text, want := range map[string]time.Duration{
		"2026-12-01": -13 * time.Hour, "2026-12-01 13:30": 30 * time.Minute, "2026-12-01T12:00:01.5z": 1500 * time.Millisecond,
		"36h": -36 * time.Hour, " 2d": -48 * time.Hour,
	} {
		if got, err := parseTime(text, now); err != nil || got.Sub(now) != want {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
}

func TestAWarningOnBothTechnologiesIsOneAlert(t *testing.T) {
	lte := Alert(1)
	lte.RAT, lte.LTESIB = "lte", 12
	history := historyOf(t, Alert(1), lte)
	for format, want := range map[string]string{
		"csv": ",lte nr,12,", "cap": "<value>lte</value>", "json": `"rat":"lte","pci":1`, "geojson": `"rat":"lte","pci":1`,
	} {
		if got := string(write(t, format, history)); strings.Count(got, want) != 1 || strings.Count(got, "corroborated") != 1 {
			t.Errorf("%s lacks %q, or is not of one alert:\n%s", format, want, got)
		}
	}
}

func TestCAPStatusFollowsTheCountrysMarks(t *testing.T) {
	for want, alert := range map[string]event.Alert{
		"Actual": {MessageID: 4382}, "Test": {MessageID: 4382, Test: true}, "Exercise": {MessageID: 4382, Test: true, Exercise: true},
	} {
		if alert.Origin = "air"; capStatus(alert) != want {
			t.Errorf("%+v is %s", alert, capStatus(alert))
		}
	}
}
