package cbs

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/pwsrx/pwsrx/event"
)

// An area is a run of items: a 4-bit tag, a 10-bit length in octets that counts
// the head, 2 spare bits, and the value.
const (
	tagMaxWait = 1
	tagPolygon = 2
	tagCircle  = 3

	itemHead      = 2
	maxItemOctets = 1<<10 - 1
	angleBits     = 22
	pointBits     = 2 * angleBits
	radiusBits    = 20
	radiusUnitM   = 1000.0 / 64
	defaultWait   = 255
)

// DecodeArea reads warningAreaCoordinates. Of a malformed area it returns the
// items that can be read, and nil if there are none.
func DecodeArea(octets []byte) (*event.Area, []Defect) {
	area, defects := decodeItems(octets)
	if len(defects) > 0 && len(octets) > 2 && int(binary.LittleEndian.Uint16(octets)) <= len(octets) {
		// In Android's input a length stands before the items.
		if behindLength, wrong := decodeItems(octets[2:]); len(wrong) == 0 && behindLength != nil {
			return behindLength, nil
		}
	}
	return area, defects
}

func decodeItems(octets []byte) (*event.Area, []Defect) {
	area := &event.Area{Polygons: [][][2]float64{}, Circles: []event.Circle{}}
	var defects []Defect
	for item := 1; !allZero(octets); item++ {
		tag, length := int(octets[0]>>4), 0
		if len(octets) >= itemHead {
			length = int(binary.BigEndian.Uint16(octets) >> 2 & maxItemOctets)
		}
		if length < itemHead || length > len(octets) {
			defects = append(defects, defectf(AreaMalformed, "area item %d gives its length as %d, and %d octets are left", item, length, len(octets)))
			break
		}
		if !addItem(area, tag, octets[itemHead:length]) {
			defects = append(defects, defectf(AreaMalformed,
				"area item %d (tag %d, %d octets) is not a wait, a polygon of 3 points or more, or a circle", item, tag, length))
		}
		octets = octets[length:]
	}
	if len(area.Polygons)+len(area.Circles) == 0 && area.MaxWaitS == nil {
		area = nil
	}
	return area, defects[:min(1, len(defects))]
}

func addItem(area *event.Area, tag int, value []byte) bool {
	bits := 8 * len(value)
	switch {
	case tag == tagMaxWait && len(value) >= 1:
		if value[0] != defaultWait {
			area.MaxWaitS = new(int(value[0]))
		}
	case tag == tagPolygon && bits >= 3*pointBits:
		polygon := make([][2]float64, bits/pointBits)
		for i := range polygon {
			polygon[i] = pointAt(value, i*pointBits)
		}
		area.Polygons = append(area.Polygons, polygon)
	case tag == tagCircle && bits >= pointBits+radiusBits:
		centre := pointAt(value, 0)
		radius := float64(bitsAt(value, pointBits, radiusBits)) * radiusUnitM
		area.Circles = append(area.Circles, event.Circle{Lat: centre[0], Lon: centre[1], RadiusM: radius})
	default:
		return false
	}
	return true
}

func pointAt(value []byte, at int) [2]float64 {
	return [2]float64{
		float64(bitsAt(value, at, angleBits))*180/(1<<angleBits) - 90,
		float64(bitsAt(value, at+angleBits, angleBits))*360/(1<<angleBits) - 180,
	}
}

func bitsAt(octets []byte, at, width int) (value int) {
	for i := at; i < at+width; i++ {
		value = value<<1 | int(octets[i/8]>>(7-i%8)&1)
	}
	return value
}

// EncodeArea is the inverse of DecodeArea, to within 10 m.
func EncodeArea(area event.Area) ([]byte, error) {
	var w itemWriter
	if wait := area.MaxWaitS; wait != nil {
		if *wait < 0 || *wait > defaultWait {
			return nil, fmt.Errorf("the longest wait, %d s, is not from 0 to %d", *wait, defaultWait)
		}
		w.open(tagMaxWait, 8)
		w.put(*wait, 8)
	}
	for _, polygon := range area.Polygons {
		if most := (maxItemOctets - itemHead) * 8 / pointBits; len(polygon) < 3 || len(polygon) > most {
			return nil, fmt.Errorf("a polygon has %d points: give 3 to %d", len(polygon), most)
		}
		w.open(tagPolygon, len(polygon)*pointBits)
		for _, point := range polygon {
			w.putPoint(point)
		}
	}
	for _, circle := range area.Circles {
		radius := math.Round(circle.RadiusM / radiusUnitM)
		if inRange := radius >= 0 && radius < 1<<radiusBits; !inRange {
			return nil, fmt.Errorf("a circle's radius, %g m, is not from 0 to 16,383 km", circle.RadiusM)
		}
		w.open(tagCircle, pointBits+radiusBits)
		w.putPoint([2]float64{circle.Lat, circle.Lon})
		w.put(int(radius), radiusBits)
	}
	if w.offEarth {
		return nil, errors.New("a point is not a latitude from -90 to 90 and a longitude from -180 to 180")
	}
	return w.octets, nil
}

type itemWriter struct {
	octets   []byte
	at       int // in bits
	offEarth bool
}

func (w *itemWriter) open(tag, valueBits int) {
	length := itemHead + (valueBits+7)/8
	w.at = 8 * len(w.octets)
	w.octets = append(w.octets, make([]byte, length)...)
	w.put(tag<<12|length<<2, 16)
}

func (w *itemWriter) put(value, width int) {
	for i := width - 1; i >= 0; i-- {
		w.octets[w.at/8] |= byte(value>>i&1) << (7 - w.at%8)
		w.at++
	}
}

func (w *itemWriter) putPoint(point [2]float64) {
	w.offEarth = w.offEarth || !OnEarth(point)
	for i, span := range [2]float64{180, 360} {
		w.put(min(int(math.Round((point[i]/span+0.5)*(1<<angleBits))), 1<<angleBits-1), angleBits)
	}
}
