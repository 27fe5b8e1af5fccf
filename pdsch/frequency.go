package pdsch

// EncodeRIV returns the resource indication value for count RBs from first on,
// among size (TS 38.214 5.1.2.2.2).
func EncodeRIV(first, count, size int) int {
	if count-1 <= size/2 {
		return size*(count-1) + first
	}
	return size*(size-count+1) + size - 1 - first
}

// decodeRIV is the inverse of EncodeRIV.
func decodeRIV(riv, size int) (first, count int, ok bool) {
	if size < 1 || riv < 0 || riv >= size*(size+1)/2 {
		return 0, 0, false
	}
	first, count = riv%size, riv/size+1
	if first+count > size {
		first, count = size-1-first, size+2-count
	}
	return first, count, true
}

// interleave maps a VRB to a PRB, both counted from the CORESET's lowest RB, in
// bundles of two (TS 38.211 7.3.1.6). Bundles keep to even common resource
// blocks, so with odd set the first has only one RB.
func interleave(vrb, size, odd int) int {
	bundles := (size + odd + 1) / 2
	bundle, within := (vrb+odd)/2, (vrb+odd)%2
	if bundle != bundles-1 {
		bundle = bundle%2*(bundles/2) + bundle/2
	}
	return 2*bundle + within - odd
}
