package notify

import (
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/output/post"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

var noon = time.Date(2026, 12, 1, 12, 0, 0, 0, time.UTC)

func warning(a event.Alert) Message {
	return Warning("hub", store.Record{Alert: a, Key: a.ID, FirstHeard: noon, Sightings: []store.Sighting{{Station: "home"}}}, false)
}

func matrixAnswer(w http.ResponseWriter, _ Call) {
	fmt.Fprint(w, `{"access_token":"session","room_id":"!r:example.org"}`)
}

// send returns the requests that a message makes, each as its line, headers and body.
func send(t *testing.T, address string, m Message) (last Call, all string) {
	t.Helper()
	service := Service{Answer: matrixAnswer}
	for _, target := range Must(Parse(address)) {
		if err := target.Send(t.Context(), post.Client{Transport: &service}, m); err != nil {
			t.Fatal(err)
		}
	}
	for _, last = range service.Taken() {
		all += fmt.Sprintln(last.Method, last.URL, last.Header, last.Text)
	}
	return last, all
}

func TestEachServiceGetsItsRequest(t *testing.T) {
	for address, wants := range map[string][]string{
		"ntfy://example.org/topic": {"POST https://example.org/topic ", "Title:[Extreme alert]", "Priority:[urgent]",
			"] TEST warning number 1\n\nHeard by home at 2026-12-01 12:00:00 UTC from cell 1 of Telekom 262-01. " + unverified},
		"ntfy://u:p%2F#@example.org:81/topic/?Scheme=http&priority=2": {"POST http://example.org:81/topic ", "Basic dTpwLyM=", "Priority:[2]"},
		"http://example.org/topic?auth=a":                             {"POST http://example.org/topic?auth=a ", "Title:[Extreme alert]"},
		"gotify://example.org/sub/AToken?disableTLS=yes":              {"POST http://example.org/sub/message ", "X-Gotify-Key:[AToken]", `"priority":8`},
		"pushover://shoutrrr:app@UserKey/?devices=a,b":                {"https://api.pushover.net/1/messages.json", `"token":"app"`, `"user":"UserKey"`, `"device":"a,b"`},
		"telegram://12:AB-c@telegram?chats=@news,-100:7": {"https://api.telegram.org/bot12:AB-c/sendMessage", `"chat_id":"@news"`, `"chat_id":"-100"`,
			`"message_thread_id":7`, `"is_disabled":true`, `"text":"Extreme alert\nTEST warning`},
		"matrix://bot:pw@example.org/?rooms=#news:example.org": {"/_matrix/client/v3/login", `"password":"pw"`, "/join/%23news:example.org",
			"PUT https://example.org/_matrix/client/v3/rooms/%21r:example.org/send/m.room.message/", "Bearer session", `"m.mentions":{}`},
		"matrix://:token@example.org:8448?room=news":              {"POST https://example.org:8448/_matrix/client/v3/join/%23news:example.org map[Authorization:[Bearer token]"},
		"discord://token@42":                                      {"https://discord.com/api/webhooks/42/token?wait=true", `"allowed_mentions":{"parse":[]}`, `"flags":4`, "```\\nExtreme"},
		"generic+http://example.org/in?k=v&@X-Key=s":              {"POST http://example.org/in?k=v ", "X-Key:[s]", "] Extreme alert\nTEST warning"},
		"generic://example.org/in?template=json&messagekey=words": {"POST https://example.org/in ", `"title":"Extreme alert","words":"TEST warning`},
	} {
		_, got := send(t, address, warning(Alert(1)))
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("%s: no %q in\n%s", address, want, got)
			}
		}
	}
}

func TestHostileTextStaysTextWithinEachLimit(t *testing.T) {
	a := Alert(1)
	a.Origin, a.Test, a.Name = "replay", true, "Entwarnung ü\r\nAttach: x"
	a.Text = HostileText + " @room ```*x*" + strings.Repeat("e\u0301😀", 4000)
	for address, limit := range map[string]struct {
		field string
		most  int
		size  func(rune) int
	}{
		"ntfy://example.org/t": {"", 4095, utf8.RuneLen}, "pushover://x:a@u": {"message", 1024, utf16.RuneLen},
		"telegram://1:a@telegram?chats=1": {"text", 4096, utf16.RuneLen}, "discord://t@1": {"content", 2000, utf16.RuneLen},
		"matrix://:t@example.org?rooms=r": {"body", 65536 / 6, utf8.RuneLen},
	} {
		call, _ := send(t, address, warning(a))
		title, body := Must(new(mime.WordDecoder).DecodeHeader(call.Header.Get("Title"))), call.Text
		if fields := (object{}); json.Unmarshal([]byte(call.Text), &fields) == nil {
			title, _ = fields["title"].(string)
			body = fields[limit.field].(string)
		}
		isChat := title == ""
		if limit.field == "content" {
			body = strings.TrimSuffix(strings.TrimPrefix(body, "```\n"), "\n```")
			limit.most -= len("```\n\n```")
		}
		switch size := measure(body, limit.size); {
		case size > limit.most || size < limit.most*9/10 || !utf8.ValidString(body) || strings.Contains(body, "e"+cutMark):
			t.Errorf("%s: badly cut, to %d", address, size)
		case !strings.HasPrefix(title+body, "[REPLAY] [TEST] Entwarnung ü") || call.Header.Get("Priority") != "":
			t.Errorf("%s: not marked: %.60q", address, title+body)
		case !strings.Contains(body, cutMark) || !strings.HasSuffix(body, unverified):
			t.Errorf("%s: ends with %q", address, body[len(body)-200:])
		case strings.ContainsFunc(title+strings.ReplaceAll(body, "\n", ""), unicode.IsControl):
			t.Errorf("%s: holds a control character", address)
		case limit.field == "content" && strings.Contains(body, "```"), isChat && limit.field != "content" && strings.Contains(body, "@room"):
			t.Errorf("%s: the chat would obey %.300q", address, body)
		}
	}
}

