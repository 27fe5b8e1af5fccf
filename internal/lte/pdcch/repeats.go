package pdcch

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/conv"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A PDCCH has no pilots of its own in LTE, so unlike NR's it shows no sign of being there
// when it is too weak to decode. Every candidate of an occasion is therefore added up, and
// a sum is decoded once it has grown faster than noise does.

const (
	// maxSeries bounds memory to 7 MB. It holds SIB1 and 12 SI messages with the longest windows.
	maxSeries = 512
	// maxKnown holds four redundancy versions of eight messages, and maxUsual four sizes of segment.
	maxKnown, maxUsual = 32, 4

	// A known grant is taken where it was decoded before if it agrees by usualSigmas, which
	// noise does once in 6, and elsewhere by elsewhereSigmas, once in 100,000. It must also
	// reach a share of what the SNR forecasts, since two DCIs have half their bits in common.
	usualSigmas, elsewhereSigmas = 1, 4.3
	usualShare, elsewhereShare   = 0.5, 0.7
	// usualOdds is the logarithm of how much likelier a grant is in its usual place.
	usualOdds = 8
	// A series forgets its usual grants when its misses outweigh its hits by maxMisses.
	hitWeight, maxMisses = 2, 8

	// heldBits is the information that a sum keeps, about ten times a DCI's size. Older occasions fade.
	heldBits = 400
	// growthSigmas is how far a sum's energy must exceed that of noise to be decoded.
	growthSigmas = 3
)

// A sighting is a grant in one place.
type sighting struct {
	word      word
	region    Region
	candidate Candidate
}

// A sum adds up the readings of one region.
type sum struct {
	reading
	energy [groups]float32 // that it would have if the readings were unrelated
}

// A series is what has been learnt of the occasions in which one grant may repeat.
type series struct {
	id     int
	sums   []sum
	usual  []sighting // the latest first
	misses int
}

type knownGrant struct {
	Found
	sib1  bool
	signs [2 * groupBits]float32 // of its code word
}

// Repeats finds grants for system information that are too weak to decode alone. A cell
// repeats them, so one can be added up until it is known, and recognised from then on.
//
// What it returns is a guess, which only the checks of a transport block make count. It
// never returns a page. Its zero value is empty.
type Repeats struct {
	known  []*knownGrant // the latest first
	series [maxSeries]*series
}

// A Series names the occasions in which one grant may repeat, such as the same subframe of each of a message's windows.
type Series struct {
	ID   int // not negative
	SIB1 bool
}

func (r *Repeats) seriesOf(s Series) *series {
	at := &r.series[s.ID%maxSeries]
	if *at == nil {
		*at = &series{id: s.ID}
	}
	if old := *at; old.id != s.ID {
		*old = series{id: s.ID, sums: old.sums[:0], usual: old.usual[:0]}
	}
	return *at
}

// Learn notes a grant that was decoded.
func (r *Repeats) Learn(d *Decoder, s Series, f Found) {
	i := slices.IndexFunc(r.known, func(k *knownGrant) bool { return k.word == f.word && k.sib1 == s.SIB1 })
	if i < 0 {
		if len(r.known) < maxKnown {
			r.known = append(r.known, new(knownGrant))
		}
		i = len(r.known) - 1
		k := r.known[i]
		k.Found, k.sib1 = f, s.SIB1
		conv.Encode(d.coded[:], f.word.payload, f.Format.Bits(d.config), uint16(f.RNTI))
		for j, bit := range d.coded {
			k.signs[j] = 1 - 2*float32(bit)
		}
	}
	grant := r.known[i]
	r.known = slices.Insert(slices.Delete(r.known, i, i+1), 0, grant)

	h, seen := r.seriesOf(s), sighting{f.word, f.Region, f.Candidate}
	h.usual = slices.DeleteFunc(h.usual, func(old sighting) bool { return old == seen })
	h.usual, h.misses = slices.Insert(h.usual[:min(len(h.usual), maxUsual-1)], 0, seen), 0
}

// Find looks for a series' grant in the subframe that a Decoder has just searched in vain.
// An occasion that is recognised is not added up, so the sums go on to the grants that are not yet known.
func (r *Repeats) Find(d *Decoder, s Series) (Found, bool) {
	h := r.seriesOf(s)
	if found, ok := r.recognise(d, s, h); ok {
		h.misses = max(h.misses-hitWeight, 0)
		return found, true
	}
	if h.misses++; h.misses > maxMisses {
		h.usual = h.usual[:0]
	}
	for i := range d.readings {
		total := h.sumOf(d.readings[i].region)
		total.add(&d.readings[i])
		if found, ok := total.decode(d); ok {
			h.sums = h.sums[:0]
			r.Learn(d, s, found)
			return found, true
		}
	}
	return Found{}, false
}

// recognise returns the likeliest known grant, if any agrees well enough.
func (r *Repeats) recognise(d *Decoder, s Series, h *series) (found Found, ok bool) {
	var best float64
	for i := range d.readings {
		region := d.readings[i].region
		for _, candidate := range CommonCandidates {
			llr, information := d.readings[i].soft(candidate)
			if llr == nil {
				continue
			}
			// Interference that the pilots do not show makes the forecast too high, and
			// a DCI with more information than twice its size would have been decoded.
			n := float64(len(llr))
			information = min(information, 2*float64(Format1A.Bits(d.config)+crcBits))
			forecast, deviation := math.Sqrt(n*(1-math.Exp2(-2*information/n))), math.Sqrt(float64(vec.DotReal(llr, llr)))
			for _, k := range r.known {
				if k.sib1 != s.SIB1 {
					continue
				}
				sigmas := float64(vec.DotReal(llr, k.signs[:])) / deviation
				least, score := max(elsewhereSigmas, elsewhereShare*forecast), sigmas*sigmas/2
				if sigmas > usualSigmas && slices.Contains(h.usual, sighting{k.word, region, candidate}) {
					least, score = usualShare*forecast, score+usualOdds
				}
				if sigmas > least && score > best {
					found, ok, best = k.Found, true, score
					found.Region, found.Candidate = region, candidate
				}
			}
		}
	}
	return found, ok
}

func (h *series) sumOf(region Region) *sum {
	for i := range h.sums {
		if h.sums[i].region == region {
			return &h.sums[i]
		}
	}
	h.sums = append(h.sums, sum{reading: reading{region: region}})
	return &h.sums[len(h.sums)-1]
}

func (s *sum) add(r *reading) {
	for i, information := range r.information {
		if information == 0 {
			continue
		}
		total, llr := s.llr[i*groupBits:][:groupBits], r.llr[i*groupBits:][:groupBits]
		kept := float32(min(max(1-information/heldBits, 0.5), 0.99))
		vec.AddScaledReal(total, total, kept-1)
		vec.AddScaledReal(total, llr, 1)
		s.energy[i] = kept*kept*s.energy[i] + vec.DotReal(llr, llr)
		s.information[i] = float64(kept)*s.information[i] + information
	}
}

func (s *sum) decode(d *Decoder) (Found, bool) {
	for _, candidate := range CommonCandidates {
		llr, information := s.soft(candidate)
		first, end := candidate.span()
		var unrelated float64
		for _, energy := range s.energy[first:end] {
			unrelated += float64(energy)
		}
		if llr == nil || float64(vec.DotReal(llr, llr)) < unrelated*(1+growthSigmas*math.Sqrt(2/float64(len(llr)))) {
			continue
		}
		if found, ok := d.decode(llr, information); ok && found.RNTI == frame.SIRNTI {
			found.Region, found.Candidate = s.region, candidate
			return found, true
		}
	}
	return Found{}, false
}
