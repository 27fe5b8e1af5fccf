package polar

import "math"

//go:generate go -C gen run . -out ../avx_amd64.s -stubs ../avx_amd64.go -pkg polar

// The plain Go kernels. Their vector twins give the same results bit for bit.

// peakGo returns the largest magnitude, or NaN if there is one.
func peakGo(soft []float32) float32 {
	var top uint32
	for _, v := range soft {
		top = max(top, math.Float32bits(v)&^signBit)
	}
	return math.Float32frombits(top)
}

func addGo(dst, a, b []float32) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}

// minSumGo gives the soft bits of the exclusive or of a and b.
func minSumGo(dst, a, b []float32) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		x, y := math.Float32bits(a[i]), math.Float32bits(b[i])
		dst[i] = math.Float32frombits(min(x&^signBit, y&^signBit) | (x^y)&signBit)
	}
}

// addFlippedGo sets dst[i] to b[i] + a[i], or to b[i] - a[i] if bit i of flips is set.
func addFlippedGo(dst, a, b []float32, flips uint64) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = b[i] + flip(a[i], uint32(flips)<<31)
		flips >>= 1
	}
}

func flip(v float32, sign uint32) float32 {
	return math.Float32frombits(math.Float32bits(v) ^ sign)
}

// spreadGo fills each row with one value of channel.
func spreadGo(rows, channel []float32) {
	width := len(rows) / len(channel)
	for i, v := range channel {
		row := rows[i*width:][:width]
		for lane := range row {
			row[lane] = v
		}
	}
}

// against returns the size of v if it speaks against a 0, and else zero.
func against(v float32) float32 {
	raw := math.Float32bits(v)
	return math.Float32frombits(raw &^ signBit & uint32(int32(raw)>>31))
}

// chargeGo adds to each path the cost of taking all its soft bits for zeros.
func chargeGo(costs, soft []float32) {
	for ; len(soft) > 0; soft = soft[len(costs):] {
		for lane, v := range soft[:len(costs)] {
			costs[lane] += against(v)
		}
	}
}

// forkGo extends each path by all zeros and by all ones, and keeps the cheaper
// half, best first. It fills one row of keys and of origin, and all of signs.
func forkGo(keys, origin, signs []uint32, costs, soft []float32) {
	width := len(costs)
	var dearer [maxPaths]uint32
	for lane, zeros := range costs {
		ones := zeros
		for i := lane; i < len(soft); i += width {
			zeros += against(soft[i])
			ones += against(-soft[i])
		}
		x := math.Float32bits(zeros)&^keyTag | uint32(lane)
		y := math.Float32bits(ones)&^keyTag | uint32(lane) | keyBit
		insert(keys[:lane+1], min(x, y))
		dearer[lane] = max(x, y)
	}
	for _, key := range dearer[:width] {
		if key < keys[width-1] {
			insert(keys, key)
		}
	}
	for lane, key := range keys {
		costs[lane] = math.Float32frombits(key &^ keyTag)
		origin[lane] = key & keyParent
		signs[lane] = key / keyBit << 31
	}
	for done := width; done < len(signs); done *= 2 {
		copy(signs[done:], signs[:done])
	}
}

// insert puts key among sorted, in place of the last entry.
func insert(sorted []uint32, key uint32) {
	i := len(sorted) - 1
	for ; i > 0 && sorted[i-1] > key; i-- {
		sorted[i] = sorted[i-1]
	}
	sorted[i] = key
}

// followGo gives a right child its soft bits: the second half of soft plus the
// first half flipped by signs, each path reading the lane it came from.
func followGo(dst, soft []float32, signs, origin []uint32) {
	a, b := soft[:len(dst)], soft[len(dst):]
	for row := 0; row < len(dst); row += len(origin) {
		for lane, from := range origin {
			dst[row+lane] = b[row+int(from)] + flip(a[row+int(from)], signs[row+lane])
		}
	}
}

// mergeGo joins the two halves of a finished node. It carries the first half of
// signs, and origin, through the forks of the second half, which later sums up,
// and adds the second half to the first.
func mergeGo(signs, origin, later []uint32) {
	var old [maxPaths]uint32
	left, right := signs[:len(signs)/2], signs[len(signs)/2:]
	for row := 0; row < len(left); row += len(later) {
		copy(old[:len(later)], left[row:])
		for lane, from := range later {
			left[row+lane] = old[from%maxPaths] ^ right[row+lane]
		}
	}
	copy(old[:], origin)
	for lane, from := range later {
		origin[lane] = old[from%maxPaths]
	}
}
