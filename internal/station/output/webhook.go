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
	"strconv"
	"time"

	"github.com/pwsrx/pwsrx/internal/station/store"
)

const (
	webhookTimeout = 10 * time.Second
	maxAnswerBytes = 64 << 10
	// longestPause keeps one wrong Retry-After from silencing a webhook for days.
	longestPause = time.Hour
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
		return judge(answer)
	}
}

func judge(answer *http.Response) error {
	if answer.StatusCode/100 == 2 {
		return nil
	}
	err := fmt.Errorf("the endpoint answered with HTTP status %d", answer.StatusCode)
	if answer.StatusCode != http.StatusTooManyRequests && answer.StatusCode != http.StatusServiceUnavailable {
		return err
	}
	if wait := retryAfter(answer.Header, time.Now()); wait > 0 {
		return busyError{fmt.Errorf("%w, and asks for a pause of %v", err, wait.Round(time.Second)), wait}
	}
	return err
}

// retryAfter reads seconds or a date (RFC 9110 10.2.3), and returns 0 for anything
// else. A date counts from the answer's own, since our clock may be wrong.
func retryAfter(header http.Header, now time.Time) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return min(time.Duration(seconds)*time.Second, longestPause)
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if sent, err := http.ParseTime(header.Get("Date")); err == nil {
		now = sent
	}
	return min(max(until.Sub(now), 0), longestPause)
}

func withoutURL(err error) error {
	var wrapped *url.Error
	if errors.As(err, &wrapped) {
		return wrapped.Err
	}
	return err
}
