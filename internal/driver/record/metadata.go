package record

import "github.com/pwsrx/pwsrx/radio"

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
	Recorder    string       `json:"core:recorder"`
	Extensions  []extension  `json:"core:extensions"`
	Origin      radio.Origin `json:"pwsrx:origin"`
	Samples     int64        `json:"pwsrx:samples,omitempty"`
}

type extension struct {
	Name     string `json:"name"`
	Version  string `json:"version"`
	Optional bool   `json:"optional"`
}

type capture struct {
	SampleStart int64   `json:"core:sample_start"`
	GlobalIndex int64   `json:"core:global_index"`
	Datetime    string  `json:"core:datetime"`
	Frequency   float64 `json:"core:frequency,omitempty"`
	FilterHz    float64 `json:"pwsrx:filter_hz,omitempty"`
	GainDB      float64 `json:"pwsrx:gain_db"`
	Break       bool    `json:"pwsrx:break,omitempty"`
}

type annotation struct {
	SampleStart int64  `json:"core:sample_start"`
	Label       string `json:"core:label"`
	Comment     string `json:"core:comment"`
}

func newMetadata(info radio.Info, description string) metadata {
	return metadata{
		Global: global{
			Datatype: info.Format, Version: "1.2.0", Description: description, Hardware: info.Name, Recorder: "pwsrx",
			Extensions: []extension{{Name: "pwsrx", Version: "1.0.0", Optional: true}},
			Origin:     info.Origin,
		},
		Annotations: []annotation{},
	}
}
