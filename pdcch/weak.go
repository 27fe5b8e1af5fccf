package pdcch

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

// A gNB repeats its grants for system information. So one that is too weak to
// decode can be recognised once it is known, and added up until then. Short
// Messages are never guessed so: only a transport block's own CRC and parity
// checks make a guessed grant count.

const (
	maxKnown   = 16
	maxTrails  = 256
	trailDepth = 32
	// A known grant is taken at these scores, in its usual place and elsewhere.
	usualScore, elsewhereScore = 3, 7
	// A trail starts at a DM-RS score of startScore. Each occasion adds its score,
	// less toll, to the evidence; from tryEvidence on, the sums are decoded.
	startScore, keepScore    = 2.2, 1
	toll                     = 1.6
	tryEvidence, maxEvidence = 5, 30
	// A DCI needs about this much more information than it has bits, with its CRC.
	codeGap = 1.3
)

// A Lane names the occasions in which one grant may repeat: the same slot of
// each SIB1 period, or of each window of an SI message.
type Lane struct {
	OtherSI bool
	ID      int
	Turn    int64 // counts the periods
	Seconds float64
}

type trailKey struct {
	otherSI         bool
	id, firstSymbol int
	candidate       Candidate
}

// A trail holds what one candidate has carried in one lane.
type trail struct {
	evidence float32
	pool     combine.Pool
}

type knownGrant struct {
	dci        DCI
	usual      trailKey
	plain      []complex64 // its code word as symbols
	scrambled  []complex64
	usualKnown bool
}

type weakState struct {
	known  []knownGrant // the latest first
	trails map[trailKey]*trail
	spare  []*trail
}

func (m *Monitor) key(p *place, lane Lane) trailKey {
	return trailKey{lane.OtherSI, lane.ID, m.firstSymbol, p.Candidate}
}

// remember puts a grant first among the known ones.
func (m *Monitor) remember(p *place, dci DCI, lanes []Lane) {
	known := m.weak.known
	i := slices.IndexFunc(known, func(k knownGrant) bool { return k.dci == dci && k.usual.candidate.Level == p.Level })
	if i < 0 {
		i = min(len(known), maxKnown-1)
		known = slices.Grow(known[:i], 1)[:i+1]
		m.encode(&known[i], p, dci)
	}
	grant := known[i]
	for _, lane := range lanes {
		if lane.OtherSI == dci.OtherSI {
			grant.usual, grant.usualKnown = m.key(p, lane), true
		}
	}
	copy(known[1:], known[:i])
	known[0], m.weak.known = grant, known
}

func (m *Monitor) encode(k *knownGrant, p *place, dci DCI) {
	coded, n := m.coded[:p.Level*BitsPerCCE], p.Level*BitsPerCCE/2
	*k = knownGrant{
		dci: dci, usual: trailKey{candidate: p.Candidate},
		plain: vec.Resized(k.plain, n), scrambled: vec.Resized(k.scrambled, n),
	}
	p.code.Encode(coded, dci.Pack(m.dciRBs), checks[0])
	seq.Modulate(k.plain, coded)
	gold := seq.NewGold(ScramblingInit(m.pci))
	gold.Scramble(coded)
	seq.Modulate(k.scrambled, coded)
}

// searchWeak looks for a lane's grant, unless it was decoded alone.
func (m *Monitor) searchWeak(lane Lane) {
	if slices.ContainsFunc(m.found, func(f Found) bool { return f.RNTI == SIRNTI && f.OtherSI == lane.OtherSI }) {
		return
	}
	if p, dci := m.recognise(lane); p != nil {
		m.take(p, dci, nil)
		return
	}
	for i := range m.places {
		p := &m.places[i]
		if p.taken {
			continue
		}
		if dci, ok := m.follow(p, lane); ok {
			m.take(p, dci, []Lane{lane})
			return
		}
	}
}

// recognise returns the known grant that the occasion resembles most, if any does enough.
func (m *Monitor) recognise(lane Lane) (where *place, dci DCI) {
	var best float32
	for i := range m.places {
		p := &m.places[i]
		var llr []float32
		for _, k := range m.weak.known {
			usual := k.usualKnown && k.usual == m.key(p, lane)
			if p.taken || k.dci.OtherSI != lane.OtherSI || k.usual.candidate.Level != p.Level || !usual && p.score < keepScore {
				continue
			}
			if llr == nil {
				llr, _ = m.equalise(p)
			}
			margin := m.resemblance(p, llr, k) - elsewhereScore
			if usual {
				margin += elsewhereScore - usualScore
			}
			if margin > best {
				best, where, dci = margin, p, k.dci
			}
		}
	}
	return where, dci
}

// resemblance scores a grant against the candidate that was last equalised: with
// all its elements as pilots of a flat channel, and through the soft bits.
func (m *Monitor) resemblance(p *place, llr []float32, k knownGrant) float32 {
	match, energy := vec.Dot(m.data, k.scrambled), max(vec.Energy(m.data), 1e-30)
	// Another grant has the same DM-RS, so the data must hold its share.
	flat := min(channel.Power(match+p.pilots.Sum)/(energy+p.pilots.Energy), 2*channel.Power(match)/energy)
	agreement := max(vec.DotReal(llr, vec.Floats(k.plain)), 0)
	soft := agreement * agreement / max(vec.DotReal(llr, llr), 1e-30)
	// Two code words of a clear signal agree by chance about as much as this.
	if score := max(flat, soft); score > p.score/2 {
		return score
	}
	return 0
}

// follow adds a candidate to its trail, and decodes the trail if it has shown enough DM-RS.
func (m *Monitor) follow(p *place, lane Lane) (dci DCI, ok bool) {
	w, key := &m.weak, m.key(p, lane)
	t := w.trails[key]
	if t == nil {
		if p.score < startScore {
			return DCI{}, false
		}
		t = w.newTrail(key)
	}
	if t.evidence = min(t.evidence+p.score-toll, maxEvidence); t.evidence <= 0 {
		w.endTrail(key)
		return DCI{}, false
	}
	if p.score < keepScore {
		return DCI{}, false
	}
	llr, information := m.equalise(p)
	t.pool.Add(llr, combine.Transmission{Bits: information, Turn: lane.Turn, Seconds: lane.Seconds}, trailDepth)
	if t.evidence < tryEvidence {
		return DCI{}, false
	}
	t.pool.Try(codeGap*m.need(), func(sum []float32) bool {
		dci, ok = m.decode(p, sum, listSize, checks[:1])
		// The reserved bits of an SI grant are a further check on so many tries.
		ok = ok && dci.OtherSI == lane.OtherSI && dci.Reserved == 0
		return ok
	})
	return dci, ok
}

func (w *weakState) newTrail(key trailKey) *trail {
	if w.trails == nil {
		w.trails = map[trailKey]*trail{}
	}
	if len(w.trails) >= maxTrails {
		// Only a schedule that keeps changing gets here.
		for stale := range w.trails {
			w.endTrail(stale)
		}
	}
	if len(w.spare) == 0 {
		w.spare = append(w.spare, new(trail))
	}
	t := w.spare[len(w.spare)-1]
	w.spare = w.spare[:len(w.spare)-1]
	t.evidence = 0
	t.pool.Reset()
	w.trails[key] = t
	return t
}

func (w *weakState) endTrail(key trailKey) {
	w.spare = append(w.spare, w.trails[key])
	delete(w.trails, key)
}

// Inherit takes over the grants that another Monitor of the cell has learnt.
func (m *Monitor) Inherit(other *Monitor) { m.weak.known = other.weak.known }
