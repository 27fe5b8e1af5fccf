package record

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/pwsrx/pwsrx/internal/iqfile"
)

// maxInheritedBytes of metadata are taken apart, which takes up to thirty times as much memory.
const maxInheritedBytes = 4 << 20

// fields are the members of a JSON object, unread.
type fields map[string]json.RawMessage

// An inheritance is the metadata that a copy takes over from its original. What
// describes the original's bytes, or can be had from its blocks, is not in it.
type inheritance struct {
	global      fields
	extensions  []extension
	captures    []inherited
	annotations []inherited
	incomplete  bool
}

// inherited is a capture or an annotation. Its samples count from the copy's first, and may lie before it.
type inherited struct {
	start, count int64
	fields       fields
}

const ownKeys = "core:datatype core:sample_rate core:version core:sha512 core:offset core:dataset core:trailing_bytes core:metadata_only " +
	"core:num_channels core:collection core:data_doi core:meta_doi core:extensions pwsrx:samples " +
	"core:sample_start core:sample_count core:global_index core:header_bytes core:frequency core:datetime pwsrx:gain_db pwsrx:filter_hz pwsrx:break"

// inherit reads what an original says of itself. The copy starts at firstSample of it.
func inherit(original iqfile.Description, firstSample int64) inheritance {
	var file struct {
		Global                fields
		Captures, Annotations []fields
	}
	// Where a part has the wrong type, Unmarshal still reads the others.
	h := inheritance{incomplete: len(original.SigMF) > maxInheritedBytes || original.SigMF != nil && json.Unmarshal(original.SigMF, &file) != nil}
	global := file.Global.folded()
	_ = json.Unmarshal(global["core:extensions"], &h.extensions) // most files have none
	h.extensions = slices.DeleteFunc(h.extensions, func(e extension) bool { return e.Name == "" || e.Name == ownExtension.Name })
	// Indices count from core:offset, though some writers count from 0 regardless.
	if offset := global.number("core:offset"); len(file.Captures) == 0 || file.Captures[0].folded().number("core:sample_start") >= offset {
		firstSample += offset
	}
	h.global, h.captures, h.annotations = global.foreign(), shifted(file.Captures, firstSample), shifted(file.Annotations, firstSample)
	for key, text := range original.Text {
		h.global[key], _ = json.Marshal(text) // a string cannot fail
	}
	return h
}

func shifted(list []fields, firstSample int64) (all []inherited) {
	for _, f := range list {
		f = f.folded()
		all = append(all, inherited{f.number("core:sample_start") - firstSample, f.number("core:sample_count"), f.foreign()})
	}
	slices.SortStableFunc(all, func(a, b inherited) int { return int(min(max(a.start-b.start, -1), 1)) })
	return all
}

// folded puts the keys that we write in lower case, since the reader takes them in any.
func (f fields) folded() fields {
	out := fields{}
	for _, key := range slices.Sorted(maps.Keys(f)) {
		if lower := strings.ToLower(key); strings.HasPrefix(lower, "core:") || strings.HasPrefix(lower, "pwsrx:") {
			out[lower] = f[key]
		} else {
			out[key] = f[key]
		}
	}
	return out
}

func (f fields) foreign() fields {
	for key := range strings.FieldsSeq(ownKeys) {
		delete(f, key)
	}
	return f
}

// number returns a count of samples, or 0.
func (f fields) number(key string) int64 {
	var value float64
	if json.Unmarshal([]byte(strings.Trim(string(f[key]), `"`)), &value) != nil || value < 0 || value > 1<<60 {
		return 0
	}
	return int64(value)
}

// captureAt returns the fields of the capture that holds one of the copy's samples, and whether it starts there.
func (h *inheritance) captureAt(sample int64) (f fields, starts bool) {
	for len(h.captures) > 1 && h.captures[1].start <= sample {
		h.captures, starts = h.captures[1:], true
	}
	if len(h.captures) == 0 {
		return nil, false
	}
	return h.captures[0].fields, starts
}

// annotationsIn returns the parts of the annotations that lie in a copy of so many samples.
func (h *inheritance) annotationsIn(samples int64) (kept []annotation) {
	for _, a := range h.annotations {
		start, end := max(a.start, 0), min(a.start+a.count, samples)
		if start < end || a.count == 0 && a.start >= 0 && a.start < samples {
			kept = append(kept, annotation{SampleStart: start, SampleCount: end - start, inherited: a.fields})
		}
	}
	return kept
}
