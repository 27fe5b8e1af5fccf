package hub

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	mqtt "github.com/eclipse/paho.mqtt.golang"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/station/broker"
	"github.com/pwsrx/pwsrx/internal/station/store"
	. "github.com/pwsrx/pwsrx/internal/testkit/stationtest"
)

// firstReleaseTakes is what a hub of the first release demands of an alert, a
// heard event and a status. Such hubs stay in use, so never change it.
func firstReleaseTakes(kind string, payload []byte) bool {
	type cell struct {
		PCI   int
		SSBHz int64 `json:"ssb_hz"`
		NCI   int64
		PLMNs []string
	}
	var m struct {
		cell
		Type, ID, Origin, Stage string
		SIB                     int
		MessageID               uint16 `json:"message_id"`
		SerialNumber            uint16 `json:"serial_number"`
		Sightings, Cells        []cell
	}
	if json.Unmarshal(payload, &m) != nil || m.Type != kind || m.Origin != "air" {
		return false
	}
	if kind == "status" {
		return m.Stage == "listening" && len(m.Cells) > 0 && len(m.Cells) <= 256
	}
	name := regexp.MustCompile(`^[\w-]{1,64}$`)
	return name.MatchString(m.ID) && (kind == "heard" || m.SIB >= 6 && m.SIB <= 8) && !slices.ContainsFunc(append(m.Sightings, m.cell), func(c cell) bool {
		return c.PCI < 0 || c.PCI > 1007 || c.SSBHz == 0 || slices.ContainsFunc(c.PLMNs, func(plmn string) bool { return !name.MatchString(plmn) })
	})
}

func TestHubsOldAndNewTakeLTE(t *testing.T) {
	b := Must(broker.New(broker.Settings{URL: "mqtt://" + StartMosquitto(t).Address}))
	var published sync.Map // the last payload of each kind
	listener := Must(b.Connect(t.Context(), broker.Client{Name: "old", Receive: func(m mqtt.Message) {
		_, _, kind, _ := b.Split(m.Topic())
		published.Store(kind, m.Payload())
		m.Ack()
	}}))
	defer listener.Close()
	if err := listener.Subscribe(t.Context(), b.Filter()); err != nil {
		t.Fatal(err)
	}
	page, _ := startHub(t, b, t.TempDir(), new(Buffer))
	Eventually(t, "the hub has its broker", func() bool { return strings.Contains(Get(t, page+"metrics"), "broker_ok 1") })

	north, _ := startStation(t, b, "north", "air")
	alert, status := Alert(1), Listening(1)
	onNR := store.Report{Alert: alert}.Heard()
	alert.RAT, alert.LTESIB, status.Cells[0].RAT = "lte", 12, "lte"
	for _, e := range []event.Event{
		status, event.LTECell{PCI: 1, CentreHz: alert.SSBHz, PRBs: 50}, event.LTESIB1{PCI: 1, CentreHz: alert.SSBHz, PLMNs: alert.PLMNs, ECI: alert.NCI},
		event.LTEPaging{CMAS: true}, event.LTEBlock{Hex: "00"}, alert, onNR,
	} {
		north.Handle(e)
	}
	for _, kind := range []string{"status", "alert", "heard"} {
		Eventually(t, "a "+kind+" is published", func() bool { _, is := published.Load(kind); return is })
		if payload, _ := published.Load(kind); !firstReleaseTakes(kind, payload.([]byte)) {
			t.Errorf("the first release would refuse %s", payload)
		}
	}
	Eventually(t, "the hub has one alert from two cells, and the LTE cell", func() bool {
		got := getJSON[[]store.Record](t, page+"api/alerts")
		return len(got) == 1 && got[0].LTESIB == 12 && got[0].Evidence.Cells == 2 && strings.Contains(Get(t, page+"api/lte_cells"), `"eci":7`)
	})
	for _, kind := range []string{"cell", "sib1", "lte_paging", "lte_block"} {
		if payload, is := published.Load(kind); is {
			t.Errorf("%s was published: %s", kind, payload)
		}
	}
}
