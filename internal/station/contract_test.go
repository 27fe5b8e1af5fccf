package station

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/lab"
	"github.com/pwsrx/pwsrx/internal/sim"
	"github.com/pwsrx/pwsrx/internal/stamp"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
	"github.com/pwsrx/pwsrx/pws"
	"github.com/pwsrx/pwsrx/receiver"
	"github.com/pwsrx/pwsrx/web"
)

const (
	eventsFile  = "events.schema.json"
	openAPIFile = "openapi.yaml"
)

// A contract holds the two published descriptions.
type contract struct {
	t        *testing.T
	compiler *jsonschema.Compiler
	paths    map[string]map[string]operation
}

type operation struct {
	Parameters []struct{ Name, In, Example string }
	Responses  map[string]struct {
		Content map[string]struct{ Schema any }
	}
}

func readContract(t *testing.T) contract {
	c := contract{t: t, compiler: jsonschema.NewCompiler()}
	c.compiler.AssertFormat()
	for _, name := range []string{eventsFile, openAPIFile} {
		var (
			whole any
			part  struct {
				Paths map[string]map[string]operation
			}
		)
		text, err := os.ReadFile("../../docs/" + name)
		if err == nil {
			err = errors.Join(yaml.Unmarshal(text, &whole), yaml.Unmarshal(text, &part)) // JSON is YAML too
		}
		if err == nil {
			err = c.compiler.AddResource("file:///"+name, whole)
		}
		if err != nil {
			t.Fatal(name, err)
		}
		c.paths = part.Paths
	}
	return c
}

func (c contract) schema(address string) *jsonschema.Schema {
	c.t.Helper()
	schema, err := c.compiler.Compile("file:///" + address)
	if err != nil {
		c.t.Fatal(err)
	}
	return schema
}

func (c contract) parse(object []byte) any {
	c.t.Helper()
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(object))
	if err != nil {
		c.t.Fatal(err)
	}
	return value
}

// check wants an object to be valid, and each of its fields to be described.
func (c contract) check(address string, object []byte) {
	c.t.Helper()
	schema, value := c.schema(address), c.parse(object)
	if err := schema.Validate(value); err != nil {
		c.t.Errorf("%.300s: %v", object, err)
	}
	for _, field := range undescribed("", value, schema) {
		c.t.Errorf("%s lacks %s", address, field)
	}
}

func (c contract) checkEvent(object []byte) {
	c.t.Helper()
	name := c.parse(object).(map[string]any)["type"]
	c.check(fmt.Sprint(eventsFile, "#/$defs/", name), object)
}

// undescribed returns the fields in value of which schema says nothing. The
// schemas themselves allow them, since later releases may add fields.
func undescribed(path string, value any, schema *jsonschema.Schema) (fields []string) {
	inner := func(path string, value any, pick func(*jsonschema.Schema) *jsonschema.Schema) {
		for s := schema; s != nil; s = s.Ref {
			if found := pick(s); found != nil {
				fields = append(fields, undescribed(path, value, found)...)
				return
			}
		}
		fields = append(fields, path)
	}
	switch value := value.(type) {
	case map[string]any:
		if schema.AdditionalProperties == true {
			return nil // its fields are no promise
		}
		for name, field := range value {
			inner(path+"."+name, field, func(s *jsonschema.Schema) *jsonschema.Schema { return s.Properties[name] })
		}
	case []any:
		for _, item := range value {
			inner(path+"[]", item, func(s *jsonschema.Schema) *jsonschema.Schema { return s.Items2020 })
		}
	}
	return fields
}

