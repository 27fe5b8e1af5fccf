// Package post makes the HTTP requests of webhooks and of messages to phones.
// Many services put a secret in the URL, so no error holds one, nor any text of the answer.
package post

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strconv"
	"time"
)

const (
	timeout        = 10 * time.Second
	maxAnswerBytes = 64 << 10
	// LongestPause keeps one wrong Retry-After from silencing an endpoint for days.
	LongestPause = time.Hour
)

// A Request is one call. Its Method "" is POST.
type Request struct {
	Method, URL string
	Header      http.Header
	Body        []byte
}

// A StatusError is an answer other than 2xx.
type StatusError struct {
	Status int
	// Pause is how long the endpoint wants to be sent nothing, or 0.
	Pause time.Duration
}

func (e *StatusError) Error() string {
	text := fmt.Sprintf("the endpoint answered with HTTP status %d", e.Status)
	if e.Pause > 0 {
		text += fmt.Sprintf(", and asks for a pause of %v", e.Pause.Round(time.Second))
	}
	return text
}

// A Client makes requests in the name of one version of pwsrx.
type Client struct {
	Version   string
	Transport http.RoundTripper // nil is the default; tests put a mock here
}

// Do returns the start of the answer's body, also with a StatusError.
func (c Client) Do(ctx context.Context, r Request) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, cmp.Or(r.Method, http.MethodPost), r.URL, bytes.NewReader(r.Body))
	if err != nil {
		return nil, errors.New("its URL cannot be used")
	}
	request.Header.Set("User-Agent", "pwsrx/"+c.Version)
	maps.Copy(request.Header, r.Header)
	client := http.Client{
		Timeout: timeout, Transport: c.Transport,
		// A redirect would turn the POST into a GET, or take a token elsewhere.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	answer, err := client.Do(request)
	if wrapped, is := errors.AsType[*url.Error](err); is {
		err = wrapped.Err
	}
	if err != nil {
		return nil, err
	}
	defer answer.Body.Close()
	body, _ := io.ReadAll(io.LimitReader(answer.Body, maxAnswerBytes)) // the status is the verdict
	if answer.StatusCode/100 == 2 {
		return body, nil
	}
	refusal := &StatusError{Status: answer.StatusCode}
	if answer.StatusCode == http.StatusTooManyRequests || answer.StatusCode == http.StatusServiceUnavailable {
		refusal.Pause = retryAfter(answer.Header, time.Now())
	}
	return body, refusal
}

// retryAfter reads seconds or a date (RFC 9110 10.2.3), and returns 0 for anything
// else. A date counts from the answer's own, since our clock may be wrong.
func retryAfter(header http.Header, now time.Time) time.Duration {
	value := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return min(time.Duration(seconds)*time.Second, LongestPause)
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if sent, err := http.ParseTime(header.Get("Date")); err == nil {
		now = sent
	}
	return min(max(until.Sub(now), 0), LongestPause)
}
