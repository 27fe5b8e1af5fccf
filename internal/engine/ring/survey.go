package ring

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// A survey takes the spectra of a few glances, spread over the latest surveySeconds.
	glances, binHz, surveySeconds = 12, 7.5e3, 0.04
	// Surveys come twice as far apart each time, up to quietSeconds, or busySeconds
	// while there is a tone to follow. Each costs about 60 µs at 11.52 Msps.
	quietSeconds, busySeconds = 0.32, 0.08

	// A bin is judged against the median of the floorHz around it, which is over twice the widest carrier.
	floorHz, widestHz = 1.2e6, 450e3
	// A tone is taken off from toneRatio. Erasing a carrier costs subcarriers, and a cell's own
	// busy resource blocks stand up to 16 dB over its pilots, so that takes carrierRatio.
	toneRatio, carrierRatio = 16, 100
	// edgeRatio is where an interferer ends: noise reaches it in one bin of 10⁷.
	edgeRatio = 3.5
	// An interferer is steady if no more than one glance has under this share of its mean power.
	steadyShare = 1.0 / 6
	// Further under the highest bin than dynamicRange there is only rounding, as in the silence of a file with no noise.
	dynamicRange = 1e7
	// These bound the work of a survey, and of each read.
	peaksPerPart, maxInterferers = 3, 12

	// Clicks are blanked for this long after one was seen. A survey sees one in seven of those from the mains.
	blankingSeconds = 20
)

// A Surveyor looks for interference in a Ring, and has the Ring take it off. Its zero value is ready for a new tuning.
type Surveyor struct {
	// Clicks counts those that were seen.
	Clicks int

	nextSeconds, clickSeconds float64
	plan                      *fft.Plan
	window, work, phasor      []complex64
	starts                    [glances]int64
	spectra                   [glances][]float32
	mean, unjudged, sorted    []float32
	found                     []Interferer
}

// Survey looks at the latest samples if that is due, and reports whether it was.
func (s *Surveyor) Survey(r *Ring) bool {
	now := r.Seconds()
	if now < s.nextSeconds {
		return false
	}
	if s.plan == nil {
		s.prepare(r.RateHz)
	}
	clicks := s.glance(r)
	s.findInterferers(r)
	if r.cleaner.set(s.found); len(s.found) > 0 {
		clicks = max(clicks, s.hiddenClicks(r))
	}
	if clicks > 0 {
		s.Clicks, s.clickSeconds = s.Clicks+clicks, now
	}
	r.cleaner.blanking = s.Clicks > 0 && now-s.clickSeconds < blankingSeconds
	if s.nextSeconds = now + min(3*now, quietSeconds); len(r.cleaner.phasors) > 0 {
		s.nextSeconds = min(s.nextSeconds, now+busySeconds)
	}
	return true
}

func (s *Surveyor) prepare(rateHz float64) {
	n := fft.NextSize(int(rateHz / binHz))
	s.plan, s.work, s.mean = fft.New(n), make([]complex64, n), make([]float32, n)
	// A Hann window, with half a turn for each sample, which puts the centre in the middle bin.
	s.window = fillPhasor(make([]complex64, n), 1/float64(n))
	for i, turn := range s.window {
		s.window[i] = complex((1-real(turn))*float32(1-i%2*2), 0)
	}
	for i := range s.spectra {
		s.spectra[i] = make([]float32, n)
	}
}

// glance fills the spectra, and returns the clicks that it left out of them.
func (s *Surveyor) glance(r *Ring) (clicks int) {
	const goldenRatio = 0.6180339887 // steps of it fall in with no period of a cell
	room := float64(max(min(int64(surveySeconds*r.RateHz), r.End()-r.Start())-int64(3*len(s.work)), 0))
	clear(s.mean)
	for i, spectrum := range s.spectra {
		_, place := math.Modf(float64(i)*goldenRatio + r.Seconds())
		s.starts[i] = r.End() - int64(3*len(s.work)) - int64(place*room)
		r.readWithoutDC(s.work, s.starts[i])
		clicks += r.cleaner.blanker.find(s.work)
		r.cleaner.blanker.blank(s.work)
		vec.Mul(s.work, s.work, s.window)
		s.plan.Forward(s.work, s.work)
		clear(spectrum)
		vec.AddPower(spectrum, s.work, 1)
		vec.AddScaledReal(s.mean, spectrum, 1.0/glances)
	}
	return clicks
}

// hiddenClicks counts the clicks in the glances once the interferers are off them.
func (s *Surveyor) hiddenClicks(r *Ring) (clicks int) {
	r.cleaner.blanking = false
	for _, start := range s.starts {
		r.readClean(s.work, start)
		clicks += r.cleaner.blanker.find(s.work)
	}
	return clicks
}

// findInterferers goes through the peaks of the mean spectrum that stand high over their surroundings.
func (s *Surveyor) findInterferers(r *Ring) {
	s.found, s.unjudged = s.found[:0], append(s.unjudged[:0], s.mean...)
	reach := int(floorHz / 2 / r.RateHz * float64(len(s.mean)))
	_, highest := vec.Max(s.mean)
	for from := 0; from < len(s.mean); from += reach / 2 {
		part := s.unjudged[from:min(from+reach/2, len(s.mean))]
		for range peaksPerPart {
			peak, height := vec.Max(part)
			floor := s.floorAround(from+peak, reach, height/toneRatio)
			if !(height > toneRatio*floor && height > highest/dynamicRange) {
				break
			}
			s.judge(r, s.summit(from+peak), floor)
		}
	}
	if len(s.found) > maxInterferers {
		slices.SortStableFunc(s.found, func(a, b Interferer) int { return cmp.Compare(b.OverDB, a.OverDB) })
		s.found = s.found[:maxInterferers]
	}
}

