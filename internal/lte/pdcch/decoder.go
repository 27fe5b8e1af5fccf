package pdcch

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/grid"
	"github.com/pwsrx/pwsrx/phy/conv"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	crcBits = 16
	// The common search space is judged in groups of four CCEs, its smallest candidate.
	groupCCEs     = 4
	groups        = CommonCCEs / groupCCEs
	groupElements = groupCCEs * ElementsPerCCE
	groupBits     = groupCCEs * BitsPerCCE

	// cfiDoubt is how much less likely than the best, as a natural logarithm, a CFI is still tried.
	cfiDoubt = 5
	// leastAgreement is the share of the soft bits' weight that must be for a decoded word, less
	// that against it. TestNoiseRarelyAgreesWithACodeWord and TestWeakDCIIsDecoded hold it.
	leastAgreement = 0.8
)

// AnyPHICHFactor stands for a factor that is not known, so that each is tried.
const AnyPHICHFactor = -1

// An Occasion is a subframe to be searched.
type Occasion struct {
	Subframe    int // of the frame
	PHICHFactor int
}

func (o Occasion) factors() (first, last int) {
	if o.PHICHFactor == AnyPHICHFactor {
		return 0, MaxPHICHFactor
	}
	return o.PHICHFactor, o.PHICHFactor
}

// Found is a DCI and the place of its PDCCH.
type Found struct {
	DCI
	Region    Region
	Candidate Candidate
	word      word
}

// Payload returns the DCI as it was sent, with its reserved fields.
func (f Found) Payload() uint64 { return f.word.payload }

// A word is a DCI as it is sent, with its reserved fields.
type word struct {
	format  Format
	payload uint64
}

// A circular has room for the circular buffer of the largest DCI, which has 31 bits.
type circular [3 * (31 + crcBits)]float32

// A reading is the common search space as it would be in a region of one shape.
type reading struct {
	region      Region
	llr         [groups * groupBits]float32
	information [groups]float64 // in bits; 0 for a group that is empty, absent or taken by a DCI
}

// span returns the groups of a candidate.
func (c Candidate) span() (first, end int) {
	return c.FirstCCE / groupCCEs, (c.FirstCCE + c.Level) / groupCCEs
}

// soft returns a candidate's soft bits and their information, or nil if it cannot hold a further PDCCH.
func (r *reading) soft(c Candidate) (llr []float32, informationBits float64) {
	first, end := c.span()
	for _, bits := range r.information[first:end] {
		if bits == 0 {
			return nil, 0
		}
		informationBits += bits
	}
	return r.llr[first*groupBits : end*groupBits], informationBits
}

// A Decoder blindly decodes the common search space of one cell.
type Decoder struct {
	config  frame.Config
	pcfich  []frame.Element
	cfis    [frame.SubframesPerFrame][MaxCFI][PCFICHSymbols]complex64
	signs   [frame.SubframesPerFrame][groups * groupBits]float32 // of the scrambling
	spaces  [MaxCFI][MaxPHICHFactor + 1][2]*space                // by Region, each made when first needed
	crs     []uint16                                             // the subcarriers of the first symbol that have one
	formats [2]Format                                            // the last one found first

	// partial is set if the radio may hold only a part of the control region.
	partial bool

	readings []reading
	found    []Found
	viterbi  *conv.Decoder
	symbols  [groupElements]complex64
	buffer   circular
}

// NewDecoder returns a Decoder for a valid cell.
func NewDecoder(c frame.Config) *Decoder {
	d := &Decoder{
		config: c, pcfich: PCFICHElements(c), crs: firstCRS(c),
		formats: [...]Format{Format1A, Format1C}, viterbi: conv.NewDecoder(),
	}
	for subframe := range d.cfis {
		for i := range MaxCFI {
			d.cfis[subframe][i] = PCFICH(c.PCI, subframe, i+1)
		}
		for i := range d.signs[subframe] {
			d.signs[subframe][i] = 1
		}
		gold := seq.NewGold(ScramblingInit(c.PCI, subframe))
		gold.Descramble(d.signs[subframe][:])
	}
	return d
}

// Search returns the DCIs of a subframe whose channel is estimated. They are valid until the next call.
func (d *Decoder) Search(g *grid.Grid, o Occasion) []Found {
	d.found, d.readings = d.found[:0], d.readings[:0]
	var buffer [MaxCFI]int
	for _, cfi := range d.appendLikelyCFIs(buffer[:0], g, o.Subframe) {
		for factor, last := o.factors(); factor <= last; factor++ {
			r := d.read(g, o.Subframe, Region{cfi, factor, ShortRegion(d.config, o.Subframe)})
			if d.decodeAlone(r); len(d.found) > 0 {
				d.readings = d.readings[:copy(d.readings, d.readings[len(d.readings)-1:])] // the region's shape is now sure
				return d.found
			}
		}
	}
	return nil
}

