package web

import (
	"encoding/base64"
	"log"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func TestWhatMayBeListenedOn(t *testing.T) {
	for _, c := range []struct {
		config  Config
		refusal string
	}{
		{Config{Listen: "127.0.0.1:8080"}, ""},
		{Config{Listen: "[::1]:8080"}, ""},
		{Config{Listen: ":8080"}, "needs a token"},
		{Config{Listen: "0.0.0.0:8080"}, "needs a token"},
		{Config{Listen: "[::]:8080"}, "needs a token"},
		{Config{Listen: "192.0.2.1:8080"}, "needs a token"},
		{Config{Listen: ":8080", Insecure: true}, ""},
		{Config{Listen: ":8080", Token: stationtest.Token}, ""},
		{Config{Listen: ":8080", Token: "hunter2"}, "shorter than 16"},
		{Config{Listen: "8080"}, "a host and a port"},
		{Config{Listen: ""}, "a host and a port"},
		{Config{Listen: "127.0.0.1:0", Tiles: "https://a.example; script-src */{z}"}, "map tiles"},
		{Config{Listen: "127.0.0.1:0", Tiles: "https://tiles.example/map.png"}, "map tiles"},
	} {
		_, err := newGuard(c.config)
		if (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%+v: got %v, want %q", c.config, err, c.refusal)
		}
		if err != nil && c.config.Token != "" && strings.Contains(err.Error(), c.config.Token) {
			t.Errorf("the error holds the token: %v", err)
		}
	}
}

func TestPortInUseNamesTheFlag(t *testing.T) {
	_, err := New(Config{Listen: serve(t, Config{}).listener.Addr().String()}, emptySource{})
	if err == nil || !strings.Contains(err.Error(), "--listen") {
		t.Errorf("got %v", err)
	}
}

func TestHostAndOrigin(t *testing.T) {
	f := serve(t, Config{Hosts: []string{"Alerts.Example"}})
	own := strings.TrimSuffix(f.URL(), "/")
	for _, c := range []struct {
		host, origin string
		want         int
	}{
		{"", "", 200},
		{"localhost:8080", "http://localhost:8080", 200},
		{"[::1]:8080", "", 200},
		{"alerts.example.", "", 200},
		{"", "https://alerts.example", 200}, // a proxy that rewrites Host
		{"", own, 200},
		{"other.example", "", 421},
		{"other.example", "http://other.example", 421},
		{"localhost.other.example", "", 421},
		{"", "http://other.example", 403},
		{"", "http://127.0.0.1:1", 403},
		{"", "null", 403},
	} {
		if got := f.Status("/api/state", "Host", c.host, "Origin", c.origin); got != c.want {
			t.Errorf("Host %q, Origin %q: status %d, want %d", c.host, c.origin, got, c.want)
		}
	}
	if _, status := f.TryDial("", http.Header{"Origin": {"http://other.example"}}); status != 403 {
		t.Errorf("a stream for another site got status %d", status)
	}
}

func TestEveryRouteNeedsTheToken(t *testing.T) {
	var logged stationtest.Buffer
	served := http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})
	f := serve(t, Config{Token: stationtest.Token, Routes: map[string]http.Handler{"GET /metrics": served, "GET /feed.atom": served}, ErrorLog: log.New(&logged, "", 0)})
	basic := "Basic " + base64.StdEncoding.EncodeToString([]byte("anyone:"+stationtest.Token))
	for pattern := range f.table() {
		path := regexp.MustCompile(`\{[a-z].*`).ReplaceAllString(strings.TrimSuffix(strings.Fields(pattern)[1], "{$}"), "main.js")
		if path == "/login" || path == "/logout" || path == "/healthz" {
			continue
		}
		refused := map[bool]int{true: 303, false: 401}[path == "/"]
		for _, wrong := range []string{"", "Bearer", "Bearer " + stationtest.Token + "x", "Bearer " + f.guard.session, "Basic Og=="} {
			if got := f.Status(path+"?token="+stationtest.Token, "Authorization", wrong); got != refused {
				t.Errorf("%s with %q: status %d, want %d", path, wrong, got, refused)
			}
		}
		for _, right := range []string{"Bearer " + stationtest.Token, basic} {
			if got := f.Status(path, "Authorization", right); got != 200 && path != "/ws" {
				t.Errorf("%s with the token: status %d", path, got)
			}
		}
	}
	if conn, status := f.TryDial("", http.Header{"Authorization": {"Bearer " + stationtest.Token}}); conn == nil {
		t.Errorf("the stream with the token: status %d", status)
	}
	f.stop()
	if strings.Contains(logged.String(), stationtest.Token) {
		t.Errorf("the log holds the token: %s", &logged)
	}
}

func TestSignIn(t *testing.T) {
	f := serve(t, Config{Token: stationtest.Token})
	post := func(body string) []*http.Cookie {
		response, _ := f.Request("POST", "/login", body, "Content-Type", "application/x-www-form-urlencoded")
		return response.Cookies()
	}
	if len(post("token=wrong")) > 0 || len(post("token="+stationtest.Token+"&pad="+strings.Repeat("x", maxBodyBytes))) > 0 {
		t.Error("a wrong token or an oversized form got a cookie")
	}
	if response, _ := f.Request("POST", "/login", strings.Repeat("x", maxBodyBytes+1)); response.StatusCode != http.StatusRequestEntityTooLarge {
		t.Errorf("an oversized form: status %d", response.StatusCode)
	}
	cookies := post("token=" + stationtest.Token)
	if len(cookies) != 1 || !cookies[0].HttpOnly || strings.Contains(cookies[0].Value, stationtest.Token) {
		t.Fatalf("got cookies %v", cookies)
	}
	if got := f.Status("/api/state", "Cookie", cookies[0].Name+"="+cookies[0].Value); got != 200 {
		t.Errorf("with the cookie: status %d", got)
	}
	if got := f.Status("/api/state", "Cookie", cookies[0].Name+"="); got != 401 {
		t.Errorf("with an empty cookie: status %d", got)
	}
}

func TestPolicyAllowsOnlyTheTileHost(t *testing.T) {
	for tiles, want := range map[string]string{
		"": "img-src 'self';",
		"https://{s}.tiles.example/{z}/{x}/{y}.png?key=1": "img-src 'self' data: https://*.tiles.example;",
	} {
		response, _ := serve(t, Config{Tiles: tiles}).Request("GET", "/", "")
		policy := response.Header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none';") || !strings.Contains(policy, want) || strings.Contains(policy, "unsafe") {
			t.Errorf("tiles %q: policy %q", tiles, policy)
		}
	}
}

func TestOversizedHeaderIsRefused(t *testing.T) {
	response, err := http.Get(serve(t, Config{}).URL() + "?" + strings.Repeat("x", 2*maxHeaderBytes))
	if err != nil {
		return // the server may hang up before its answer is read
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusRequestHeaderFieldsTooLarge {
		t.Errorf("got %s", response.Status)
	}
}
