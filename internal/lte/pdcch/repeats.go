package pdcch

import (
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A PDCCH has no pilots of its own in LTE, so unlike NR's it shows no sign of being there
// when it is too weak to decode. Every candidate of an occasion is therefore added up, and
// a sum is decoded once it has grown faster than noise does.

const (
	// maxSeries bounds memory to 11 MB. It holds SIB1 and 12 SI messages with the longest windows.
	maxSeries = 512
	// maxKnown holds four redundancy versions of eight messages, and maxUsual four sizes of segment.
	maxKnown, maxUsual = 32, 4

	// A known grant is sure where it was decoded before if it agrees by usualSigmas, which
	// noise does once in 6, and elsewhere by elsewhereSigmas, once in 100,000. It must also
	// reach a share of what the SNR forecasts, since two DCIs have half their bits in common.
	usualSigmas, elsewhereSigmas = 1, 4.3
	usualShare, elsewhereShare   = 0.5, 0.7
	// usualOdds is the logarithm of how much likelier a grant is in its usual place than in any one
	// other, and presentOdds than absent. A missed block costs more than a block of noise.
	usualOdds, presentOdds = 8, 2
	// A series forgets its usual grants when its misses outweigh its sure hits by maxMisses.
	hitWeight, maxMisses = 2, 8

	// heldBits is the information that a sum keeps, about ten times a DCI's size. Older occasions fade.
	heldBits = 400
	// growthSigmas is how far a sum's energy must exceed that of noise to be decoded.
	growthSigmas = 3
)

// A Series names the occasions in which one grant may repeat, such as the same subframe of each of a message's windows.
type Series struct {
	ID   int // not negative
	SIB1 bool
	// RV is for a series whose grants differ in a redundancy version that can be foreseen.
	// The code is linear, so that is taken out of each, and the rest adds up.
	RV int
}

// A position is where a DCI may be.
type position struct {
	region    Region
	candidate Candidate
}

// A sighting is a grant in one position, without its series' RV.
type sighting struct {
	word word
	position
}

// A sum adds up the circular buffers of one position and format.
type sum struct {
	soft        circular
	energy      float32 // that it would have if they were unrelated
	information float64
}

type regionSums struct {
	region Region
	sums   [len(CommonCandidates)][2]sum
}

// A history is what has been learnt of a Series.
type history struct {
	id      int
	regions []regionSums
	usual   []sighting // the latest first
	misses  int
}

type knownGrant struct {
	word  word
	sib1  bool
	signs circular
}

// Repeats finds grants for system information that are too weak to decode alone. A cell
// repeats them, so one can be added up until it is known, and recognised from then on.
//
// What it returns is a guess, which only the checks of a transport block make count. It
// never returns a page. Its zero value is empty.
type Repeats struct {
	known     []*knownGrant // the latest first
	histories [maxSeries]*history
}

func (r *Repeats) historyOf(s Series) *history {
	at := &r.histories[s.ID%maxSeries]
	if *at == nil {
		*at = &history{id: s.ID}
	}
	if old := *at; old.id != s.ID {
		*old = history{id: s.ID, regions: old.regions[:0], usual: old.usual[:0]}
	}
	return *at
}

// toggleRV takes the series' RV out of a word, or puts it back.
func (s Series) toggleRV(c frame.Config, w word) word {
	return word{w.format, w.payload ^ rvBits(c, w.format, s.RV)}
}

// Learn notes a grant that was decoded in an occasion of some series.
func (r *Repeats) Learn(d *Decoder, series []Series, f Found) {
	for _, s := range series {
		r.learn(d, s, sighting{s.toggleRV(d.config, f.word), position{f.Region, f.Candidate}})
	}
}

func (r *Repeats) learn(d *Decoder, s Series, seen sighting) {
	i := slices.IndexFunc(r.known, func(k *knownGrant) bool { return k.word == seen.word && k.sib1 == s.SIB1 })
	if i < 0 {
		if len(r.known) < maxKnown {
			r.known = append(r.known, new(knownGrant))
		}
		i = len(r.known) - 1
		*r.known[i] = knownGrant{seen.word, s.SIB1, seen.word.signs(d.config, uint16(frame.SIRNTI))}
	}
	grant := r.known[i]
	r.known = slices.Insert(slices.Delete(r.known, i, i+1), 0, grant)

	h := r.historyOf(s)
	h.usual = slices.DeleteFunc(h.usual, func(old sighting) bool { return old == seen })
	h.usual, h.misses = slices.Insert(h.usual[:min(len(h.usual), maxUsual-1)], 0, seen), 0
}

// Find looks for the grant of some series in the subframe that a Decoder has just searched in vain.
func (r *Repeats) Find(d *Decoder, series []Series) (found Found, ok bool) {
	var best match
	for _, s := range series {
		if m := r.find(d, s); m.beats(best) {
			best = m
			best.word = s.toggleRV(d.config, m.word)
		}
		if best.sure {
			break
		}
	}
	if best.score == 0 {
		return Found{}, false
	}
	dci, ok := Unpack(d.config, best.word.format, frame.SIRNTI, best.word.payload)
	return Found{dci, best.region, best.candidate, best.word}, ok
}

// A match is a grant that an occasion may hold. Its zero value is none.
type match struct {
	sighting
	score float64 // a logarithm of its odds
	sure  bool
}

func (m match) beats(other match) bool {
	return m.sure && !other.sure || m.sure == other.sure && m.score > other.score
}

// find does not add up an occasion that is surely recognised, so the sums go on to the grants that are not yet known.
func (r *Repeats) find(d *Decoder, s Series) (best match) {
	h := r.historyOf(s)
	if len(r.known) > 0 {
		for o := range d.observations(s) {
			if m := r.recognise(s, h, &o); m.beats(best) {
				best = m
			}
		}
	}
	if best.sure {
		h.misses = max(h.misses-hitWeight, 0)
		return best
	}
	if h.misses++; h.misses > maxMisses {
		h.usual = h.usual[:0]
	}
	for o := range d.observations(s) {
		if w, ok := h.sumOf(&o).add(d, &o); ok {
			h.regions = h.regions[:0]
			r.learn(d, s, sighting{w, o.position})
			return match{sighting{w, o.position}, math.Inf(1), true}
		}
	}
	return best
}

// An observation is what one position holds, taken for one format.
type observation struct {
	position
	format      Format
	soft        []float32 // the circular buffer, without the series' RV
	bits        int       // that were added into it
	energy      float32   // of those
	information float64
}

// observations yields those of the latest search that no DCI has taken.
func (d *Decoder) observations(s Series) func(yield func(observation) bool) {
	return func(yield func(observation) bool) {
		rvSigns := word{Format1A, rvBits(d.config, Format1A, s.RV)}.signs(d.config, 0)
		for i := range d.readings {
			for _, candidate := range CommonCandidates {
				llr, information := d.readings[i].soft(candidate)
				if llr == nil {
					continue
				}
				energy := vec.DotReal(llr, llr)
				for _, format := range d.formats {
					soft := d.fold(llr, format)
					if format == Format1A && s.RV != 0 {
						vec.MulReal(soft, soft, rvSigns[:])
					}
					if !yield(observation{position{d.readings[i].region, candidate}, format, soft, len(llr), energy, information}) {
						return
					}
				}
			}
		}
	}
}

// recognise returns the likeliest known grant, if any agrees well enough.
func (r *Repeats) recognise(s Series, h *history, o *observation) (best match) {
	// Interference that the pilots do not show makes the forecast too high, and
	// a DCI with twice its size in information would have been decoded.
	n, information := float64(o.bits), min(o.information, 2*float64(len(o.soft)/3))
	forecast, deviation := math.Sqrt(n*(1-math.Exp2(-2*information/n))), math.Sqrt(float64(o.energy))
	for _, k := range r.known {
		if k.sib1 != s.SIB1 || k.word.format != o.format {
			continue
		}
		sigmas := float64(vec.DotReal(o.soft, k.signs[:])) / deviation
		m := match{sighting{k.word, o.position}, sigmas * math.Abs(sigmas) / 2, sigmas > max(elsewhereSigmas, elsewhereShare*forecast)}
		if sigmas > max(usualShare*forecast-presentOdds/forecast, -1) && slices.Contains(h.usual, m.sighting) {
			m.score, m.sure = m.score+usualOdds, sigmas > max(usualSigmas, usualShare*forecast)
		} else if !m.sure {
			continue
		}
		if m.beats(best) {
			best = m
		}
	}
	return best
}

func (h *history) sumOf(o *observation) *sum {
	i := 0
	for i < len(h.regions) && h.regions[i].region != o.region {
		i++
	}
	if i == len(h.regions) {
		h.regions = append(h.regions, regionSums{region: o.region})
	}
	return &h.regions[i].sums[slices.Index(CommonCandidates[:], o.candidate)][o.format]
}

// add returns the grant that the sum then holds, if it decodes.
func (s *sum) add(d *Decoder, o *observation) (word, bool) {
	total, kept := s.soft[:len(o.soft)], float32(min(max(1-o.information/heldBits, 0.5), 0.99))
	vec.AddScaledReal(total, total, kept-1)
	vec.AddScaledReal(total, o.soft, 1)
	s.energy, s.information = kept*kept*s.energy+o.energy, float64(kept)*s.information+o.information
	grown := float64(vec.DotReal(total, total)) > float64(s.energy)*(1+growthSigmas*math.Sqrt(2/float64(len(total))))
	if !grown || combine.Hopeless(s.information, len(total)/3) {
		return word{}, false
	}
	found, ok := d.decodeBuffer(total, o.format)
	return found.word, ok && found.RNTI == frame.SIRNTI
}
