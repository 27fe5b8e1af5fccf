package record

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/pwsrx/pwsrx/radio"
)

// metadata is a .sigmf-meta file. docs/recordings.md defines the pwsrx: fields.
type metadata struct {
	Global      global       `json:"global"`
	Captures    []capture    `json:"captures"`
	Annotations []annotation `json:"annotations"`
}

type global struct {
	Datatype    radio.Format `json:"core:datatype"`
	SampleRate  float64      `json:"core:sample_rate"`
	Version     string       `json:"core:version"`
	Description string       `json:"core:description,omitempty"`
	Hardware    string       `json:"core:hw,omitempty"`
	Recorder    string       `json:"core:recorder,omitempty"`
	// Geolocation is set while the receiver has not moved, for the readers that look for it only here.
	Geolocation *point       `json:"core:geolocation,omitempty"`
	Extensions  []extension  `json:"core:extensions"`
	Origin      radio.Origin `json:"pwsrx:origin"`
	Samples     int64        `json:"pwsrx:samples,omitempty"`
	inherited   fields
}

type extension struct {
	Name     string `json:"name"`
	Version  string `json:"version"`
	Optional bool   `json:"optional"`
}

var ownExtension = extension{Name: "pwsrx", Version: "1.0.0", Optional: true}

type capture struct {
	SampleStart int64   `json:"core:sample_start"`
	GlobalIndex int64   `json:"core:global_index"`
	Datetime    string  `json:"core:datetime,omitempty"`
	Frequency   float64 `json:"core:frequency,omitempty"`
	Geolocation *point  `json:"core:geolocation,omitempty"`
	FilterHz    float64 `json:"pwsrx:filter_hz,omitempty"`
	GainDB      float64 `json:"pwsrx:gain_db"`
	Break       bool    `json:"pwsrx:break,omitempty"`
	inherited   fields
}

const geolocationKey = "core:geolocation"

// A point is GeoJSON's: longitude, latitude and perhaps altitude (RFC 7946 3.1.1).
type point struct {
	Type        string    `json:"type"`
	Coordinates []float64 `json:"coordinates"`
}

// pointOf returns a position's point, or nil. It keeps the altitude of an original that has the same position.
func pointOf(position *[2]float64, originals ...fields) *point {
	if position == nil {
		return nil
	}
	here := []float64{position[1], position[0]}
	for _, f := range originals {
		var p point
		if json.Unmarshal(f[geolocationKey], &p) == nil && len(p.Coordinates) == 3 && slices.Equal(p.Coordinates[:2], here) {
			return &point{"Point", p.Coordinates}
		}
	}
	return &point{"Point", here}
}

type annotation struct {
	SampleStart int64  `json:"core:sample_start"`
	SampleCount int64  `json:"core:sample_count,omitempty"`
	Label       string `json:"core:label,omitempty"`
	Comment     string `json:"core:comment,omitempty"`
	inherited   fields
}

func newMetadata(info radio.Info, description string) metadata {
	return metadata{Global: global{
		Datatype: info.Format, Version: "1.2.0", Description: description, Hardware: info.Name, Recorder: "pwsrx",
		Extensions: []extension{ownExtension}, Origin: info.Origin,
	}}
}

// inherit makes the metadata that of a copy.
func (m *metadata) inherit(h inheritance) {
	g := &m.Global
	g.inherited, g.Extensions, g.Hardware = h.global, append(g.Extensions, h.extensions...), ""
	if h.global["core:recorder"] != nil {
		g.Recorder = ""
	}
	if g.Origin == radio.Replay && string(h.global["pwsrx:origin"]) == `"air"` {
		g.Origin = radio.Air
	}
}

// marshal gives each capture and annotation one line, so that maxCaptures stay within what the reader takes.
func (m *metadata) marshal() ([]byte, error) {
	text := bytes.NewBufferString("{\n  \"global\": ")
	object, err := withInherited(m.Global, m.Global.inherited)
	if err == nil {
		err = json.Indent(text, object, "  ", "  ")
	}
	list := func(name string, length int, item func(int) ([]byte, error)) {
		fmt.Fprintf(text, ",\n  %q: [", name)
		for i := 0; i < length && err == nil; i++ {
			if object, err = item(i); i > 0 {
				text.WriteByte(',')
			}
			fmt.Fprintf(text, "\n    %s", object)
		}
		text.WriteString("\n  ]")
	}
	list("captures", len(m.Captures), func(i int) ([]byte, error) { return withInherited(m.Captures[i], m.Captures[i].inherited) })
	list("annotations", len(m.Annotations), func(i int) ([]byte, error) { return withInherited(m.Annotations[i], m.Annotations[i].inherited) })
	return append(text.Bytes(), "\n}\n"...), err
}

// withInherited marshals a struct, and then the inherited fields that it lacks. A position is never inherited: the blocks have it.
func withInherited(own any, inherited fields) ([]byte, error) {
	object, err := json.Marshal(own)
	if err != nil || len(inherited) == 0 {
		return object, err
	}
	var written fields
	if err := json.Unmarshal(object, &written); err != nil {
		return nil, err
	}
	others := maps.Clone(inherited)
	if maps.DeleteFunc(others, func(key string, _ json.RawMessage) bool { return written[key] != nil || key == geolocationKey }); len(others) == 0 {
		return object, nil
	}
	rest, err := json.Marshal(others)
	if err != nil {
		return nil, err
	}
	return slices.Concat(object[:len(object)-1], []byte(","), rest[1:]), nil
}
