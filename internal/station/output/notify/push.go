package notify

// These services show a title and a body as a phone's notification.

import (
	"cmp"
	"context"
	"mime"
	"path"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/pwsrx/pwsrx/internal/station/output/post"
)

// ntfyOptions are passed on as the headers of the same names.
func ntfyOptions() []string {
	return []string{"priority", "tags", "click", "icon", "email", "cache", "firebase"}
}

// openNtfy follows docs.ntfy.sh/publish.
func openNtfy(a address, _ string) sender {
	endpoint := a.origin() + a.EscapedPath()
	if a.Scheme != "ntfy" {
		endpoint = a.String()
	} else if endpoint = strings.TrimSuffix(endpoint, "/"); endpoint == a.origin() {
		return nil
	}
	return func(ctx context.Context, client post.Client, m Message) error {
		// From 4096 bytes on, a message becomes an attachment.
		title, body := layout{limit: 4000, size: utf8.RuneLen}.fit(m)
		header := a.header(plainText)
		header.Set("Title", mime.BEncoding.Encode("utf-8", title))
		if m.Urgent {
			header.Set("Priority", "urgent")
		}
		for _, option := range ntfyOptions() {
			if value := a.options[option]; value != "" {
				header.Set(option, mime.BEncoding.Encode("utf-8", value))
			}
		}
		return call(ctx, client, post.Request{URL: endpoint, Header: header, Body: []byte(body)}, nil)
	}
}

// priorities returns the priority of a message: the URL's, or else by whether it is urgent.
// It returns nil if the URL's is no number.
func (a address) priorities(usual, urgent int) func(Message) int {
	if given := a.options["priority"]; given != "" {
		var err error
		if usual, err = strconv.Atoi(given); err != nil {
			return nil
		}
		urgent = usual
	}
	return func(m Message) int {
		if m.Urgent {
			return urgent
		}
		return usual
	}
}

// openGotify follows gotify.net/docs/pushmsg. Its app sounds from priority 4, and pops up from 8.
func openGotify(a address, _ string) sender {
	folder, token := path.Split(strings.TrimSuffix(a.EscapedPath(), "/"))
	priority := a.priorities(5, 8)
	if token == "" || priority == nil {
		return nil
	}
	return func(ctx context.Context, client post.Client, m Message) error {
		title, body := layout{limit: 4000, size: utf8.RuneLen}.fit(m)
		request := jsonRequest(a.origin()+folder+"message", object{"title": title, "message": body, "priority": priority(m)})
		request.Header.Set("X-Gotify-Key", token)
		return call(ctx, client, request, nil)
	}
}

// openPushover follows pushover.net/api. Priority 1 passes a user's quiet hours.
func openPushover(a address, _ string) sender {
	priority := a.priorities(0, 1)
	if a.password() == "" || priority == nil {
		return nil
	}
	return func(ctx context.Context, client post.Client, m Message) error {
		title, body := layout{limit: 1024, size: utf16.RuneLen}.fit(m)
		fields := object{"token": a.password(), "user": a.Host, "title": title, "message": body, "priority": priority(m)}
		if devices := a.options["devices"]; devices != "" {
			fields["device"] = devices
		}
		return call(ctx, client, jsonRequest("https://api.pushover.net/1/messages.json", fields), nil)
	}
}

// openGeneric posts text to any server, or with template=json an object of title and message.
// An option @NAME is a header, and any other stays in the URL.
func openGeneric(a address, _ string) sender {
	asJSON := strings.EqualFold(a.options["template"], "json")
	header, query := a.header(plainText), a.Query()
	if asJSON {
		header.Set("Content-Type", "application/json")
	}
	for key := range query {
		name, isHeader := strings.CutPrefix(key, "@")
		if isHeader {
			header.Set(name, query.Get(key))
		}
		if isHeader || slices.Contains([]string{"template", "disabletls", "titlekey", "messagekey"}, strings.ToLower(key)) {
			query.Del(key)
		}
	}
	endpoint := strings.TrimSuffix(a.origin()+a.EscapedPath()+"?"+query.Encode(), "?")
	return func(ctx context.Context, client post.Client, m Message) error {
		title, body := layout{limit: 4000, size: utf8.RuneLen, titled: !asJSON}.fit(m)
		payload := []byte(body)
		if asJSON {
			payload = jsonRequest("", object{cmp.Or(a.options["titlekey"], "title"): title, cmp.Or(a.options["messagekey"], "message"): body}).Body
		}
		return call(ctx, client, post.Request{URL: endpoint, Header: header, Body: payload}, nil)
	}
}
