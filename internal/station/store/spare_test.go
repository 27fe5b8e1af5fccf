package store

import (
	"encoding/json"
	"testing"

	"github.com/pwsrx/pwsrx/event"
)

func FuzzSpare(f *testing.F) {
	f.Add([]byte(`{"Alert":{"id":"torn`))
	f.Add([]byte("\x00" + `{"Alert":{"id":"forgotten"}}`))
	f.Fuzz(func(t *testing.T, rest []byte) {
		line, err := json.Marshal(Report{Alert: event.Alert{ID: "whole", Text: "a\x00b\n"}, Occurrence: 2})
		got := parseSpare(append(append(line, '\n'), rest...))
		if err != nil || len(got) == 0 || got[0].Alert.Text != "a\x00b\n" || got[0].Occurrence != 2 || len(got) > 1 && rest[0] == 0 {
			t.Errorf("%v: %+v", err, got)
		}
	})
}
