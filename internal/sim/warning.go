package sim

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/warning/cbs"
	"github.com/pwsrx/pwsrx/rrc"
)

const (
	defaultSegmentBytes = 84 // a page count and one page
	maxSegments         = 64
	pageBytes           = 82
	// testWarningType is "test", with a pop-up. SIB6 has no text to mark, so it
	// never has another type.
	testWarningType = 3<<9 | 0x0080
)

// A Broadcast is one version of one warning, and its time on the air.
type Broadcast struct {
	SIB          int // 6, 7 or 8, on LTE too
	MessageID    int
	SerialNumber int
	Text         string
	Start, End   float64 // End may be infinite

	segments []rrc.Segment // those that are sent; SIB6 has one with no data
	turns    int
	unpaged  bool
	cells    []int
}

// pageFlags returns the flag that announces it, if any.
func (b *Broadcast) pageFlags() pageFlags {
	return pageFlags{ETWS: !b.unpaged && b.SIB != 8, CMAS: !b.unpaged && b.SIB == 8}
}

// kind returns 6, 7 or 8.
func (w *Warning) kind() int { return sibKind(cmp.Or(w.SIB, 8)) }

// broadcasts lists every copy and update of the scenario's warnings, by start.
func broadcasts(warnings []Warning) ([]Broadcast, error) {
	var all []Broadcast
	for i, w := range warnings {
		if err := w.validate(maxBroadcasts - len(all)); err != nil {
			return nil, fmt.Errorf("warning %d: %w", i+1, err)
		}
		for n := range max(1, w.Count) {
			versions, err := w.versions(n)
			if err != nil {
				return nil, fmt.Errorf("warning %d: %w", i+1, err)
			}
			all = append(all, versions...)
		}
	}
	slices.SortStableFunc(all, func(a, b Broadcast) int { return cmp.Compare(a.Start, b.Start) })
	return all, nil
}

func (w *Warning) validate(room int) error {
	c := &checker{}
	oneOf(c, "sib", cmp.Or(w.SIB, 8), 6, 7, 8, 10, 11, 12)
	c.require(w.MessageID != 0, "it has no message_id: give one, such as 4370")
	validateSpan(c, "warning", w.Start, w.End, w.Every)
	within(c, "count", w.Count, 0, 1024)
	within(c, "turns", w.Turns, 0, 16)
	within(c, "segment_bytes", w.SegmentBytes, 0, 360)
	within(c, "the length of text", len(w.Text), 0, 8192)
	c.require(max(1, w.Count)*(1+len(w.Updates)) <= room, "the scenario has over %d warnings, with copies and updates", maxBroadcasts)
	last := w.Start
	for _, update := range w.Updates {
		c.require(update.At > last && update.At < cmp.Or(w.End, maxSeconds), "update.at is %v: updates must come in order, between start and end", update.At)
		last = update.At
	}
	hasArea := len(w.Polygons)+len(w.Circles)+len(w.Faults.AreaHex) > 0
	c.require(!hasArea || w.kind() == 8, "only SIB8 or SIB12 takes an area")
	c.require(w.kind() != 6 || w.Text == "", "SIB%d has no text: put it in a warning with sib = %d", w.SIB, w.SIB+1)
	c.require(len(w.Trigger) == 0 || w.MessageID == cbs.TriggerID, "a trigger needs message_id = %d", cbs.TriggerID)
	return c.err
}

// versions returns the nth copy of a warning, and then its updates.
func (w *Warning) versions(n int) ([]Broadcast, error) {
	const codeMask, updateMask = 0x3FF0, 0x000F // of a serial number (TS 23.041 9.4.1.2.1)
	serial := int(w.SerialNumber)&^codeMask | (int(w.SerialNumber)+n<<4)&codeMask
	delay := float64(n) * w.Every
	var versions []Broadcast
	for _, update := range slices.Concat([]Update{{At: w.Start, Text: w.Text, KeepSerial: true}}, w.Updates) {
		if !update.KeepSerial {
			serial = serial&^updateMask | (serial+1)&updateMask
		}
		b := Broadcast{
			SIB: w.kind(), MessageID: int(w.MessageID), SerialNumber: serial,
			Text:  strings.ReplaceAll(update.Text, "{n}", fmt.Sprint(n+1)),
			Start: update.At + delay, End: cmp.Or(w.End, math.Inf(1)) + delay,
			turns: max(1, w.Turns), unpaged: w.Unpaged, cells: w.Cells,
		}
		if err := w.cut(&b); err != nil {
			return nil, err
		}
		if len(versions) > 0 {
			versions[len(versions)-1].End = b.Start
		}
		versions = append(versions, b)
	}
	return versions, nil
}

