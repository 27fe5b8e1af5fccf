package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// tolerances holds the measured fields, whose last digit depends on the CPU's vector instructions.
var tolerances = map[string]float64{"t": 2e-6, "last_sib1_t": 2e-6, "snr_db": 0.5, "ppm": 0.05}

// The first release wrote testdata/transcripts, alert ids included. Later ones
// may add fields and types of event, and change nothing.
func TestTheFirstReleasesTranscriptsHold(t *testing.T) {
	for _, recording := range []string{"ocudu-fdd15-cmas", "ocudu-tdd30-etws", "oai-fdd15-shared-si"} {
		for name, args := range map[string]string{
			"replay": "replay --trace", "standard": "replay --trace --policy standard --ue-id 517", "check": "check", "compare": "compare",
		} {
			t.Run(recording+"/"+name, func(t *testing.T) {
				released := objectsOf(t, string(stationtest.Must(os.ReadFile("testdata/transcripts/"+recording+"."+name+".jsonl"))))
				_, stdout, stderr := command(t, append(strings.Fields(args), "--json", "../../testdata/recordings/"+recording+".sigmf-meta")...)
				now := slices.DeleteFunc(objectsOf(t, stdout), func(object map[string]any) bool { return object["type"] == "broadcast" }) // a later type
				if len(now) != len(released) {
					t.Errorf("%d events, and the release gave %d\n%s", len(now), len(released), stderr)
				}
				for i := range min(len(now), len(released)) {
					if change := changeFrom("", released[i], now[i]); change != "" {
						t.Fatalf("event %d, a %s: %s", i+1, released[i]["type"], change)
					}
				}
			})
		}
	}
}

func objectsOf(t *testing.T, lines string) (objects []map[string]any) {
	for line := range strings.Lines(lines) {
		var object map[string]any
		if err := json.Unmarshal([]byte(line), &object); err != nil {
			t.Fatal(err)
		}
		objects = append(objects, object)
	}
	return objects
}

// changeFrom describes the first difference between two JSON values, other than an added field.
func changeFrom(field string, released, now any) string {
	switch released := released.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		for key, value := range released {
			if change := changeFrom(key, value, object[key]); change != "" {
				return change
			}
		}
		return ""
	case []any:
		if list, is := now.([]any); is && len(list) == len(released) {
			for i, value := range released {
				if change := changeFrom(field, value, list[i]); change != "" {
					return change
				}
			}
			return ""
		}
	case float64:
		if number, is := now.(float64); is && math.Abs(number-released) <= tolerances[field] {
			return ""
		}
	}
	if reflect.DeepEqual(released, now) {
		return ""
	}
	return fmt.Sprintf("%s is %v, and was %v", field, now, released)
}
