// Package cbs reads and writes the content of cell-broadcast warnings: pages of
// text (TS 23.041, TS 23.038), areas and the geo-fencing trigger (ATIS-0700041),
// and the meaning of message identifiers. Its decoders never fail: they return
// what can be read, and say what was wrong.
package cbs

import "fmt"

// A Defect is one thing that is wrong with a warning's content.
type Defect struct {
	Code   string
	Detail string
}

// The codes of defects. They are also the codes of the findings that report them.
const (
	PageCountMissing  = "page-count-missing"
	PageCountWrong    = "page-count-wrong"
	PageLengthWrong   = "page-length-wrong"
	CodingMismatch    = "coding-mismatch"
	CodingMissing     = "coding-missing"
	CodingUnsupported = "coding-unsupported"
	CodingEightBit    = "coding-8-bit"
	PrefixMissing     = "language-prefix-missing"
	TextEmpty         = "text-empty"
	AreaMalformed     = "area-malformed"
	TriggerMalformed  = "trigger-malformed"
)

func defectf(code, format string, args ...any) Defect {
	return Defect{code, fmt.Sprintf(format, args...)}
}
