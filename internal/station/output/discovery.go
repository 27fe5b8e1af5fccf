package output

import (
	"maps"

	"github.com/pwsrx/pwsrx/internal/cli/console"
	"github.com/pwsrx/pwsrx/internal/station/broker"
)

type object = map[string]any

// entities returns Home Assistant's discovery messages by topic. An alert's
// text only ever passes through their templates as a value.
func (p *publisher) entities() map[string]object {
	id := "pwsrx_" + p.who.Origin + "_" + p.who.Name
	entities := map[string]object{}
	add := func(component, key, name, kind string, entity object) {
		maps.Copy(entity, object{
			"name": name, "unique_id": id + "_" + key, "qos": broker.AtLeastOnce,
			"state_topic": p.topic(kind), "availability_topic": p.topic(broker.Availability),
			"device": object{
				"identifiers": []string{id}, "model": "pwsrx", "sw_version": p.who.Version,
				"name": console.Marks(p.who.Origin, false) + "pwsrx " + p.who.Name,
			},
		})
		entities[p.discovery+"/"+component+"/"+id+"/"+key+"/config"] = entity
	}
	add("event", "warning", "Warning", "alert", object{
		"event_types": []string{"alert", "test"},
		"value_template": `{{ {"event_type": "test" if value_json.test or value_json.origin != "air" else "alert",` +
			` "key": value_json.key, "name": value_json.name, "severity": value_json.severity, "text": value_json.text,` +
			` "rat": value_json.rat | default("nr"), "origin": value_json.origin, "evidence": value_json.evidence.level} | to_json }}`,
	})
	expireS := int(broker.SilenceTimeout.Seconds())
	add("binary_sensor", "deaf", "Deaf", "status", object{
		"device_class": "problem", "expire_after": expireS,
		"value_template": `{{ "OFF" if value_json.stage == "listening" else "ON" }}`,
	})
	add("sensor", "snr", "SNR", "status", object{
		"unit_of_measurement": "dB", "state_class": "measurement", "entity_category": "diagnostic", "expire_after": expireS,
		"value_template": `{% set snrs = (value_json.cells or []) | rejectattr("lost", "defined") | map(attribute="snr_db") | list %}` +
			`{{ snrs | max if snrs else None }}`,
	})
	return entities
}
