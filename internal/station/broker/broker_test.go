package broker

import (
	"io"
	"net"
	"strings"
	"testing"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

func TestSettings(t *testing.T) {
	for settings, want := range map[Settings]string{
		{URL: "mqtt://me@host"}:                   "mqtt://host:1883",
		{URL: "mqtts://[::1]"}:                    "mqtts://[::1]:8883",
		{URL: "host:1883"}:                        "write mqtt://HOST",
		{URL: "http://host"}:                      "must begin with",
		{URL: "mqtt://me:hunter2@host"}:           "--mqtt-password-file",
		{URL: "mqtt://me:hunter2%zz@host"}:        "write mqtt://HOST",
		{URL: "mqtt://host", Password: "hunter2"}: "--mqtt-user",
		{URL: "mqtt://host", CAFile: "ca.pem"}:    "would not use TLS",
		{URL: "mqtt://host", Prefix: "a/#"}:       "cannot open a topic",
	} {
		var got string
		if b, err := New(settings); err != nil {
			got = err.Error()
		} else {
			got = b.String()
		}
		if !strings.Contains(got, want) || strings.Contains(got, "hunter2") {
			t.Errorf("%+v: %s", settings, got)
		}
	}
}

func TestABrokenConnectionLeavesItsWill(t *testing.T) {
	address := StartMosquitto(t).Address
	cable := Must(net.Listen("tcp", "127.0.0.1:0"))
	defer cable.Close()
	far := Must(net.Dial("tcp", address))
	go func() {
		near := Must(cable.Accept())
		defer near.Close()
		go func() { _, _ = io.Copy(far, near) }()
		_, _ = io.Copy(near, far)
	}()
	c := Must(Must(New(Settings{URL: "mqtt://" + cable.Addr().String()})).Connect(t.Context(), Client{Name: "station", WillTopic: "will"}))
	far.Close()
	<-c.Lost()

	var heard Buffer
	listener := Must(Must(New(Settings{URL: "mqtt://" + address})).Connect(t.Context(), Client{Receive: func(m mqtt.Message) { Must(heard.Write(m.Payload())) }}))
	defer listener.Close()
	if err := listener.Subscribe(t.Context(), "will"); err != nil {
		t.Fatal(err)
	}
	Eventually(t, "the will is heard", func() bool { return heard.String() == Offline })
}
