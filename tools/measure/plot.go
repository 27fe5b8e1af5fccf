package main

import (
	"bytes"
	"fmt"
	"math"
)

const (
	panelWidth, panelHeight = 240.0, 190.0
	left, top, gap          = 48.0, 62.0, 62.0
	shortestSeconds         = 0.02
)

// A panel draws one value of each point. height places it between 0 and 1.
type panel struct {
	title  string
	value  func(point) float64
	height func(value float64) float64
	ticks  []float64
}

var panels = []panel{
	{"MIB within 10 s, % of trials", func(p point) float64 { return 100 * share(p.mib) }, percent, []float64{0, 25, 50, 75, 100}},
	{"SIB1 within 10 s, % of trials", func(p point) float64 { return 100 * share(p.sib1) }, percent, []float64{0, 25, 50, 75, 100}},
	{"Median seconds to the alert", func(p point) float64 { return median(p.alert) }, logSeconds, []float64{0.03, 0.1, 0.3, 1, 3, 10}},
}

func percent(value float64) float64 { return value / 100 }

func logSeconds(seconds float64) float64 {
	return math.Log(max(seconds, shortestSeconds)/shortestSeconds) / math.Log(trialSeconds/shortestSeconds)
}

func (c curve) stroke() string {
	stroke := `fill="none" stroke-width="2" stroke="` + map[bool]string{false: "#0b62c4", true: "#d9600a"}[c.fading] + `"`
	if !c.combining {
		stroke += ` stroke-dasharray="5 4"`
	}
	return stroke
}

// plot draws the curves as SVG.
func plot(curves []curve) []byte {
	var svg bytes.Buffer
	draw := func(format string, args ...any) { fmt.Fprintf(&svg, format+"\n", args...) }
	draw(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 915 300" font-family="sans-serif" font-size="12" fill="#222">`)
	draw(`<title>Reception against SNR</title><rect width="915" height="300" fill="#fff"/>`)
	for i, c := range curves {
		draw(`<path d="M%d 18h30" %s/><text x="%d" y="22">%s</text>`, 48+170*i, c.stroke(), 86+170*i, c.name())
	}
	for i, p := range panels {
		origin := left + float64(i)*(panelWidth+gap)
		x := func(snrDB float64) float64 { return origin + panelWidth*(snrDB-lowestDB)/(highestDB-lowestDB) }
		y := func(value float64) float64 { return top + panelHeight*(1-p.height(value)) }
		draw(`<text x="%.0f" y="%.0f" font-weight="bold">%s</text>`, origin, top-12, p.title)
		draw(`<text x="%.0f" y="%.0f" text-anchor="middle">SNR, dB</text>`, origin+panelWidth/2, top+panelHeight+36)
		for _, tick := range p.ticks {
			draw(`<path d="M%.0f %.1fh%.0f" stroke="#ddd"/><text x="%.0f" y="%.1f" text-anchor="end">%g</text>`, origin, y(tick), panelWidth, origin-6, y(tick)+4, tick)
		}
		for snrDB := float64(lowestDB); snrDB <= highestDB; snrDB += 4 {
			draw(`<path d="M%.1f %.0fv%.0f" stroke="#ddd"/><text x="%.1f" y="%.0f" text-anchor="middle">%g</text>`, x(snrDB), top, panelHeight, x(snrDB), top+panelHeight+18, snrDB)
		}
		for _, c := range curves {
			var points string
			for _, at := range c.points {
				if value := p.value(at); !math.IsInf(value, 0) {
					points += fmt.Sprintf("%.1f,%.1f ", x(at.snrDB), y(value))
				}
			}
			draw(`<polyline points="%s" %s/>`, points, c.stroke())
		}
	}
	draw(`</svg>`)
	return svg.Bytes()
}
