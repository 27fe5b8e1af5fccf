package output

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	webhookTimeout = 10 * time.Second
	maxAnswerBytes = 64 << 10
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

func (w Webhook) sender(token string, who Identity) sender {
	client := &http.Client{
		Timeout: webhookTimeout,
		// A redirect would turn the POST into a GET, or take the token elsewhere.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return func(ctx context.Context, d store.Delivery) error {
		body, err := json.Marshal(d.Record)
		if err != nil {
			return err
		}
		request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.url, bytes.NewReader(body))
		if err != nil {
			return withoutURL(err)
		}
		request.Header.Set("Content-Type", "application/json")
		request.Header.Set("User-Agent", "pwsrx/"+who.Version)
		request.Header.Set("Idempotency-Key", d.Record.Key)
		if token != "" {
			request.Header.Set("Authorization", "Bearer "+token)
		}
		answer, err := client.Do(request)
		if err != nil {
			return withoutURL(err)
		}
		defer answer.Body.Close()
		_, _ = io.CopyN(io.Discard, answer.Body, maxAnswerBytes) // only so that the connection can be used again
		return judge(answer.StatusCode)
	}
}

func judge(status int) error {
	switch status {
	case http.StatusRequestTimeout, http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		return fmt.Errorf("the endpoint is not available: HTTP status %d", status)
	}
	if status/100 != 2 {
		return fmt.Errorf("%w with HTTP status %d", errRefused, status)
	}
	return nil
}

func withoutURL(err error) error {
	var wrapped *url.Error
	if errors.As(err, &wrapped) {
		return wrapped.Err
	}
	return err
}
