package cbs

import "bytes"

// CB data (TS 23.041 9.4.2.2.5) is a page count, then for each page 82 octets
// and one that says how many of them count.
const (
	pageOctets = 82
	pageStride = pageOctets + 1
	maxPages   = 15
)

// splitPages returns the octets that count of each page.
func splitPages(data []byte) ([][]byte, []Defect) {
	if len(data) == 0 {
		return nil, []Defect{defectf(PageCountMissing, "the message is empty")}
	}
	count, body := int(data[0]), data[1:]
	countValid := count >= 1 && count <= maxPages
	switch {
	case countValid && len(body) >= count*pageStride && allZero(body[count*pageStride:]):
		return cutPages(body[:count*pageStride], nil) // OCUDU appends zeros
	case isWholePages(data):
		return cutPages(data, []Defect{defectf(PageCountMissing, "its %d octets are whole pages with no count before them", len(data))})
	case countValid && len(body) > (count-1)*pageStride && len(body) < count*pageStride:
		return cutPages(body, nil)
	case countValid || isWholePages(body):
		return cutPages(body, []Defect{defectf(PageCountWrong,
			"the page count is %d, but %d octets follow, and a page takes %d", count, len(body), pageStride)})
	}
	return [][]byte{data}, []Defect{defectf(PageCountMissing, "its %d octets have neither a page count nor page lengths", len(data))}
}

func isWholePages(body []byte) bool {
	if len(body) == 0 || len(body)%pageStride != 0 {
		return false
	}
	for at := pageOctets; at < len(body); at += pageStride {
		if body[at] == 0 || body[at] > pageOctets {
			return false
		}
	}
	return true
}

// cutPages adds to defects the first page whose length is wrong.
func cutPages(body []byte, defects []Defect) ([][]byte, []Defect) {
	var pages [][]byte
	var wrong []Defect
	for ; len(body) >= pageStride; body = body[pageStride:] {
		length := int(body[pageOctets])
		if length > pageOctets || length == 0 {
			wrong = append(wrong, defectf(PageLengthWrong, "page %d gives its length as %d, not 1 to %d", len(pages)+1, length, pageOctets))
			length = pageOctets
		}
		pages = append(pages, body[:length])
	}
	if len(body) > 0 {
		wrong = append(wrong, defectf(PageLengthWrong, "page %d has %d octets, not %d", len(pages)+1, len(body), pageStride))
		if last := len(body) - 1; int(body[last]) == last {
			body = body[:last] // not padded, but with its length
		}
		pages = append(pages, body)
	}
	return pages, append(defects, wrong[:min(1, len(wrong))]...)
}

func allZero(octets []byte) bool { return len(bytes.TrimLeft(octets, "\x00")) == 0 }

// appendPage adds a page to CB data, and counts it. padded has pageOctets octets.
func appendPage(data, padded []byte, length int) []byte {
	if len(data) == 0 {
		data = []byte{0}
	}
	data[0]++
	return append(append(data, padded...), byte(length))
}