func TestEachServicesPauseIsRead(t *testing.T) {
	for body, want := range map[string]time.Duration{
		`{"ok":false,"parameters":{"retry_after":31}}`: 31 * time.Second, `{"retry_after_ms":2500}`: 2500 * time.Millisecond,
		`{"retry_after":1.5}`: 1500 * time.Millisecond, `{"retry_after":1e300}`: post.LongestPause, "hunter2": defaultPause,
	} {
		service := Service{Answer: func(w http.ResponseWriter, _ Call) { http.Error(w, body, http.StatusTooManyRequests) }}
		err := Must(Parse("telegram://1:hunter2@telegram?chats=1"))[0].Send(t.Context(), post.Client{Transport: &service}, Message{})
		if refusal, is := errors.AsType[*post.StatusError](err); !is || refusal.Pause != want || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s gives %v", body, err)
		}
	}
}

func TestMatrixLogsInAgainAndRepeatsItsTransaction(t *testing.T) {
	var paths []string
	service := Service{Answer: func(w http.ResponseWriter, c Call) {
		if paths = append(paths, c.URL.Path); len(paths) == 3 {
			w.WriteHeader(http.StatusUnauthorized)
		}
		matrixAnswer(w, c)
	}}
	target := Must(Parse("matrix://bot:pw@example.org?rooms=r"))[0]
	for i, n := range []int{1, 1, 2} {
		if err := target.Send(t.Context(), post.Client{Transport: &service}, warning(Alert(n))); (err != nil) != (i == 0) {
			t.Fatalf("attempt %d: %v", i, err)
		}
	}
	if len(paths) != 6 || !strings.HasSuffix(paths[3], "/login") || paths[2] != paths[4] || paths[4] == paths[5] {
		t.Error(paths)
	}
}

func TestADigestOpensWithWhatDiffersFromTheFlood(t *testing.T) {
	var alerts []event.Alert
	for n := range 300 {
		alerts = append(alerts, Alert(n))
	}
	alerts[7].MessageID, alerts[7].Text = 4370, "the odd\n\none out"
	m := Digest("home", alerts, noon)
	if entries := strings.Split(m.Text, "\n\n"); m.Title != "300 more warnings" || !m.Urgent ||
		!strings.HasSuffix(entries[0], "the odd one out") || !strings.HasSuffix(entries[1], "number 299") || entries[maxEntries] != "And 260 more." {
		t.Errorf("%+v", m)
	}
}

func FuzzParse(f *testing.F) {
	bad := map[string]bool{}
	for _, address := range []string{
		"hunter2", "slack://hunter2", "ntfy://hunter2", "ntfy://example.org/t?hunter2=1", "telegram://1:hunter2", "telegram://1:hunter2@telegram",
		"matrix://hunter2@example.org?rooms=r", "matrix://:hunter2@example.org", "gotify://example.org/hunter2?priority=x", "https://u:hunter2%@example.org",
	} {
		f.Add(address)
		bad[address] = true
	}
	f.Add("matrix://u:p@example.org?rooms=a,,#b")
	f.Fuzz(func(t *testing.T, address string) {
		targets, err := Parse(address)
		if err == nil && (bad[address] || len(targets) == 0) || err != nil && strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q gives %d targets, %v", address, len(targets), err)
		}
	})
}

func TestAServerWithoutTLSIsExplained(t *testing.T) {
	server := httptest.NewServer(http.NotFoundHandler())
	defer server.Close()
	target := Must(Parse("ntfy://" + server.Listener.Addr().String() + "/topic"))[0]
	if err := target.Send(t.Context(), post.Client{}, Message{}); err == nil || !strings.Contains(err.Error(), "disabletls=yes") {
		t.Error(err)
	}
}
