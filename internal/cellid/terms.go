package cellid

import (
	"strings"
	"sync"
)

var lteTerms = sync.OnceValue(func() *strings.Replacer {
	return strings.NewReplacer(
		"SIB6", "SIB10", "SIB7", "SIB11", "SIB8", "SIB12",
		"Short Message", "warning page", "slot", "subframe", "gNB", "eNB",
		"an SSB", "a PSS", "SSBs", "PSSs", "SSB", "PSS", "CORESET#0", "the carrier",
	)
})

// Reword puts a sentence of ours, written in NR's terms, into this technology's.
// It is for formats and fixed texts, never for anything off the air.
func (r RAT) Reword(sentence string) string {
	if r == LTE {
		return lteTerms().Replace(sentence)
	}
	return sentence
}
