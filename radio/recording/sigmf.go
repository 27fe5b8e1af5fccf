package recording

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/radio"

	"github.com/pwsrx/pwsrx/internal/iqfile"
)

const (
	metaExtension = ".sigmf-meta"
	dataExtension = ".sigmf-data"
)

// readSigMF reads the metadata of the given name. Its data is opened later.
func readSigMF(files folder, name string) (*dataset, error) {
	text, err := files(name)
	if err != nil {
		return nil, err
	}
	m, err := parseMetadata(text)
	if err != nil {
		return nil, err
	}
	stem, _ := iqfile.CutExtension(name, metaExtension)
	named := iqfile.FromName(stem) // for what the metadata leaves out
	named.Notices = nil
	d := newDataset(named)
	d.datatype = strings.TrimSpace(m.Global.Datatype)
	d.simulated = strings.EqualFold(strings.TrimSpace(m.Global.Origin), string(radio.Sim))
	if m.Global.SampleRate != "" {
		// The error waits, since the user may override the rate.
		if d.rateHz, d.rateErr = m.Global.SampleRate.float(); d.rateErr != nil {
			d.rateErr = fmt.Errorf("core:sample_rate: %w, or give --rate", d.rateErr)
		}
	}
	channels, err1 := m.Global.Channels.count("core:num_channels", iqfile.MaxChannels)
	trailing, err2 := m.Global.TrailingBytes.count("core:trailing_bytes", iqfile.MaxHeaderBytes)
	if err := cmp.Or(err1, err2, d.readCaptures(m)); err != nil {
		return nil, err
	}
	d.samples, _ = m.Global.Samples.count("pwsrx:samples", math.MaxInt64)
	d.notes = map[string]string{"core:description": string(m.Global.Description), "core:hw": string(m.Global.Hardware),
		"core:author": string(m.Global.Author), "core:license": string(m.Global.License), "core:recorder": string(m.Global.Recorder)}
	maps.DeleteFunc(d.notes, func(_, text string) bool { return text == "" })
	d.channels, d.sigMF = max(int(channels), 1), m.text
	dataName, metadataOnly := m.Global.Dataset, bool(m.Global.MetadataOnly)
	d.open = func() (*iqfile.Stream, error) {
		data, err := openData(files, stem, dataName)
		if errors.Is(err, fs.ErrNotExist) && metadataOnly {
			return nil, errors.New("it is marked core:metadata_only and has no .sigmf-data file; get the samples from its author")
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("its samples are missing; put %.200q in the same folder", cmp.Or(dataName, stem+dataExtension))
		}
		if err != nil {
			return nil, err
		}
		return data.Without(trailing), nil
	}
	return d, nil
}

func openData(files folder, stem, named string) (*iqfile.Stream, error) {
	names := []string{stem + dataExtension, stem + strings.ToUpper(dataExtension)}
	if named != "" {
		if strings.ContainsAny(named, "/\\\x00") || named == ".." {
			return nil, fmt.Errorf("core:dataset is %.200q, but must be the name of a file in the same folder; mend the metadata", named)
		}
		names = slices.Insert(names, 0, named)
	}
	for _, name := range names {
		for _, packing := range append([]string{""}, iqfile.PackedExtensions...) {
			if data, err := files(name + packing); !errors.Is(err, fs.ErrNotExist) {
				return data, err
			}
		}
	}
	return nil, fs.ErrNotExist
}

// indexed is a capture as the metadata has it, before the gaps are worked out.
type indexed struct {
	capture
	globalIndex int64 // -1 if absent
	hasCentre   bool
}

func (d *dataset) readCaptures(m *metadata) error {
	offset, err := m.Global.Offset.count("core:offset", math.MaxInt64)
	if err != nil {
		return err
	}
	list := make([]indexed, len(m.Captures))
	for i, fields := range m.Captures {
		if list[i], err = d.readCapture(fields); err != nil {
			return err
		}
	}
	slices.SortStableFunc(list, func(a, b indexed) int { return cmp.Compare(a.start, b.start) })
	if len(list) == 0 {
		list = append(list, indexed{globalIndex: -1})
	}
	// Indices count from core:offset, though some writers count from 0 regardless.
	if list[0].start < offset {
		offset = 0
	}
	centreHz := cmp.Or(d.readCentre(m.Global.Frequency), d.captures[0].centreHz)
	position := d.readPosition(m.Global.Geolocation)
	if !slices.ContainsFunc(list, func(c indexed) bool { return !c.time.IsZero() }) {
		list[0].time = cmp.Or(d.readDatetime(m.Global.Datetime), d.captures[0].time)
	}
	d.captures = make([]capture, 0, len(list)+1)
	var skipped int64 // samples of the stream that are not in the file
	if list[0].globalIndex >= 0 {
		skipped = list[0].globalIndex - list[0].start
	}
	for i, c := range list {
		if c.hasCentre {
			centreHz = c.centreHz
		}
		switch {
		case i == 0:
		case c.globalIndex >= 0:
			c.lost, skipped = c.globalIndex-c.start-skipped, c.globalIndex-c.start
			if c.lost < 0 {
				c.lost, c.broken = 0, true
			}
		case !c.time.IsZero() && !list[i-1].time.IsZero():
			c.elapsed, c.tolerance = c.time.Sub(list[i-1].time).Seconds(), 0.002
			if c.time.Nanosecond() == 0 && list[i-1].time.Nanosecond() == 0 {
				c.tolerance = 1
			}
		}
		c.centreHz, c.start, c.position = centreHz, c.start-offset, cmp.Or(c.position, position)
		if i == 0 && c.start > 0 {
			d.captures = append(d.captures, capture{centreHz: centreHz, position: c.position})
		}
		d.captures = append(d.captures, c.capture)
	}
	return nil
}

func (d *dataset) readCapture(fields captureFields) (indexed, error) {
	c := indexed{globalIndex: -1, hasCentre: fields.Frequency != ""}
	var errs [3]error
	c.start, errs[0] = fields.SampleStart.count("core:sample_start", math.MaxInt64)
	c.headerBytes, errs[1] = fields.HeaderBytes.count("core:header_bytes", iqfile.MaxHeaderBytes)
	if fields.GlobalIndex != "" {
		c.globalIndex, errs[2] = fields.GlobalIndex.count("core:global_index", math.MaxInt64)
	}
	c.centreHz, c.broken = d.readCentre(fields.Frequency), bool(fields.Break)
	// These only inform, so one that is malformed is left out.
	c.time, c.position = d.readDatetime(fields.Datetime), d.readPosition(fields.Geolocation)
	c.gainDB, _ = fields.GainDB.float()
	if width, _ := fields.FilterHz.float(); width >= minRateHz {
		c.filterHz = width
	}
	return c, cmp.Or(errs[:]...)
}

func (d *dataset) readCentre(frequency number) float64 {
	hz, err := frequency.float()
	if err != nil {
		d.notice("file-centre", "core:frequency is taken as unknown: %v, or give --freq", err)
	}
	return hz
}
