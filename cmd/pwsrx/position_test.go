package main

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// serveTCP runs a server on loopback for the length of a test, and returns its address.
func serveTCP(t *testing.T, handle func(net.Conn)) string {
	listener := stationtest.Must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			connection, err := listener.Accept()
			if err != nil {
				return
			}
			go func() {
				defer connection.Close()
				handle(connection)
			}()
		}
	}()
	return listener.Addr().String()
}

// A wiretap keeps every byte that a station sends to its broker, its webhook and its phone.
type wiretap struct {
	flags      []string
	mqtt, http atomic.Pointer[stationtest.Buffer] // nil while they are down
}

func newWiretap(t *testing.T) *wiretap {
	w, mosquitto := new(wiretap), stationtest.StartMosquitto(t)
	broker := serveTCP(t, func(station net.Conn) {
		if sent := w.mqtt.Load(); sent != nil {
			onward := stationtest.Must(net.Dial("tcp", mosquitto.Address))
			defer onward.Close()
			go func() { _, _ = io.Copy(station, onward) }()
			_, _ = io.Copy(io.MultiWriter(sent, onward), station)
		}
	})
	server := httptest.NewServer(http.HandlerFunc(func(answer http.ResponseWriter, r *http.Request) {
		if sent := w.http.Load(); sent != nil {
			stationtest.Must(sent.Write(stationtest.Must(httputil.DumpRequest(r, true))))
		} else {
			answer.WriteHeader(http.StatusBadGateway)
		}
	}))
	t.Cleanup(server.Close)
	w.flags = []string{"--data-dir", t.TempDir(), "--mqtt", "mqtt://" + broker, "--webhook", server.URL + "/hook", "--notify", server.URL + "/topic"}
	return w
}

func TestThePositionLeavesOnlyIfTheUserSaysSo(t *testing.T) {
	const lat, lon = "47.12345", "-8.54321"
	gpsd := serveTCP(t, func(c net.Conn) {
		fmt.Fprintf(c, `{"class":"TPV","mode":3,"lat":%s,"lon":%s}`+"\n", lat, lon)
		_, _ = io.Copy(io.Discard, c)
	})
	tap, serial := newWiretap(t), 0
	hear := func(flags ...string) {
		serial++
		scenario := fmt.Sprintf(`warning = [{ sib = 8, message_id = 4380, serial_number = %d, text = "TEST run %[1]d", circles = [{ lat = 47.5, lon = -8.25, radius_m = 90000 }] }]`, serial)
		flags = append(flags, "--device", "sim:"+writeFile(t, "s.toml", scenario), "--rat", "nr", "--duration", "0.5", "--json")
		if status, stdout, stderr := command(t, append(flags, tap.flags...)...); status != statusDone || !strings.Contains(stdout, `"position":[`+lat+","+lon+"]") {
			t.Fatalf("status %d, and the station itself has no position:\n%s%s", status, stdout, stderr)
		}
	}
	hear("--gps", "gpsd://"+gpsd, "--share-position") // its alert waits in the queue
	for _, run := range []struct {
		flags          []string
		shared, inside bool
	}{
		{[]string{"--gps", "gpsd://" + gpsd}, false, false},
		{[]string{"--config", writeFile(t, "released.toml", `location = "`+lat+","+lon+`"`)}, false, true},
		{[]string{"--location", lat + "," + lon, "--share-position"}, true, true},
	} {
		tap.mqtt.Store(new(stationtest.Buffer))
		tap.http.Store(new(stationtest.Buffer))
		hear(run.flags...)
		mqtt, web := tap.mqtt.Load().String(), tap.http.Load().String()
		if !strings.Contains(mqtt, "TEST run 1") || !strings.Contains(mqtt, "homeassistant/") || !strings.Contains(web, "POST /hook") || !strings.Contains(web, "POST /topic") {
			t.Fatalf("%v: not all was sent:\n%q\n%s", run.flags, mqtt, web)
		}
		for _, sent := range []string{mqtt, web} {
			leaves := strings.Contains(sent, "47.12") || strings.Contains(sent, "8.543") || strings.Contains(sent, `"position"`)
			if leaves != run.shared || strings.Contains(sent, `"inside"`) != run.inside {
				t.Errorf("%v sends %q", run.flags, sent)
			}
		}
		if strings.Contains(web, "The receiver was at") != run.shared {
			t.Errorf("%v sends %s", run.flags, web)
		}
	}
}