// summit climbs from a bin to the peak on whose slope it lies.
func (s *Surveyor) summit(bin int) int {
	for bin+1 < len(s.mean) && s.unjudged[bin+1] > s.mean[bin] {
		bin++
	}
	return bin
}

// judge takes a peak as a tone or as a carrier, if it is either, and marks its bins as judged.
func (s *Surveyor) judge(r *Ring, peak int, floor float32) {
	const skirtRatio = 1e4 // the filter takes a carrier's edges down by no more
	n, height := len(s.mean), s.mean[peak]
	hzPerBin := r.RateHz / float64(n)
	found := Interferer{OverDB: Decibels(float64(height / max(floor, 1e-30)))}
	low, high := max(peak-1, 0), min(peak+2, n)
	pure := s.steady(low, high)
	if pure {
		fraction := channel.Vertex(float64(s.mean[low]), float64(height), float64(s.mean[high-1]))
		found.OffsetHz, pure = s.refine(r, (float64(peak-n/2)+fraction)*hzPerBin)
	}
	if pure {
		if math.Abs(found.OffsetHz) > binHz/4 { // DC is the Meter's
			s.found = append(s.found, found)
		}
	} else if low, high = s.extent(peak, max(edgeRatio*floor, height/skirtRatio)); float64(high-low)*hzPerBin > widestHz {
		low, high = peak, peak+1 // a wide signal, on which a tone may yet stand
	} else if height > carrierRatio*floor && s.steady(low, high) {
		found.OffsetHz, found.WidthHz = (float64(low+high-1)/2-float64(n/2))*hzPerBin, float64(high-low)*hzPerBin
		s.found = append(s.found, keepIfNear(found, r.cleaner.interferers))
	}
	for low > 0 && s.mean[low-1] < s.mean[low] {
		low--
	}
	for high < n && s.mean[high] < s.mean[high-1] {
		high++
	}
	clear(s.unjudged[low:high])
}

// keepIfNear returns a carrier with the edges that it had, if they have hardly moved, so that its filter is kept.
func keepIfNear(carrier Interferer, known []Interferer) Interferer {
	for _, k := range known {
		if k.WidthHz > 0 && math.Abs(k.OffsetHz-carrier.OffsetHz)+math.Abs(k.WidthHz-carrier.WidthHz)/2 < notchSlopeHz {
			carrier.OffsetHz, carrier.WidthHz = k.OffsetHz, k.WidthHz
		}
	}
	return carrier
}

// floorAround returns the median within reach of a bin, or just ceiling if it is no less.
func (s *Surveyor) floorAround(bin, reach int, ceiling float32) float32 {
	const stride = 3 // the window makes neighbouring bins alike
	s.sorted = s.sorted[:0]
	below := 0
	for i := max(bin-reach, 0); i < min(bin+reach, len(s.mean)); i += stride {
		if s.sorted = append(s.sorted, s.mean[i]); s.mean[i] < ceiling {
			below++
		}
	}
	if 2*below <= len(s.sorted) {
		return ceiling * (1 + 1e-6)
	}
	slices.Sort(s.sorted)
	return s.sorted[len(s.sorted)/2]
}

// extent returns the bins around a peak that stand over an edge, from low up to high.
func (s *Surveyor) extent(peak int, edge float32) (low, high int) {
	low, high = peak, peak+1
	for low > 0 && s.mean[low-1] > edge {
		low--
	}
	for high < len(s.mean) && s.mean[high] > edge {
		high++
	}
	return low, high
}

func (s *Surveyor) steady(low, high int) bool {
	sum := func(spectrum []float32) (total float32) {
		for _, power := range spectrum[low:high] {
			total += power
		}
		return total
	}
	absent, least := 0, steadyShare*sum(s.mean)
	for _, spectrum := range s.spectra {
		if sum(spectrum) < least {
			absent++
		}
	}
	return absent <= 1
}

// refine measures a peak's frequency by its turn over two lengths of a glance, and
// reports whether it is a tone: only that turns alike in every glance.
func (s *Surveyor) refine(r *Ring, offsetHz float64) (hz float64, pure bool) {
	const coherent = 0.9 // a carrier of 12 kHz stays under it; a tone at toneRatio is over
	n := len(s.work)
	cycles := offsetHz / r.RateHz
	s.phasor = fillPhasor(vec.Resized(s.phasor, n), cycles+0.5)
	vec.Mul(s.phasor, s.phasor, s.window)
	var turned complex128
	var power float64
	for _, start := range s.starts {
		var amplitudes [2]complex64
		for i := range amplitudes {
			r.readWithoutDC(s.work, start+int64(2*i*n))
			if r.cleaner.blanking || s.Clicks > 0 {
				r.cleaner.blanker.find(s.work)
				r.cleaner.blanker.blank(s.work)
			}
			amplitudes[i] = vec.Dot(s.work, s.phasor)
			power += float64(channel.Power(amplitudes[i])) / 2
		}
		turned += complex128(channel.MulConj(amplitudes[1], amplitudes[0]))
	}
	lag := float64(2 * n)
	return offsetHz + math.Remainder(cmplx.Phase(turned)/(2*math.Pi)-cycles*lag, 1)/lag*r.RateHz, cmplx.Abs(turned) > coherent*power
}
