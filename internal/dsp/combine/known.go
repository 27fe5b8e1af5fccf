package combine

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// maxKnown bounds the work for each candidate. It holds four redundancy versions of four messages.
	maxKnown = 16
	// A known grant is taken at these scores, where it was last decoded and elsewhere. Noise
	// reaches them about once in 20 and in 1,000; a wrong guess costs one attempt at a
	// transport block. TestKnownGrantIsRecognisedAtOnce holds them.
	usualScore, elsewhereScore = 3, 7
	// tiny keeps silence from dividing by zero.
	tiny = 1e-30
)

// A CodeWord is a grant as it is sent at one aggregation level.
type CodeWord struct {
	// Plain is the QPSK of its bits before scrambling.
	Plain []complex64
	// Symbols, which is optional, is what Soft.Elements holds on a flat channel without noise.
	Symbols []complex64
}

type knownGrant[G any] struct {
	grant       G
	kind, level int
	word        CodeWord
	usual       bufferKey // where it was last decoded; zero if in no stream
}

// Learn notes a decoded grant, so that Find can recognise it. The streams are
// those to which its occasion belongs.
func (g *Grants[G]) Learn(c Control[G], grant G, kind int, at Position, streams []Stream) {
	i := slices.IndexFunc(g.known, func(k knownGrant[G]) bool { return k.grant == grant && k.kind == kind && k.level == at.Level })
	if i < 0 {
		i = min(len(g.known), maxKnown-1)
		g.known = slices.Grow(g.known[:i], 1)[:i+1]
		g.known[i] = knownGrant[G]{grant: grant, kind: kind, level: at.Level, word: g.known[i].word}
		c.Encode(&g.known[i].word, grant, at.Level)
	}
	for _, s := range streams {
		if s.Kind == kind {
			g.known[i].usual = bufferKey{kind, s.ID, at}
		}
	}
	moveToFront(g.known, i)
}

// Inherit takes over the grants that were learnt before the cell's control channel was set up anew.
func (g *Grants[G]) Inherit(old *Grants[G]) { g.known = old.known }

// recognise returns the known grant that a candidate resembles most, if any does enough.
func (g *Grants[G]) recognise(c Control[G], candidates []Candidate, s Stream) (grant G, index int) {
	index = -1
	var best float32
	for i, candidate := range candidates {
		var soft Soft
		for j := range g.known {
			k := &g.known[j]
			usual := k.usual == bufferKey{s.Kind, s.ID, candidate.Position}
			if candidate.Taken || k.kind != s.Kind || k.level != candidate.Level || !usual && candidate.Score < emptyScore {
				continue
			}
			if soft.LLR == nil {
				soft = c.Demodulate(candidate.Position)
			}
			margin := k.word.resemblance(&soft, candidate.Score) - elsewhereScore
			if usual {
				margin += elsewhereScore - usualScore
			}
			if margin > best {
				best, index, grant = margin, i, k.grant
			}
		}
	}
	return grant, index
}

// resemblance scores a candidate against the word in two ways: through its soft bits, and
// with all its elements as pilots of a flat channel, which needs no channel estimate.
func (w *CodeWord) resemblance(soft *Soft, candidateScore float32) float32 {
	agreement := max(vec.DotReal(soft.LLR, vec.Floats(w.Plain)), 0)
	score := agreement * agreement / max(vec.DotReal(soft.LLR, soft.LLR), tiny)
	if len(w.Symbols) > 0 {
		match, energy := vec.Dot(soft.Elements, w.Symbols), max(vec.Energy(soft.Elements), tiny)
		// Another grant has the same pilots, so the data alone must give half the score.
		flat := min(channel.Power(match+soft.PilotSum)/(energy+soft.PilotEnergy), 2*channel.Power(match)/energy)
		score = max(flat, score)
	}
	// Two code words of a clear signal agree by chance about as much as this.
	if score > candidateScore/2 {
		return score
	}
	return 0
}
