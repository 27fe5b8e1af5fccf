package post

import (
	"net/http"
	"testing"
	"time"
)

func FuzzRetryAfter(f *testing.F) {
	const date = "Sun, 06 Nov 1994 08:49:37 GMT"
	known := map[string]time.Duration{
		"120": 2 * time.Minute, "99999999999999999999": LongestPause, "-1": 0, "soon": 0, "": 0,
		"Sun, 06 Nov 1994 08:50:07 GMT": 30 * time.Second, "Sun, 06 Nov 1994 08:00:00 GMT": 0,
	}
	for value := range known {
		f.Add(value)
	}
	f.Fuzz(func(t *testing.T, value string) {
		got := retryAfter(http.Header{"Retry-After": {value}, "Date": {date}}, time.Now())
		if want, is := known[value]; got < 0 || got > LongestPause || is && got != want {
			t.Errorf("%q gives %v", value, got)
		}
	})
}
