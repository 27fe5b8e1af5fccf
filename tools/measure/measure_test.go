package main

import (
	"encoding/xml"
	"io"
	"strings"
	"testing"
	"time"
)

func TestNoGhostsInASecond(t *testing.T) {
	if err := ghosts(io.Discard, time.Second); err != nil {
		t.Error(err)
	}
}

func TestAStrongPointIsMeasuredAndDrawn(t *testing.T) {
	c := curve{combining: true}
	p, err := c.measure(highestDB)
	if err != nil || share(p.alert) != 1 || median(p.alert) > 0.2 {
		t.Fatalf("%+v, %v", p, err)
	}
	c.points = []point{p}
	svg := plot([]curve{c})
	if err := xml.Unmarshal(svg, new(struct{})); err != nil || !strings.Contains(string(svg), `points="288.0,62.0 "`) {
		t.Errorf("%v in %s", err, svg)
	}
}

func TestNoGhostsThroughADongleInASecond(t *testing.T) {
	if err := dongleGhosts(t.Context(), io.Discard, time.Second); err != nil {
		t.Error(err)
	}
}
