// Package notify words messages for a phone, and sends them through ntfy, Telegram,
// Matrix and the like. Its URLs have the forms of the Shoutrrr library, which many
// users know. That library itself gives no way to honour a Retry-After or to stop a
// request, and its errors quote tokens.
package notify

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/output/post"
)

// defaultPause follows a 429 that names no time. ntfy's, for one, allows a request in each 5 s.
const defaultPause = 5 * time.Second

// A Target is one topic, chat or room. One goroutine at a time sends to it.
type Target struct {
	address string
	send    sender
}

type sender func(context.Context, post.Client, Message) error

// Address tells targets apart. It holds their secrets.
func (t Target) Address() string { return t.address }

// Send returns nil once the service has taken the message.
func (t Target) Send(ctx context.Context, client post.Client, m Message) error {
	err := t.send(ctx, client, m)
	if _, notTLS := errors.AsType[tls.RecordHeaderError](err); notTLS || errors.Is(err, http.ErrSchemeMismatch) {
		return fmt.Errorf("%w; for a server without TLS, add disabletls=yes to the URL", err)
	}
	return err
}

// A service reads its URLs.
type service struct {
	form    string
	options []string // those that it knows; nil takes any
	// recipients names the options that list chats or rooms. Each gets a Target of its own.
	recipients []string
	// open returns nil if the URL lacks something.
	open func(a address, recipient string) sender
}

func serviceOf(scheme string) (service, bool) {
	s, known := map[string]service{
		"ntfy":     {"ntfy://[USER:PASSWORD@]HOST/TOPIC", append([]string{"scheme", "disabletls"}, ntfyOptions()...), nil, openNtfy},
		"http":     {"http://HOST/TOPIC", nil, nil, openNtfy},
		"https":    {"https://HOST/TOPIC", nil, nil, openNtfy},
		"gotify":   {"gotify://HOST/TOKEN", []string{"priority", "disabletls"}, nil, openGotify},
		"pushover": {"pushover://shoutrrr:TOKEN@USERKEY", []string{"priority", "devices"}, nil, openPushover},
		"telegram": {"telegram://TOKEN@telegram?chats=CHAT", []string{"disabletls"}, []string{"chats", "channels"}, openTelegram},
		"matrix":   {"matrix://[USER]:PASSWORD@HOST?rooms=ROOM", []string{"disabletls"}, []string{"rooms", "room"}, openMatrix},
		"discord":  {"discord://TOKEN@ID", []string{"thread_id"}, nil, openDiscord},
		"generic":  {"generic://HOST/PATH", nil, nil, openGeneric},
	}[scheme]
	return s, known
}

// An address is a URL, with the names of its options in lower case.
type address struct {
	*url.URL
	options map[string]string
}

// Parse returns the targets of a URL. An error holds no part of it, since any may be secret.
func Parse(text string) ([]Target, error) {
	// A # opens the alias of a Matrix room, or stands in a password. It never opens a fragment.
	text = strings.ReplaceAll(text, "#", "%23")
	scheme, _, _ := strings.Cut(strings.ToLower(text), "://")
	s, known := serviceOf(strings.NewReplacer("generic+https", "generic", "generic+http", "generic").Replace(scheme))
	if !known {
		return nil, errors.New("it must begin with ntfy://, telegram://, matrix://, gotify://, pushover://, discord://, generic:// or https://")
	}
	errForm := fmt.Errorf("write it as %s, with any / ? @ or %% of a password in %%-escapes", s.form)
	parsed, err := url.Parse(text)
	if err != nil || parsed.Hostname() == "" {
		return nil, errForm
	}
	query, err := url.ParseQuery(parsed.RawQuery)
	if err != nil {
		return nil, errForm
	}
	a, recipients := address{parsed, map[string]string{}}, []string{}
	for _, key := range slices.Sorted(maps.Keys(query)) {
		switch name := strings.ToLower(key); {
		case slices.Contains(s.recipients, name):
			recipients = append(recipients, strings.FieldsFunc(strings.Join(query[key], ","), func(r rune) bool { return r == ',' })...)
		case s.options == nil || slices.Contains(s.options, name):
			a.options[name] = query.Get(key)
		default:
			return nil, fmt.Errorf("it has an option that pwsrx does not know; %s:// takes %s", scheme, strings.Join(slices.Concat(s.recipients, s.options), ", "))
		}
	}
	if len(recipients) == 0 {
		recipients = []string{""}
	}
	var targets []Target
	for _, recipient := range recipients {
		send := s.open(a, recipient)
		if send == nil {
			return nil, errForm
		}
		targets = append(targets, Target{text + " " + recipient, send})
	}
	return targets, nil
}

// origin returns the scheme and host at which the service is reached.
func (a address) origin() string {
	plain := strings.HasSuffix(a.Scheme, "http") || strings.EqualFold(a.options["scheme"], "http") ||
		slices.Contains([]string{"yes", "y", "true", "1"}, strings.ToLower(a.options["disabletls"]))
	if plain {
		return "http://" + a.Host
	}
	return "https://" + a.Host
}

func (a address) password() string {
	password, _ := a.User.Password()
	return password
}

// header returns a request's header, with the URL's user and password if it has any.
func (a address) header(contentType string) http.Header {
	request := http.Request{Header: http.Header{"Content-Type": {contentType}}}
	if a.User != nil {
		request.SetBasicAuth(a.User.Username(), a.password())
	}
	return request.Header
}

type object = map[string]any

const plainText = "text/plain; charset=utf-8"

func jsonRequest(address string, body object) post.Request {
	payload, _ := json.Marshal(body) // strings and numbers cannot fail
	return post.Request{URL: address, Header: http.Header{"Content-Type": {"application/json"}}, Body: payload}
}

// call makes a request, and reads a JSON answer into result unless that is nil.
func call(ctx context.Context, client post.Client, request post.Request, result any) error {
	answer, err := client.Do(ctx, request)
	if refusal, is := errors.AsType[*post.StatusError](err); is && refusal.Status == http.StatusTooManyRequests && refusal.Pause == 0 {
		refusal.Pause = pauseIn(answer)
	}
	if err == nil && result != nil && json.Unmarshal(answer, result) != nil {
		return errors.New("the answer is not the service's JSON; check the host")
	}
	return err
}

// pauseIn reads the wait that Telegram, Matrix or Discord gives in the body of a 429.
func pauseIn(answer []byte) time.Duration {
	type seconds struct {
		RetryAfter float64 `json:"retry_after"`
	}
	var asked struct {
		seconds
		Parameters seconds
		Millis     float64 `json:"retry_after_ms"`
	}
	_ = json.Unmarshal(answer, &asked) // another answer names no time
	if wait := max(asked.RetryAfter, asked.Parameters.RetryAfter, asked.Millis/1000); wait > 0 {
		return time.Duration(min(wait, post.LongestPause.Seconds()) * float64(time.Second))
	}
	return defaultPause
}
