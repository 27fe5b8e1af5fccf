package output

import (
	"encoding/json"
	"reflect"
	"testing"

	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func withoutKey(value any, key string) {
	switch value := value.(type) {
	case map[string]any:
		delete(value, key)
		for _, member := range value {
			withoutKey(member, key)
		}
	case []any:
		for _, element := range value {
			withoutKey(element, key)
		}
	}
}

func FuzzCensor(f *testing.F) {
	f.Add(`[{"position":[1,2]},{"position":[1,2],"t":1},{"a":1,"position":null,"z":{"inside":true,"position":{"position":1}}}]`)
	f.Add(`{"text":"x,\"position\":[1,2],\\","list":["position"],"a\"position":1}`)
	f.Fuzz(func(t *testing.T, text string) {
		var want, got any
		if json.Unmarshal([]byte(text), &want) != nil {
			return
		}
		censored := Sharing{}.censor(Must(json.Marshal(want)))
		withoutKey(want, "position")
		withoutKey(want, "inside")
		if err := json.Unmarshal(censored, &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s becomes %s", text, censored)
		}
	})
}
