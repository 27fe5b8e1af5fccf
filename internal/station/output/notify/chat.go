package notify

// These services post to a chat, which must not take the text for markup, mentions or links to fetch.

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/pwsrx/pwsrx/internal/station/output/post"
)

// openTelegram follows core.telegram.org/bots/api#sendmessage. With no parse_mode, text
// has no markup. A host other than "telegram" is a Bot API server of the user's own.
func openTelegram(a address, chat string) sender {
	origin := a.origin()
	if a.Host == "telegram" {
		origin = "https://api.telegram.org"
	}
	chat, topic, hasTopic := strings.Cut(chat, ":")
	thread, err := strconv.Atoi(topic)
	if a.User.Username() == "" || a.password() == "" || chat == "" || hasTopic && err != nil {
		return nil
	}
	endpoint := origin + "/bot" + url.PathEscape(a.User.Username()+":"+a.password()) + "/sendMessage"
	return func(ctx context.Context, client post.Client, m Message) error {
		_, body := layout{limit: 4096, size: utf16.RuneLen, titled: true, quote: withoutMentions}.fit(m)
		fields := object{"chat_id": chat, "text": body, "link_preview_options": object{"is_disabled": true}}
		if hasTopic {
			fields["message_thread_id"] = thread
		}
		return call(ctx, client, jsonRequest(endpoint, fields), nil)
	}
}

// openDiscord follows "Execute Webhook" in Discord's API. Its text is always Markdown, which a code block turns off.
func openDiscord(a address, _ string) sender {
	const (
		suppressEmbeds   = 1 << 2
		opening, closing = "```\n", "\n```"
	)
	if a.User.Username() == "" {
		return nil
	}
	query := url.Values{"wait": {"true"}} // or a message that is not saved gives no error
	if thread := a.options["thread_id"]; thread != "" {
		query.Set("thread_id", thread)
	}
	endpoint := "https://discord.com/api/webhooks/" + url.PathEscape(a.Host) + "/" + url.PathEscape(a.User.Username()) + "?" + query.Encode()
	quote := func(text string) string { return strings.ReplaceAll(text, "`", "`\u2060") }
	return func(ctx context.Context, client post.Client, m Message) error {
		_, body := layout{limit: 2000 - len(opening+closing), size: utf16.RuneLen, titled: true, quote: quote}.fit(m)
		fields := object{"content": opening + body + closing, "allowed_mentions": object{"parse": []string{}}, "flags": suppressEmbeds}
		return call(ctx, client, jsonRequest(endpoint, fields), nil)
	}
}

// A matrixRoom follows the client-server API of spec.matrix.org.
type matrixRoom struct {
	address
	room      string // an ID or an alias
	token, id string // once it has logged in, and joined
}

// openMatrix takes a password with no user for an access token.
func openMatrix(a address, room string) sender {
	if a.password() == "" || room == "" {
		return nil
	}
	if room[0] != '!' && room[0] != '#' {
		room = "#" + room
	}
	if room[0] == '#' && !strings.Contains(room, ":") {
		room += ":" + a.Hostname()
	}
	r := &matrixRoom{address: a, room: room}
	return func(ctx context.Context, client post.Client, m Message) error {
		err := r.send(ctx, client, m)
		if refusal, is := errors.AsType[*post.StatusError](err); is && refusal.Status == http.StatusUnauthorized {
			r.token = "" // it has run out
		} else if is && refusal.Status == http.StatusForbidden {
			r.id = "" // we may have been sent out of the room, and invited again
		}
		return err
	}
}

func (r *matrixRoom) send(ctx context.Context, client post.Client, m Message) error {
	if err := r.logIn(ctx, client, m.From); err != nil {
		return fmt.Errorf("logging in: %w", err)
	}
	if r.id == "" {
		var joined struct {
			ID string `json:"room_id"`
		}
		if err := call(ctx, client, r.request("join/"+url.PathEscape(r.room), object{}), &joined); err != nil {
			return fmt.Errorf("joining the room: %w", err)
		}
		r.id = joined.ID
	}
	// An event may have 65,536 bytes, and JSON writes some characters in six.
	_, body := layout{limit: 10000, size: utf8.RuneLen, titled: true, quote: withoutMentions}.fit(m)
	// The server drops a second event with the same last part of the path.
	request := r.request("rooms/"+url.PathEscape(r.id)+"/send/m.room.message/"+shortHash(m.From, r.room, m.Key), object{
		"msgtype": "m.text", "body": body, "m.mentions": object{},
		"com.beeper.linkpreviews": []object{}, // MSC4095: no previews, in the clients that know it
	})
	request.Method = http.MethodPut
	return call(ctx, client, request, nil)
}

func (r *matrixRoom) logIn(ctx context.Context, client post.Client, station string) error {
	if r.User.Username() == "" {
		r.token = r.password()
	}
	if r.token != "" {
		return nil
	}
	var session struct {
		Token string `json:"access_token"`
	}
	err := call(ctx, client, r.request("login", object{
		"type": "m.login.password", "identifier": object{"type": "m.id.user", "user": r.User.Username()}, "password": r.password(),
		"device_id": "pwsrx-" + shortHash(station, r.room), // or each start would add a device to the account
	}), &session)
	r.token = session.Token
	return err
}

func (r *matrixRoom) request(path string, body object) post.Request {
	request := jsonRequest(r.origin()+"/_matrix/client/v3/"+path, body)
	if r.token != "" {
		request.Header.Set("Authorization", "Bearer "+r.token)
	}
	return request
}

func shortHash(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\n")))
	return fmt.Sprintf("%x", sum[:8])
}
