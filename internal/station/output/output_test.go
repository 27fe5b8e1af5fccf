package output

import (
	"context"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	mqtt "github.com/eclipse/paho.mqtt.golang"
	"github.com/rs/zerolog"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/output/post"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

type fixture struct {
	*Outputs
	history *store.Store
	log     Buffer
}

func newFixture(t *testing.T) *fixture {
	f := &fixture{history: Must(store.OpenMemory(t.Context(), store.Options{}))}
	t.Cleanup(func() { f.history.Close() })
	return f
}

func (f *fixture) start(origin string, config Config) {
	f.Outputs = Start(config, Identity{"home", origin, "1"}, []*store.Store{f.history}, zerolog.New(&f.log))
}

func (f *fixture) add(t *testing.T, a event.Alert) string {
	r := store.Report{Stamp: store.Stamp{Origin: a.Origin, Station: "home", Time: time.Now()}, Alert: a}
	f.Address(&r)
	defer f.Wake()
	return Must(f.history.Add(t.Context(), r))[0].Record.Key
}

func hooks(urls ...string) (config Config) {
	for _, url := range urls {
		config.Webhooks = append(config.Webhooks, Must(NewWebhook(url)))
	}
	return config
}

func TestDeliveriesWaitThroughAFailureAndARestart(t *testing.T) {
	f, hook := newFixture(t), NewEndpoint(t)
	hook.Status.Store(http.StatusServiceUnavailable)
	f.start("air", hooks(hook.URL))
	want := []string{f.add(t, Alert(1)), f.add(t, Alert(2))}
	Eventually(t, "it has tried again", func() bool { return f.Tallies(t.Context())[0].Failed >= 3 })
	f.Close()
	hook.Status.Store(0)
	f.start("sim", hooks(hook.URL))
	if f.Close(); len(hook.Keys()) != 0 {
		t.Error("a run of another origin delivered them")
	}
	f.start("air", hooks(hook.URL))
	defer f.Close()
	Eventually(t, "nothing waits", func() bool { return f.Tallies(t.Context())[0].Waiting == 0 })
	if !slices.Equal(hook.Keys(), want) {
		t.Errorf("got %v", hook.Keys())
	}
}

func TestADeadEndpointOrARefusedAlertDelaysNothingElse(t *testing.T) {
	f, taken, release := newFixture(t), new(Buffer), make(chan struct{})
	hanging := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { <-release }))
	defer hanging.Close()
	gone := httptest.NewServer(nil)
	gone.Close()
	choosy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if body := Must(io.ReadAll(r.Body)); strings.Contains(string(body), "number 1") || r.Header.Get("Authorization") != "Bearer hunter2" {
			w.WriteHeader(http.StatusBadRequest)
		} else {
			Must(taken.Write(body))
		}
	}))
	defer choosy.Close()
	config := hooks(hanging.URL, gone.URL+"/hunter2?key=hunter2", choosy.URL)
	config.WebhookToken = "hunter2"
	f.start("air", config)
	defer f.Close()
	defer close(release)
	f.add(t, Alert(1))
	f.add(t, Alert(2))
	Eventually(t, "the second alert is taken", func() bool { return strings.Contains(taken.String(), "number 2") })
	Eventually(t, "the failure is logged", func() bool { return strings.Contains(f.log.String(), "webhook-2") })
	if tally := f.Tallies(t.Context())[0]; tally.Waiting != 2 || strings.Contains(f.log.String(), "hunter2") {
		t.Errorf("the hanging one has %+v; log: %s", tally, &f.log)
	}
}

// withQueue runs test on a clock of synctest's. The endpoint answers by an alert's number.
func withQueue(t *testing.T, answer func(n int) error, test func(hear func(numbers ...int))) {
	synctest.Test(t, func(t *testing.T) {
		f := newFixture(t)
		q := newQueue("test", "test", []*store.Store{f.history}, func(_ context.Context, d store.Delivery) error { return answer(d.Record.SerialNumber) }, zerolog.Nop())
		go q.run(t.Context())
		test(func(numbers ...int) {
			for _, n := range numbers {
				Must(f.history.Add(t.Context(), store.Report{Stamp: store.Stamp{Origin: "air"}, Alert: Alert(n), Endpoints: []string{"test"}}))
			}
			signal(q.stored)
			synctest.Wait()
		})
	})
}

