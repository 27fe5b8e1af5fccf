package pdsch

import (
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/seq"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	binsPerRB = phy.SubcarriersPerRB / channel.BinWidth
	// A precoder holds for two RBs of a broadcast (TS 38.214 5.1.2.3).
	precodedRBs    = 2
	maxDMRSSymbols = 4
	allSubcarriers = 1<<phy.SubcarriersPerRB - 1
	// The channel counts as moving if its change between DM-RS symbols is above -13 dB of the
	// signal, below which QPSK does not care, and is most of what would pass for noise.
	movingSignalRatio, movingNoiseRatio = 20, 2
)

// Place says where in time a PDSCH is. Its Grid counts from CORESET#0's lowest RB.
type Place struct {
	Grid phy.Grid
	Slot int // of the frame
	// PhaseBreak is a symbol at which the phase may jump, or 0. It does so at a long cyclic
	// prefix if the carrier's frequency is not known exactly (TS 38.211 5.4).
	PhaseBreak int
}

// An equaliser turns an allocation's resource elements into soft bits. Its
// slices cover the RBs from the allocation's lowest to its highest.
type equaliser struct {
	pci       phy.PCI
	estimator channel.Estimator
	firstRB   int
	symbols   []int // that have DM-RS
	bins      [maxDMRSSymbols][]channel.Bin
	weights   [maxDMRSSymbols][]complex64 // by subcarrier
	joint     []channel.Bin
	h         []complex64
	dmrs      []complex64
	row, soft []complex64
}

// equalise returns the descrambled soft bits, and the information in them.
func (e *equaliser) equalise(at Place, a *Allocation) (llr []float32, information float64) {
	e.firstRB = slices.Min(a.PRBs())
	rbs := slices.Max(a.PRBs()) + 1 - e.firstRB
	e.readDMRS(at, a, rbs)
	groups := channel.Groups{Bins: precodedRBs * binsPerRB, Offset: (e.firstRB + a.DMRSOffset) % precodedRBs * binsPerRB}
	quality := e.estimate(0, e.joint, groups)
	// The DM-RS symbols are averaged unless the channel plainly moves between them.
	moving := len(e.symbols) > 1 && quality.Change > quality.Signal/movingSignalRatio && quality.Change > quality.Noise/movingNoiseRatio
	if moving {
		quality = channel.Quality{}
		for i := range e.symbols {
			q := e.estimate(i, e.bins[i], groups)
			quality.Signal, quality.Noise = quality.Signal+q.Signal, quality.Noise+q.Noise
		}
	}

	e.row, e.soft = vec.Resized(e.row, rbs*phy.SubcarriersPerRB), e.soft[:0]
	for symbol := a.FirstSymbol; symbol < a.FirstSymbol+a.Symbols; symbol++ {
		if a.DMRSSymbols.Has(symbol) && !a.dataBesideDMRS() {
			continue
		}
		weights := e.weights[0]
		if moving {
			weights = e.interpolate(symbol, at.PhaseBreak)
		}
		vec.MulConj(e.row, at.Grid.Row(symbol)[e.firstRB*phy.SubcarriersPerRB:], weights)
		e.gather(a, symbol)
	}
	llr = vec.Floats(e.soft)
	gold := seq.NewGold(ScramblingInit(e.pci))
	gold.Descramble(llr)
	return llr, quality.Bits(len(e.soft), a.DMRSAmplitude()*a.DMRSAmplitude())
}

func (e *equaliser) readDMRS(at Place, a *Allocation, rbs int) {
	e.symbols, e.joint, e.dmrs = e.symbols[:0], vec.Resized(e.joint, rbs*binsPerRB), vec.Resized(e.dmrs, rbs*dmrsPerRB)
	clear(e.joint)
	for symbol := range phy.SymbolsPerSlot {
		if !a.DMRSSymbols.Has(symbol) || len(e.symbols) == maxDMRSSymbols {
			continue
		}
		bins := vec.Resized(e.bins[len(e.symbols)], len(e.joint))
		clear(bins)
		e.bins[len(e.symbols)], e.symbols = bins, append(e.symbols, symbol)
		gold := seq.NewGold(DMRSInit(e.pci, at.Slot, symbol))
		gold.Skip(2 * a.DMRSIndex(e.firstRB))
		gold.QPSK(e.dmrs)
		row := at.Grid.Row(symbol)[e.firstRB*phy.SubcarriersPerRB:]
		for i, prb := range a.PRBs() {
			if !a.HasDMRS(symbol, i) {
				continue
			}
			for bin := (prb - e.firstRB) * binsPerRB; bin < (prb-e.firstRB+1)*binsPerRB; bin++ {
				bins[bin].Add(row[channel.BinWidth*bin], e.dmrs[2*bin])
				bins[bin].Add(row[channel.BinWidth*bin+2], e.dmrs[2*bin+1])
				e.joint[bin].Merge(bins[bin])
			}
		}
	}
}

// estimate fills the ith weights.
func (e *equaliser) estimate(i int, bins []channel.Bin, groups channel.Groups) channel.Quality {
	e.h, e.weights[i] = vec.Resized(e.h, len(bins)), vec.Resized(e.weights[i], len(bins)*channel.BinWidth)
	quality := e.estimator.Estimate(e.h, bins, groups)
	e.estimator.Weigh(e.h, quality.Noise, precodedRBs*binsPerRB)
	for bin, h := range e.h {
		*(*[channel.BinWidth]complex64)(e.weights[i][channel.BinWidth*bin:]) = [...]complex64{h, h, h, h}
	}
	return quality
}

// interpolate returns a symbol's weights from the DM-RS symbols around it, but not across a break.
func (e *equaliser) interpolate(symbol, phaseBreak int) []complex64 {
	after, _ := slices.BinarySearch(e.symbols, symbol)
	before := after - 1
	switch {
	case after == len(e.symbols):
		return e.weights[before]
	case before < 0 || e.symbols[before] < phaseBreak && symbol >= phaseBreak:
		return e.weights[after]
	case symbol < phaseBreak && e.symbols[after] >= phaseBreak:
		return e.weights[before]
	}
	share := float32(symbol-e.symbols[before]) / float32(e.symbols[after]-e.symbols[before])
	clear(e.row)
	vec.AddScaled(e.row, e.weights[before], complex(1-share, 0))
	vec.AddScaled(e.row, e.weights[after], complex(share, 0))
	return e.row
}

// gather appends the data elements of e.row to e.soft.
func (e *equaliser) gather(a *Allocation, symbol int) {
	for i, prb := range a.PRBs() {
		rb := e.row[(prb-e.firstRB)*phy.SubcarriersPerRB:][:phy.SubcarriersPerRB]
		subcarriers := a.DataSubcarriers(symbol, i)
		if subcarriers == allSubcarriers {
			e.soft = append(e.soft, rb...)
			continue
		}
		for k, x := range rb {
			if subcarriers>>k&1 == 1 {
				e.soft = append(e.soft, x)
			}
		}
	}
}
