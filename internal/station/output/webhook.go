package output

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"

	"github.com/pwsrx/pwsrx/internal/station/output/post"
	"github.com/pwsrx/pwsrx/internal/station/store"
)

// A Webhook is a URL that is sent each new alert. Many services put a secret in
// the URL, so no error or log holds it.
type Webhook struct{ url string }

// NewWebhook checks a URL.
func NewWebhook(address string) (Webhook, error) {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Hostname() == "" || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return Webhook{}, errors.New("it is not a URL that begins with http:// or https://")
	}
	return Webhook{address}, nil
}

func (w Webhook) sender(token string, share Sharing, who Identity) sender {
	return func(ctx context.Context, d store.Delivery) error {
		body, err := json.Marshal(d.Record)
		if err != nil {
			return err
		}
		header := http.Header{"Content-Type": {"application/json"}, "Idempotency-Key": {d.Record.Key}}
		if token != "" {
			header.Set("Authorization", "Bearer "+token)
		}
		_, err = post.Client{Version: who.Version}.Do(ctx, post.Request{URL: w.url, Header: header, Body: share.censor(body)})
		return err
	}
}
