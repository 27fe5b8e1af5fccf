package store

import (
	"encoding/json"
	"testing"

	"github.com/pwsrx/pwsrx/event"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func FuzzStringMemberAgreesWithJSON(f *testing.F) {
	f.Add("Extreme alert", "TEST 地震")
	f.Add(`,"text":"x\`, HostileText)
	f.Fuzz(func(t *testing.T, name, text string) {
		var want event.Alert
		object := Must(json.Marshal(event.Alert{ID: text, Name: name, Text: text}))
		if err := json.Unmarshal(object, &want); err != nil {
			t.Fatal(err)
		}
		if name, text := stringMember(object, `,"name":`), stringMember(object, `,"text":`); name != want.Name || text != want.Text {
			t.Errorf("%s gives %q and %q", object, name, text)
		}
		stringMember([]byte(text), name) // a damaged object must not panic
	})
}
