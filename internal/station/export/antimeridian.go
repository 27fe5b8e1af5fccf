package export

import (
	"cmp"
	"math"
	"slices"
)

// withinWorld cuts a ring whose longitudes run on past ±180°, and moves each part
// back between them (RFC 7946 3.1.9). The parts turn as the ring does.
func withinWorld(r ring) (parts []ring) {
	west, east := r.span()
	if west >= -180 && east <= 180 {
		return []ring{r}
	}
	for shift := 360 * math.Floor((west+180)/360); shift-180 < east; shift += 360 {
		for _, eastern := range r.beyond(shift-180, 1) {
			for _, part := range eastern.beyond(shift+180, -1) {
				parts = append(parts, part.moved(-shift))
			}
		}
	}
	return parts
}

func (r ring) span() (west, east float64) {
	west, east = r[0][0], r[0][0]
	for _, p := range r {
		west, east = min(west, p[0]), max(east, p[0])
	}
	return west, east
}

func (r ring) moved(degrees float64) ring {
	moved := make(ring, len(r))
	for i, p := range r {
		moved[i] = [2]float64{math.Round((p[0]+degrees)*1e9) / 1e9, p[1]}
	}
	return moved
}

// beyond returns the parts of r east of a meridian if side is 1, or west of it if -1.
func (r ring) beyond(meridian, side float64) []ring {
	inside := func(p [2]float64) bool { return (p[0]-meridian)*side > 0 }
	start := slices.IndexFunc(r, func(p [2]float64) bool { return !inside(p) })
	if start < 0 {
		return []ring{r}
	}
	r = slices.Concat(r[start:], r[1:start+1])
	var arcs []ring
	for i, to := range r[1:] {
		from := r[i]
		if !inside(from) && inside(to) {
			arcs = append(arcs, nil)
		}
		last := len(arcs) - 1
		if inside(from) != inside(to) {
			latitude := from[1] + (to[1]-from[1])*(meridian-from[0])/(to[0]-from[0])
			arcs[last] = append(arcs[last], [2]float64{meridian, latitude})
		}
		if inside(to) {
			arcs[last] = append(arcs[last], to)
		}
	}
	return joined(arcs)
}

// joined makes rings of arcs that begin and end on one meridian. Along it,
// beginnings and ends take turns, so the nth end from the south leads to the nth beginning.
func joined(arcs []ring) (rings []ring) {
	fromSouth := func(latitude func(ring) float64) []int {
		order := make([]int, len(arcs))
		for i := range order {
			order[i] = i
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(latitude(arcs[a]), latitude(arcs[b])) })
		return order
	}
	beginnings, next := fromSouth(func(arc ring) float64 { return arc[0][1] }), make([]int, len(arcs))
	for n, i := range fromSouth(func(arc ring) float64 { return arc[len(arc)-1][1] }) {
		next[i] = beginnings[n]
	}
	for first := range arcs {
		var points ring
		for i := first; arcs[i] != nil; i = next[i] {
			points, arcs[i] = append(points, arcs[i]...), nil
		}
		if points = closed(slices.Compact(points)); points != nil {
			rings = append(rings, points)
		}
	}
	return rings
}