func TestAlertsThatAlwaysFailHoldUpNoOther(t *testing.T) {
	var down atomic.Bool
	var taken Buffer
	withQueue(t, func(n int) error {
		if n < 100 || down.Load() {
			return io.ErrUnexpectedEOF
		}
		fmt.Fprint(&taken, n, " ")
		return nil
	}, func(hear func(...int)) {
		hear(1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
		time.Sleep(10 * time.Minute)
		if hear(11, 12, 13, 14, 15, 16, 17, 18, 19, 100); taken.String() != "100 " {
			t.Errorf("at once: %s", &taken)
		}
		down.Store(true)
		hear(101)
		down.Store(false)
		if time.Sleep(time.Minute); taken.String() != "100 101 " {
			t.Errorf("after an outage: %s", &taken)
		}
	})
}

func TestAnEndpointGetsThePauseThatItAsksFor(t *testing.T) {
	var requests atomic.Int32
	withQueue(t, func(int) error {
		if requests.Add(1) > 1 {
			return nil
		}
		return &post.StatusError{Status: http.StatusTooManyRequests, Pause: 600 * time.Second}
	}, func(hear func(...int)) {
		hear(1)
		time.Sleep(599 * time.Second)
		hear(2)
		during := requests.Load()
		if time.Sleep(2 * time.Second); during != 1 || requests.Load() != 3 {
			t.Errorf("%d requests during the pause, %d after", during, requests.Load())
		}
	})
}

// tlsBroker starts a broker with httptest's certificate, which is good for loopback.
func tlsBroker(t *testing.T) broker.Settings {
	server := httptest.NewTLSServer(nil)
	server.Close()
	dir, certificate := t.TempDir(), server.TLS.Certificates[0]
	write := func(kind string, der []byte) string {
		path := filepath.Join(dir, strings.Fields(kind)[0])
		if err := os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	cert, key := write("CERTIFICATE", certificate.Certificate[0]), write("PRIVATE KEY", Must(x509.MarshalPKCS8PrivateKey(certificate.PrivateKey)))
	return broker.Settings{URL: "mqtts://" + StartMosquitto(t, "certfile "+cert, "keyfile "+key).Address, CAFile: cert, User: "home", Password: "hunter2"}
}

func TestMQTTOverTLS(t *testing.T) {
	settings := tlsBroker(t)
	if _, err := Must(broker.New(broker.Settings{URL: settings.URL})).Connect(t.Context(), broker.Client{}); err == nil {
		t.Error("an unknown certificate was trusted")
	}
	b := Must(broker.New(settings))
	var seen sync.Map // the last message of each topic
	listener := Must(b.Connect(t.Context(), broker.Client{Name: "listener", Receive: func(m mqtt.Message) { seen.Store(m.Topic(), m); m.Ack() }}))
	defer listener.Close()
	if err := listener.Subscribe(t.Context(), "#"); err != nil {
		t.Fatal(err)
	}
	await := func(topic, part string) (m mqtt.Message) {
		Eventually(t, topic+" has "+part, func() bool {
			last, _ := seen.Load(topic)
			m, _ = last.(mqtt.Message)
			return m != nil && strings.Contains(string(m.Payload()), part)
		})
		return m
	}
	f := newFixture(t)
	f.start("air", Config{Broker: b, Discovery: "homeassistant"})
	a := Alert(1)
	a.Text, a.Name = HostileText, HostileText
	m := await("pwsrx/air/home/alert", f.add(t, a))
	if got := Must(event.Unmarshal(m.Payload())).(event.Alert); got.Text != HostileText || m.Qos() != 1 {
		t.Errorf("QoS %d, text %q", m.Qos(), got.Text)
	}
	f.Publish(Listening(1))
	await("pwsrx/air/home/status", `"listening"`)
	await("pwsrx/air/home/availability", "online")
	var entity map[string]any
	if err := json.Unmarshal(await("homeassistant/event/pwsrx_air_home/warning/config", "{").Payload(), &entity); err != nil || entity["state_topic"] != m.Topic() {
		t.Errorf("discovery: %v, %v", entity, err)
	}
	f.Close()
	await("pwsrx/air/home/availability", "offline")
	await("pwsrx/air/home/recent", a.ID)
	seen.Range(func(topic, _ any) bool {
		if strings.Trim(topic.(string), "abcdefghijklmnopqrstuvwxyz_/") != "" {
			t.Errorf("topic %q", topic)
		}
		return true
	})
	if strings.Contains(f.log.String(), "hunter2") {
		t.Errorf("log: %s", &f.log)
	}
}
