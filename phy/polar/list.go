package polar

const (
	minPaths = 8
	maxPaths = 32

	// A key is a path's cost as float32 bits, which sort as integers, with its
	// lowest bits replaced by the path it grew from and the bit it chose.
	keyParent = maxPaths - 1
	keyBit    = maxPaths
	keyTag    = keyParent | keyBit

	// unborn is the cost of the lanes that hold no path yet.
	unborn = 1e35
)

// listDecoder is successive cancellation list decoding with one path in each
// vector lane. Its arrays are made of rows: one value for each of width paths.
// Nothing is copied when paths fork. A subtree reports which path each of its
// survivors came from, and its parent reorders just the rows it still needs.
type listDecoder struct {
	code    *Code
	width   int
	decided int // information bits so far

	soft    [2 * maxLength * maxPaths]float32 // a node of size s has rows [s:2s]
	signs   [maxLength * maxPaths]uint32      // decided code bits, as signBit or 0
	keys    [maxInfoBits * maxPaths]uint32    // a row for each information bit
	origins [maxOrder + 2][maxPaths]uint32    // for a right child at each depth
	costs   [maxPaths]float32
}

func (d *listDecoder) decode(code *Code, channel []float32, list int) {
	d.code, d.decided, d.width = code, 0, minPaths
	for d.width < list {
		d.width *= 2
	}
	for i := range d.costs {
		d.costs[i] = unborn
	}
	d.costs[0] = 0
	size := len(channel) * d.width
	spread(d.soft[size:2*size], channel)
	d.descend(1, 0, d.signs[:size], d.origins[0][:d.width])
}

// descend decodes a subtree into signs. Unless it is frozen, it also sets
// origin to the lane in which each surviving path entered.
func (d *listDecoder) descend(node, depth int, signs, origin []uint32) {
	size, costs := len(signs), d.costs[:d.width]
	soft := d.soft[size : 2*size]
	if kind := d.code.kinds[node]; kind == frozen {
		charge(costs, soft)
		clear(signs)
		return
	} else if kind == repetition {
		fork(d.keys[d.decided*d.width:][:d.width], origin, signs, costs, soft)
		d.decided++
		return
	}

	half := size / 2
	a, b, child := soft[:half], soft[half:], d.soft[half:size]
	left, right := signs[:half], signs[half:]
	if d.code.kinds[2*node] == frozen {
		if d.decided > 0 { // a lone path has no rival to be compared with
			minSum(child, a, b)
			charge(costs, child)
		}
		add(child, a, b)
		d.descend(2*node+1, depth+1, right, origin)
		copy(left, right)
		return
	}
	minSum(child, a, b)
	d.descend(2*node, depth+1, left, origin)
	follow(child, soft, left, origin)
	later := d.origins[depth+1][:d.width]
	d.descend(2*node+1, depth+1, right, later)
	if d.code.kinds[2*node+1] != frozen {
		merge(signs, origin, later)
	}
}

// candidate traces back the path that was rank-th best at the last fork.
func (d *listDecoder) candidate(rank int) candidate {
	var result candidate
	for i := d.decided - 1; i >= 0; i-- {
		key := d.keys[i*d.width+rank]
		result.add(&d.code.info[i], uint64(key/keyBit&1))
		rank = int(key & keyParent)
	}
	return result
}
