package combine

// The evidence that a candidate is in use is a cumulative sum (CUSUM) of its scores,
// which have a mean of at most 1 on noise. TestWeakGrantsAddUp and
// TestNoiseIsRarelyDecodedAsAGrant hold these numbers from either side.
const (
	startScore = 2.2 // opens a soft buffer; noise reaches it once in 9
	emptyScore = 1   // below noise's mean, an occasion is taken as empty and not added
	// scoreDrift comes off each score, so that the evidence of noise runs out.
	scoreDrift = 1.6
	// Sums are decoded from decodeEvidence on. maxEvidence lets a buffer close
	// within some 50 occasions of its grant's end.
	decodeEvidence, maxEvidence = 5, 30
	// shortCodeGap is how much more information than it has bits a code as short
	// as a DCI's needs: about 1 dB.
	shortCodeGap = 1.3
)

// These bound memory.
const (
	maxBuffers  = 256
	bufferDepth = 32 // 15 dB of gain
)

// A Position is a candidate's place in the control region of a slot or subframe.
type Position struct{ Symbol, Level, FirstCCE int }

// A Candidate is a place in one occasion where a grant may be.
type Candidate struct {
	Position
	// Score says how plainly something is sent there. On noise it must be about
	// exponential with a mean of 1, or less; on a signal it grows with the SNR.
	Score float32
	Taken bool // by a grant that is already decoded
}

// Soft is what a candidate holds.
type Soft struct {
	LLR             []float32 // descrambled
	InformationBits float64   // what its SNR lets it carry

	// The rest is optional, and used with CodeWord.Symbols: the data elements before
	// equalising, the sum of the pilots times their conjugates, and the pilots' energy.
	Elements    []complex64
	PilotSum    complex64
	PilotEnergy float32
}

// A Control is a control channel in one occasion, whose grants are of type G.
type Control[G any] interface {
	// Demodulate reads a candidate. The result need last only until the next call.
	Demodulate(Position) Soft
	// DecodeSum returns the grant in a sum of soft bits, if it is one for that kind of
	// stream. It is called often, so it should check all that it can beside the CRC.
	DecodeSum(sum []float32, kind int) (G, bool)
	// Encode fills a code word, and may reuse its memory.
	Encode(word *CodeWord, grant G, level int)
	// GrantBits returns the size of a grant with its CRC.
	GrantBits() int
}

// Grants finds grants that are too weak to decode alone. A cell repeats its grants for
// system information, so one can be recognised once it is known, and added up until then.
//
// What it returns is a guess, which only the checks of a transport block make count.
// Never use it for control information that stands alone, such as a Short Message.
// Its zero value is empty.
type Grants[G comparable] struct {
	known   []knownGrant[G] // the last seen first
	buffers map[bufferKey]*softBuffer
	spare   []*softBuffer
}

// A bufferKey is one position in the occasions of one stream.
type bufferKey struct {
	kind, id int
	Position
}

// A softBuffer holds what has been received under one bufferKey.
type softBuffer struct {
	evidence float32
	pool     Pool
}

// Find looks for a stream's grant in an occasion where it was not decoded alone. It
// returns the grant and the index of its candidate, or -1.
func (g *Grants[G]) Find(c Control[G], candidates []Candidate, s Stream) (grant G, index int) {
	if grant, index = g.recognise(c, candidates, s); index >= 0 {
		g.Learn(c, grant, s.Kind, candidates[index].Position, nil)
		return grant, index
	}
	for i, candidate := range candidates {
		if candidate.Taken {
			continue
		}
		if grant, ok := g.accumulate(c, candidate, s); ok {
			g.Learn(c, grant, s.Kind, candidate.Position, []Stream{s})
			return grant, i
		}
	}
	return grant, -1
}

// accumulate adds a candidate to its soft buffer, and decodes that if it has enough evidence.
func (g *Grants[G]) accumulate(c Control[G], candidate Candidate, s Stream) (grant G, ok bool) {
	key := bufferKey{s.Kind, s.ID, candidate.Position}
	b := g.buffers[key]
	if b == nil {
		if candidate.Score < startScore {
			return grant, false
		}
		b = g.open(key)
	}
	if b.evidence = min(b.evidence+candidate.Score-scoreDrift, maxEvidence); b.evidence <= 0 {
		g.close(key)
		return grant, false
	}
	if candidate.Score < emptyScore {
		return grant, false
	}
	soft := c.Demodulate(candidate.Position)
	b.pool.Add(soft.LLR, s.transmission(soft.InformationBits), bufferDepth)
	if b.evidence < decodeEvidence {
		return grant, false
	}
	b.pool.Try(shortCodeGap*float64(c.GrantBits()), func(sum []float32) bool {
		grant, ok = c.DecodeSum(sum, s.Kind)
		return ok
	})
	return grant, ok
}

func (g *Grants[G]) open(key bufferKey) *softBuffer {
	if g.buffers == nil {
		g.buffers = map[bufferKey]*softBuffer{}
	}
	if len(g.buffers) >= maxBuffers {
		// Only a schedule that keeps changing gets here.
		for stale := range g.buffers {
			g.close(stale)
		}
	}
	if len(g.spare) == 0 {
		g.spare = append(g.spare, new(softBuffer))
	}
	b := g.spare[len(g.spare)-1]
	g.spare = g.spare[:len(g.spare)-1]
	b.evidence = 0
	b.pool.Reset()
	g.buffers[key] = b
	return b
}

func (g *Grants[G]) close(key bufferKey) {
	g.spare = append(g.spare, g.buffers[key])
	delete(g.buffers, key)
}
