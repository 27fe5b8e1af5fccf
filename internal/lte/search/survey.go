package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/dsp/pss"
	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/syncsig"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// A window is a little longer than a symbol. At the same length a PSS's two
	// tones would cancel for some frequencies; at 1.4 one meets the cyclic prefix's.
	shortestWindow, longestWindow = 1.15, 1.34
	// windowsPerHalf puts the windows half a symbol apart.
	windowsPerHalf = 150
	// windowsPerRead share their samples, which they overlap in.
	windowsPerRead = 10
	// distances are taken between the bins of a product. The second gains over 1 dB; more gain less than they cost.
	distances = 2
	// sightingHeight lets noise pass about once in a survey of 10 MHz. TestNoiseGivesFewSightings holds it.
	sightingHeight = 13.2
	// faintTone is the height that a PSS's strongest tone must have for the others to be looked at.
	faintTone = 2.2
)

// surveyRoots are the three sectors' roots, and that of sector 0 with I and Q swapped.
// Swapping turns root u into 63-u, and so the other two into each other.
var surveyRoots = [...]int{25, 29, 34, 38}

// A survey looks for the PSS at all frequencies at once. In a Zadoff-Chu sequence,
// each subcarrier times the conjugate of one at a fixed distance turns at a steady rate,
// which only the root decides. Neither the carrier's frequency and phase nor the channel
// change that, so one FFT serves the whole stream, and half frames add up in phase.
// Since the symbol is finite, the products hold two tones, a turn for each subcarrier apart.
type survey struct {
	rateHz float64
	work   *pss.Work
	plan   *fft.Plan
	width  int // of a PSS, in bins
	// tones holds each root's, strongest first.
	tones [len(surveyRoots)][]tone

	samples, spectrum, products []complex64
	sums                        [windowsPerRead]sums
	seen                        []sighting
}

// sums holds one window's products at each distance, added up over the half frames.
type sums [distances][]complex64

// A tone is one in a root's products. The squares of their weights add up to 1.
type tone struct {
	sum    int // which of the sums has it
	wave   []complex64
	weight float64
}

// A sighting is a PSS to within about half a symbol and a dozen subcarriers.
type sighting struct {
	root     int
	offsetHz float64
	middle   int64 // the sample in the middle of the symbol
	height   float64
}

// as returns what a sighting is if I and Q are swapped, or if they are not.
func (s sighting) as(mirrored bool) (sector int, offsetHz float64, ok bool) {
	if mirrored {
		s.root, s.offsetHz = syncsig.ZadoffChuLen-s.root, -s.offsetHz
	}
	sector = slices.Index(surveyRoots[:syncsig.Sectors], s.root)
	return sector, s.offsetHz, sector >= 0
}

func windowSize(rateHz float64) int {
	symbol := rateHz / frame.SpacingHz
	size := int(math.Ceil(shortestWindow * symbol))
	if fast := fft.NextSize(size); float64(fast) <= longestWindow*symbol {
		return fast
	}
	for !fft.Supported(size) {
		size++
	}
	return size
}

func newSurvey(rateHz float64, w *pss.Work) *survey {
	size := windowSize(rateHz)
	binsPerSubcarrier := float64(size) * frame.SpacingHz / rateHz
	s := &survey{
		rateHz: rateHz, work: w, plan: fft.New(size), width: int(math.Round(syncsig.Len*binsPerSubcarrier/8)) * 8,
		spectrum: make([]complex64, size), products: make([]complex64, size-distances),
	}
	for i := range s.sums {
		for j := range distances {
			s.sums[i][j] = make([]complex64, len(s.products))
		}
	}
	for i, root := range surveyRoots {
		s.tones[i] = tonesOf(root, s.width, binsPerSubcarrier)
	}
	return s
}

func tonesOf(root, width int, binsPerSubcarrier float64) (tones []tone) {
	const weakest = 0.3
	var energy float64
	for sum := range distances {
		share := float64((sum+1)*root%syncsig.ZadoffChuLen) / syncsig.ZadoffChuLen
		for _, turns := range [...]float64{-share, 1 - share} { // for each subcarrier
			// Such a tone comes from the symbol's overlap with itself, delayed by that share of it.
			if overlap := 1 - math.Abs(turns); overlap > weakest {
				wave := slices.Repeat([]complex64{1}, width)
				vec.Mix(wave, wave, 0, 1, turns/binsPerSubcarrier)
				tones, energy = append(tones, tone{sum, wave, overlap}), energy+overlap*overlap
			}
		}
	}
	for i := range tones {
		tones[i].weight /= math.Sqrt(energy)
	}
	slices.SortFunc(tones, func(a, b tone) int { return cmp.Compare(b.weight, a.weight) })
	return tones
}

// sightings returns what a pass's half frames seem to hold, highest first.
func (s *survey) sightings(r *ring.Ring, p pass) []sighting {
	size, half := len(s.spectrum), syncsig.PeriodSeconds*s.rateHz
	s.seen = s.seen[:0]
	step := int(half / windowsPerHalf)
	s.samples = vec.Resized(s.samples, (windowsPerRead-1)*step+size)
	for window := 0; window < windowsPerHalf; window += windowsPerRead {
		from := p.from + int64(float64(window)*half/windowsPerHalf)
		for i := range p.halves {
			ring.View{Ring: r}.Mix(s.samples, from+int64(float64(i)*half), 1, 0.5)
			for j := range s.sums {
				s.add(&s.sums[j], s.samples[j*step:], i == 0)
			}
		}
		for j := range s.sums {
			s.scan(&s.sums[j], from+int64(j*step+size/2))
		}
	}
	// The products add a third to each transform, and a scan costs about three.
	s.work.AddFFTs(windowsPerHalf*(4*p.halves+9)/3, size)
	return pss.Strongest(s.seen, maxPeaks, func(a sighting) float64 { return a.height }, func(a, b sighting) bool {
		apart := math.Remainder(float64(a.middle-b.middle), half)
		return a.root == b.root && math.Abs(a.offsetHz-b.offsetHz) < carrierGapHz && math.Abs(apart) < float64(size)
	})
}

// add takes in the products of a window of samples. The first ones replace what was there.
func (s *survey) add(window *sums, samples []complex64, first bool) {
	s.plan.Forward(s.spectrum, samples)
	for between, sum := range window {
		if first {
			vec.MulConj(sum, s.spectrum[between+1:], s.spectrum)
			continue
		}
		vec.MulConj(s.products, s.spectrum[between+1:], s.spectrum)
		vec.AddScaled(sum, s.products, 1)
	}
}

// scan looks along one window's summed products for each root's tones.
func (s *survey) scan(window *sums, middle int64) {
	for first := 0; first+s.width <= len(s.products); first += s.width / 3 {
		var energy [distances]float32
		for i, tones := range s.tones {
			var amplitude float64
			for j, t := range tones {
				if energy[t.sum] == 0 {
					energy[t.sum] = max(vec.Energy(window[t.sum][first:][:s.width]), 1e-30)
				}
				height := channel.Power(vec.Dot(t.wave, window[t.sum][first:])) / energy[t.sum]
				if j == 0 && !(height > faintTone) {
					break
				}
				amplitude += t.weight * math.Sqrt(float64(height))
			}
			if amplitude*amplitude > sightingHeight {
				offsetHz := (float64(first+s.width/2+1)/float64(len(s.spectrum)) - 0.5) * s.rateHz
				s.seen = append(s.seen, sighting{surveyRoots[i], offsetHz, middle, amplitude * amplitude})
			}
		}
	}
}