// fillIn sets every field, so that JSON omits none.
func fillIn(v reflect.Value) {
	if v.Type() == reflect.TypeFor[json.RawMessage]() {
		v.SetBytes([]byte("{}"))
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fillIn(v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fillIn(v.Index(0))
	case reflect.Struct:
		for _, field := range v.Fields() {
			if field.CanSet() {
				fillIn(field)
			}
		}
	case reflect.String:
		v.SetString("1")
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Array:
	default:
		v.Set(reflect.ValueOf(1).Convert(v.Type()))
	}
}

func TestSchemaHasEveryEventAndField(t *testing.T) {
	c := readContract(t)
	source, err := os.ReadFile("../../event/event.go")
	if err != nil {
		t.Fatal(err)
	}
	names := regexp.MustCompile(`"(\w+)": +decodeAs`).FindAllSubmatch(source, -1)
	if listed := len(c.schema(eventsFile).OneOf); len(names) != listed {
		t.Errorf("package event has %d types, and the schema lists %d", len(names), listed)
	}
	for _, name := range names {
		empty, err := event.Unmarshal(fmt.Appendf(nil, `{"type":%q}`, name[1]))
		if err != nil {
			t.Fatal(err)
		}
		full := reflect.New(reflect.TypeOf(empty)).Elem()
		fillIn(full)
		object, err := event.Marshal(full.Interface().(event.Event))
		if err != nil {
			t.Fatal(err)
		}
		for _, field := range undescribed(empty.Type(), c.parse(object), c.schema(eventsFile+"#/$defs/"+empty.Type())) {
			t.Errorf("docs/%s lacks %s", eventsFile, field)
		}
	}
}

func TestUndescribedFindsANewField(t *testing.T) {
	c := readContract(t)
	got := undescribed("", c.parse([]byte(`{"pci": 1, "area": {"circles": [{"lat": 1, "colour": 2}]}}`)), c.schema(eventsFile+"#/$defs/alert"))
	if !slices.Equal(got, []string{".area.circles[].colour"}) {
		t.Errorf("got %q", got)
	}
}

func TestRoutesMatchOpenAPI(t *testing.T) {
	c := readContract(t)
	f := serve(t, Config{Study: true, Web: web.Config{Tiles: "https://tiles.example/{z}/{x}/{y}.png"}})
	driving := stamp.With(listening("sim"), event.Stamp{Radio: "left", Position: &[2]float64{52.5, 13.4}})
	f.hear(stamp.With(testAlert(1, "TEST"), driving.Stamp))
	f.hear(event.Broadcast{T: 3, ID: testAlert(1, "").ID, PCI: 1, SSBHz: testSSBHz, State: event.BroadcastOnAir, FirstPageT: new(1.0), FirstT: 1.5, LastT: 3, Repeats: 2, PeriodS: 1.5})
	for _, e := range []event.Event{testCell, testSIB1, testLTECell, testLTESIB1, testFinding, testSegment, event.Status{Origin: "sim", Stage: event.StageSearching, Cells: []event.CellState{}}, driving} {
		f.hear(e)
	}
	f.hear(event.Heard{ID: testAlert(1, "").ID, Origin: "sim", RAT: "lte", PCI: 137})
	defer FillHistory(t, filepath.Join(f.config.DataDir, store.FileName))()
	f.hear(testAlert(2, "TEST unsaved"))
	hub := serve(t, Config{Hub: true})
	hub.hearFrom("hill", listening("air"))
	hub.hearFrom("hill", driving)
	hub.submit(Message{Station: "harbour", Left: true})
	c.check(openAPIFile+"#/components/schemas/State", []byte(Get(t, hub.URL()+"api/state")))

	var described []string
	for path, operations := range c.paths {
		for method, op := range operations {
			method = strings.ToUpper(method)
			described = append(described, method+" "+path)
			target := path
			for _, parameter := range op.Parameters {
				target = strings.Replace(target, "{"+parameter.Name+"}", parameter.Example, 1)
			}
			queries := map[string][]string{"/api/export": {"?format=csv", "?format=cap", "?format=geojson"}}[path]
			for _, query := range append(queries, "", "?origin=moon") {
				response, body := cmp.Or(map[string]*fixture{"/api/stations": hub}[path], f).Request(method, target+query, "")
				answer, listed := op.Responses[fmt.Sprint(response.StatusCode)]
				if !listed || response.StatusCode >= 400 && query == "" && path != "/ws" {
					t.Errorf("%s %s%s: %s", method, target, query, response.Status)
				}
				kind, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
				content, listed := answer.Content[kind]
				if _, anyKind := answer.Content["*/*"]; response.StatusCode == 200 && !listed && !anyKind {
					t.Errorf("%s%s: %s is not described", target, query, kind)
				}
				if content.Schema != nil {
					if len(body) < len("[{}]") {
						t.Errorf("%s gave nothing to check", target)
					}
					pointer := url.PathEscape(strings.ReplaceAll(path, "/", "~1"))
					c.check(openAPIFile+"#/paths/"+pointer+"/get/responses/200/content/application~1json/schema", []byte(body))
				}
			}
		}
	}
	for pattern := range f.routes() {
		if !slices.Contains(described, pattern) {
			t.Errorf("%s is served, but not described", pattern)
		}
	}

	c.check(openAPIFile+"#/components/schemas/Heartbeat", NextMessage(t, f.Dial("heartbeat")))
	conn := f.Dial("")
	f.hear(testAlert(3, "TEST"))
	c.checkEvent(NextMessage(t, conn))
}

func TestReceiverOutputMatchesSchema(t *testing.T) {
	c := readContract(t)
	seen := map[string]int{}
	check := func(e event.Event) {
		if seen[e.Type()]++; seen[e.Type()] > 20 {
			return
		}
		object, err := event.Marshal(e)
		if err != nil {
			t.Fatal(err)
		}
		c.checkEvent(object)
	}
	source, err := sim.Open("", false)
	if err != nil {
		t.Fatal(err)
	}
	defer source.Close()
	var log lab.Log
	judge := lab.NewCheck(lab.Expectations{}, check)
	options := receiver.Options{Trace: true, EverySlot: true, Duration: 3 * time.Second, Plots: func() bool { return true }}
	if err := receiver.Run(t.Context(), source, options, func(e event.Event) {
		check(e)
		log.Add(e)
		judge.Add(e)
	}); err != nil {
		t.Fatal(err)
	}
	check(judge.Finish())
	comparison, err := lab.Compare(&log, pws.UE{})
	if err != nil {
		t.Fatal(err)
	}
	for _, policy := range comparison.Policies {
		check(policy)
	}
	// One steady NR cell gives none of these.
	check(event.LTECell{PRBs: 50, Ports: 2, Duplex: "fdd"})
	check(event.LTESIB1{PLMNs: []string{"001-01"}, Bands: []int{3}})
	check(event.LTEPaging{CMAS: true})
	check(event.LTEBlock{Kind: "si"})
	check(event.CellLost{PCI: 1})
	check(event.Gap{RAT: "lte", PCI: 1, From: 0.1, To: 0.12, LostS: 2e-4, Partial: true})
	check(event.Heard{ID: "1", PCI: 2, Origin: "sim"})
	if want := len(c.schema(eventsFile).OneOf); len(seen) != want {
		t.Errorf("of %d types, only these were checked: %v", want, seen)
	}
}