// appendLikelyCFIs reads the PCFICH. The likeliest comes first.
func (d *Decoder) appendLikelyCFIs(cfis []int, g *grid.Grid, subframe int) []int {
	symbols := d.symbols[:PCFICHSymbols]
	g.Equalise(symbols, d.pcfich)
	var likelihoods [MaxCFI + 1]float32
	best := float32(math.Inf(-1))
	for cfi := 1; cfi <= MaxCFI; cfi++ {
		likelihoods[cfi] = real(vec.Dot(symbols, d.cfis[subframe][cfi-1][:])) / math.Sqrt2
		best = max(best, likelihoods[cfi])
	}
	for cfi := 1; cfi <= MaxCFI; cfi++ {
		// Above 10 PRBs, an extended PHICH fixes the CFI (TS 36.213 12).
		region := Region{CFI: cfi, Short: ShortRegion(d.config, subframe)}
		fixed := d.config.PHICH.Extended && region.Symbols(d.config) == region.PHICHSymbols(d.config)
		if likelihoods[cfi] >= best-cfiDoubt || fixed {
			cfis = append(cfis, cfi)
		}
	}
	slices.SortStableFunc(cfis, func(a, b int) int { return cmp.Compare(likelihoods[b], likelihoods[a]) })
	return cfis
}

// read adds a reading.
func (d *Decoder) read(g *grid.Grid, subframe int, region Region) *reading {
	d.readings = slices.Grow(d.readings, 1)[:len(d.readings)+1]
	r := &d.readings[len(d.readings)-1]
	r.region, r.information = region, [groups]float64{}
	for i, group := range d.space(region).groups {
		if !group.empty(g, g.Signal) {
			r.information[i] = g.Equalise(d.symbols[:], group.elements)
			vec.MulReal(r.llr[i*groupBits:][:groupBits], vec.Floats(d.symbols[:]), d.signs[subframe][i*groupBits:])
		}
	}
	return r
}

// decodeAlone tries level 4 first. A PDCCH of level 8 begins with the same bits, so a strong one is found there.
func (d *Decoder) decodeAlone(r *reading) {
	for _, candidate := range CommonCandidates {
		llr, information := r.soft(candidate)
		if llr == nil || d.partial && d.tooFewHeard(llr) {
			continue
		}
		if found, ok := d.decode(llr, information); ok {
			first, end := candidate.span()
			clear(r.information[first:end])
			found.Region, found.Candidate = r.region, candidate
			d.found = append(d.found, found)
		}
	}
}

// decode tries each format.
func (d *Decoder) decode(llr []float32, informationBits float64) (Found, bool) {
	for i, format := range d.formats {
		if combine.Hopeless(informationBits, format.Bits(d.config)+crcBits) {
			continue
		}
		if found, ok := d.decodeBuffer(d.fold(llr, format), format); ok {
			d.formats[0], d.formats[i] = format, d.formats[0]
			return found, true
		}
	}
	return Found{}, false
}

// fold returns a candidate's soft bits in the circular buffer of a format. It is valid until the next call.
func (d *Decoder) fold(llr []float32, format Format) []float32 {
	bits := format.Bits(d.config)
	buffer := d.buffer[:conv.SoftLen(bits)]
	clear(buffer)
	conv.Accumulate(buffer, llr, bits, 0)
	return buffer
}

// decodeBuffer asks for more than the CRC, whose 16 bits are too few for so many tries:
// the DCI must be a valid grant, and its code word agree with the soft bits.
func (d *Decoder) decodeBuffer(buffer []float32, format Format) (Found, bool) {
	payload, mask, _ := d.viterbi.Decode(buffer, format.Bits(d.config))
	rnti, w := frame.RNTI(mask), word{format, payload}
	if rnti != frame.SIRNTI && rnti != frame.PRNTI {
		return Found{}, false
	}
	dci, ok := Unpack(d.config, format, rnti, payload)
	return Found{DCI: dci, word: w}, ok && agreement(buffer, w.signs(d.config, mask)) >= leastAgreement
}

// signs returns a word's circular buffer, with 1 for each bit that is 0, and -1 for the others.
func (w word) signs(c frame.Config, mask uint16) (signs circular) {
	var coded [len(signs)]byte
	conv.Encode(coded[:], w.payload, w.format.Bits(c), mask)
	for i, bit := range coded {
		signs[i] = 1 - 2*float32(bit)
	}
	return signs
}

// agreement is 1 if each soft bit has the right sign.
func agreement(buffer []float32, signs circular) float64 {
	var weight float64
	for _, v := range buffer {
		weight += math.Abs(float64(v))
	}
	return float64(vec.DotReal(buffer, signs[:])) / weight
}