// cut makes the segments of one version.
func (w *Warning) cut(b *Broadcast) error {
	if b.SIB == 6 {
		b.segments = []rrc.Segment{{MessageID: b.MessageID, SerialNumber: b.SerialNumber}}
		return nil
	}
	dcs, data, err := w.content(b.Text)
	if err != nil {
		return err
	}
	area, err := w.area()
	if err != nil {
		return err
	}
	pieces := slices.Collect(slices.Chunk(data, cmp.Or(w.SegmentBytes, defaultSegmentBytes)))
	if len(pieces) > maxSegments {
		return fmt.Errorf("it needs %d segments, and may have %d: raise segment_bytes", len(pieces), maxSegments)
	}
	areaBytes := (len(area) + len(pieces) - 1) / len(pieces)
	for number, piece := range pieces {
		segment := rrc.Segment{
			MessageID: b.MessageID, SerialNumber: b.SerialNumber, Number: number, Data: piece,
			Last: number == len(pieces)-1 && !w.Faults.NoLastSegment,
		}
		if number == 0 {
			segment.DCS = new(int(dcs))
		}
		if n := min(areaBytes, len(area)); n > 0 {
			segment.Area, area = area[:n], area[n:]
		}
		if !slices.Contains(w.Faults.DropSegments, number) {
			b.segments = append(b.segments, segment)
		}
	}
	if len(b.segments) == 0 {
		return errors.New("faults.drop_segments leaves nothing: use the cell's faults.never_sent")
	}
	return nil
}

var errNotATest = errors.New("its text must contain TEST: the simulator makes only test warnings")

// content returns the data coding scheme and the CB data, with their faults.
func (w *Warning) content(text string) (dcs byte, data []byte, err error) {
	faults := w.Faults
	switch {
	case len(w.Trigger) > 0:
		data, err = w.trigger()
		return 0x44, data, err
	case faults.DataHex != "":
		if data, err = hex.DecodeString(faults.DataHex); err != nil || w.DCS == nil {
			return 0, nil, errors.New("faults.data_hex needs pairs of hex digits, and a dcs")
		}
		dcs, text = *w.DCS, cbs.DecodeText(*w.DCS, data).Body
	case w.DCS != nil:
		dcs = *w.DCS
		data, err = cbs.EncodeTextAs(dcs, text, w.Language)
	default:
		dcs, data, err = cbs.EncodeText(text, w.Language)
	}
	if !strings.Contains(text, "TEST") {
		return 0, nil, errNotATest
	}
	if err != nil {
		return 0, nil, err
	}
	if faults.PageCount != nil {
		data[0] = *faults.PageCount
	}
	if faults.PageLength != nil && len(data) > 1+pageBytes {
		data[1+pageBytes] = *faults.PageLength
	}
	if faults.NoPageCount {
		data = data[1:]
	}
	if faults.SentDCS != nil {
		dcs = *faults.SentDCS
	}
	return dcs, data, nil
}

func (w *Warning) trigger() ([]byte, error) {
	var trigger cbs.Trigger
	for _, pair := range w.Trigger {
		if len(pair) != 2 {
			return nil, errors.New("write each entry of trigger as [message_id, serial_number]")
		}
		trigger.Warnings = append(trigger.Warnings, cbs.Reference{MessageID: pair[0], SerialNumber: pair[1]})
	}
	return cbs.EncodeTrigger(trigger)
}

func (w *Warning) area() ([]byte, error) {
	const maxAreaBytes = 4096
	if w.Faults.AreaHex != "" {
		octets, err := hex.DecodeString(w.Faults.AreaHex)
		if err != nil || len(octets) > maxAreaBytes {
			return nil, fmt.Errorf("faults.area_hex needs pairs of hex digits, %d at most", maxAreaBytes)
		}
		return octets, nil
	}
	if len(w.Polygons)+len(w.Circles) == 0 {
		return nil, nil
	}
	var area event.Area
	for _, polygon := range w.Polygons {
		var points [][2]float64
		for _, point := range polygon {
			if len(point) != 2 {
				return nil, errors.New("write each point of polygons as [latitude, longitude]")
			}
			points = append(points, [2]float64(point))
		}
		area.Polygons = append(area.Polygons, points)
	}
	for _, circle := range w.Circles {
		area.Circles = append(area.Circles, event.Circle(circle))
	}
	octets, err := cbs.EncodeArea(area)
	if len(octets) > maxAreaBytes {
		return nil, fmt.Errorf("its area takes over %d bytes: give fewer points", maxAreaBytes)
	}
	return octets, err
}
