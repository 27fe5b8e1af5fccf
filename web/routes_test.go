package web

import (
	"net/url"
	"os"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// The tests of package station check the answers against that description.
func TestEveryRouteIsDescribed(t *testing.T) {
	described := string(stationtest.Must(os.ReadFile("../docs/openapi.yaml")))
	for pattern := range serve(t, Config{}).table() {
		if path := strings.NewReplacer("{$}", "", "...", "").Replace(strings.Fields(pattern)[1]); !strings.Contains(described, "\n  "+path+":\n") {
			t.Errorf("docs/openapi.yaml lacks %s", path)
		}
	}
}

func TestAssetsAreRevalidated(t *testing.T) {
	f := serve(t, Config{})
	response, _ := f.Request("GET", "/assets/main.js", "")
	if kind := response.Header.Get("Content-Type"); !strings.HasPrefix(kind, "text/javascript") {
		t.Errorf("a script is served as %q", kind)
	}
	if got := f.Status("/assets/main.js", "If-None-Match", response.Header.Get("ETag")); got != 304 {
		t.Errorf("an unchanged script got status %d", got)
	}
	for _, path := range []string{"/assets/", "/assets/third_party", "/assets/%2e%2e/server.go", "/nothing"} {
		if got := f.Status(path); got != 404 {
			t.Errorf("%s got status %d", path, got)
		}
	}
}

// FuzzRequest covers all that this package parses of a request.
func FuzzRequest(f *testing.F) {
	f.Add("q=flood&limit=5&before=9&since=2030-01-31T18:00:00Z&origin=sim&flood=skip")
	f.Add("trace,plots")
	f.Add("[::1]:8080")
	f.Add("https://{s}.tiles.example:8443/{z}/{x}/{y}.png")
	f.Fuzz(func(t *testing.T, input string) {
		values, _ := url.ParseQuery(input)
		if q, err := parseQuery(values); err == nil && (q.Limit < 1 || q.Limit > maxLimit || q.Before < 0 || len(q.Text) > maxSearchBytes) {
			t.Errorf("accepted %+v", q)
		}
		if topics, err := parseTopics(input); err == nil && topics&topicEvents == 0 {
			t.Error("a client can turn alerts off")
		}
		if source, _ := tileSource(input); strings.ContainsAny(source, ";,'\r\n") || strings.Count(source, " ") > 2 {
			t.Errorf("the policy would hold %q", source)
		}
		if !strings.Contains(input, ":") && new(guard).knownHost(input+".example") {
			t.Error("accepted a name that was not allowed")
		}
	})
}
