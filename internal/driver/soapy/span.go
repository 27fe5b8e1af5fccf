package soapy

import "math"

// span is SoapySDRRange.
type span struct{ least, most, step float64 }

// finite reports whether a getter gave a number. After an exception it gives NaN.
func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func (s span) valid() bool { return finite(s.least) && finite(s.most) && s.least <= s.most }

// readBack returns what a getter gave, or what was asked for if that is no frequency.
func readBack(gotHz, askedHz float64) float64 {
	if finite(gotHz) && gotHz > 0 {
		return gotHz
	}
	return askedHz
}

// extent returns the span that covers all of spans, or unknown if there are none.
func extent(spans []span, unknown span) span {
	if len(spans) == 0 {
		return unknown
	}
	all := spans[0]
	for _, s := range spans {
		all.least, all.most = min(all.least, s.least), max(all.most, s.most)
	}
	return all
}

// atLeast returns the lowest value of spans that is not below wanted, or else their highest.
func atLeast(spans []span, wanted float64) float64 {
	best := extent(spans, span{most: wanted}).most
	for _, s := range spans {
		if wanted <= s.most {
			best = min(best, max(wanted, s.least))
		}
	}
	return best
}

// upTo returns the parts of spans that are not above most.
func upTo(spans []span, most float64) (kept []span) {
	for _, s := range spans {
		if s.least <= most {
			kept = append(kept, span{s.least, min(s.most, most), s.step})
		}
	}
	return kept
}
