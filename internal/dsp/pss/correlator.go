package pss

import (
	"math"

	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// oversampling is the most lags that a correlation peak is wide. A peak between two lags
	// is then about 1.4 dB down.
	oversampling = 1.6
	// maxSlide is the lags that drift may move a peak between the bursts of a sum.
	// 32 ppm moves it by 12 over four of NR's bursts at 30 kHz.
	maxSlide = 16
)

// A Correlator works by overlap-save. One wide FFT of a block serves every
// frequency: each takes the bins around it, which also decimates.
type Correlator struct {
	// BlockSamples is the length of a block, and StepSamples the distance from one
	// to the next. Peaks within MarginSamples of a block's start are the last block's.
	BlockSamples, StepSamples, MarginSamples int64

	signal        Signal
	rateHz        float64
	size, lags    int
	wide, narrow  *fft.Plan
	templates     [Sectors][]complex64
	symbolLags    int // the length of a template
	pssBins       int // its width
	samplesPerLag float64

	from        int64
	bursts      int
	spectra     [][]complex64 // one for each burst, with lags/2 zeros at each end
	correlation []complex64
	summed      []float32
}

// NewCorrelator returns a Correlator whose blocks give so many lags: the size of its inverse FFT.
func NewCorrelator(rateHz float64, s Signal, lags int) *Correlator {
	width := float64(len(s.Tones[0]))
	size := fft.NextSize(int(rateHz * float64(lags) / (oversampling * width * s.SCS.Hz())))
	c := &Correlator{
		signal: s, rateHz: rateHz, size: size, lags: lags, wide: fft.New(size), narrow: fft.New(lags),
		correlation: make([]complex64, lags), samplesPerLag: float64(size) / float64(lags),
	}
	c.symbolLags = int(s.SCS.SymbolSeconds() / (c.samplesPerLag / rateHz))
	c.pssBins = int(width * s.SCS.Hz() * float64(size) / rateHz)
	c.BlockSamples, c.MarginSamples = int64(size), int64(maxSlide*c.samplesPerLag)
	c.summed = make([]float32, lags-c.symbolLags-2*maxSlide)
	c.StepSamples = int64(float64(len(c.summed)) * c.samplesPerLag)
	for sector := range c.templates {
		c.templates[sector] = c.template(s.Tones[sector])
	}
	return c
}

// template returns the conjugate of a PSS's spectrum, with unit energy.
func (c *Correlator) template(sent []complex64) []complex64 {
	scs, lagSeconds := c.signal.SCS, c.samplesPerLag/c.rateHz
	template, tones := make([]complex64, c.lags), make([]complex64, len(sent))
	for i := range c.symbolLags {
		turns := (float64(i)*lagSeconds - scs.PrefixSeconds()) * scs.Hz()
		// Half a turn for each lag puts the centre in the middle bin.
		vec.Mix(tones, sent, 0, ofdm.Phasor(1, turns*float64(c.signal.FirstTone)+float64(i)/2), turns)
		template[i] = vec.Sum(tones)
	}
	c.narrow.Forward(template, template)
	vec.Conj(template, template)
	vec.Mix(template, template, 0, complex(float32(1/math.Sqrt(float64(vec.Energy(template)))), 0), 0)
	return template
}

// BinHz returns the step to which frequencies are rounded.
func (c *Correlator) BinHz() float64 { return c.rateHz / float64(c.size) }

// Load takes in the block that starts at a sample, and the same block of the bursts that follow.
func (c *Correlator) Load(in ofdm.Samples, from int64, bursts int) {
	for len(c.spectra) < bursts {
		c.spectra = append(c.spectra, make([]complex64, c.size+c.lags))
	}
	c.from, c.bursts = from, bursts
	period := c.signal.PeriodSeconds * c.rateHz
	for i, padded := range c.spectra[:bursts] {
		spectrum := padded[c.lags/2:][:c.size]
		in.Mix(spectrum, from+int64(float64(i)*period), 1, 0.5)
		c.wide.Forward(spectrum, spectrum)
	}
}

// Energy returns that of the first loaded burst, in a width around a frequency.
func (c *Correlator) Energy(offsetHz, widthHz float64) float32 {
	bin := func(hz float64) int { return c.lags/2 + min(max(int(hz/c.BinHz())+c.size/2, 0), c.size) }
	return vec.Energy(c.spectra[0][bin(offsetHz-widthHz/2):bin(offsetHz+widthHz/2)])
}

// Peak returns the loaded block's highest peak for a sector, a frequency and a
// drift, if that passes a threshold.
func (c *Correlator) Peak(sector int, offsetHz, drift, threshold float64) (Peak, bool) {
	bin := int(math.Round(offsetHz*float64(c.size)/c.rateHz)) + c.size/2
	if bin < 0 || bin > c.size {
		return Peak{}, false
	}
	var lag int
	var height float64
	if c.bursts == 1 {
		lag, height = c.single(bin, sector, threshold)
	} else {
		c.sum(bin, sector, drift*(c.signal.PeriodSeconds*c.rateHz)/c.samplesPerLag)
		lag, height = c.highestSum(threshold)
	}
	return Peak{
		Sector: sector, OffsetHz: float64(bin-c.size/2) * c.rateHz / float64(c.size), Drift: drift, Start: c.startAt(lag), Height: height,
	}, height > threshold
}

// NextPeak returns the highest peak at another time than those already given for the
// latest call of Peak, of which last is the latest. Several bursts must be loaded.
func (c *Correlator) NextPeak(last Peak, threshold float64) (Peak, bool) {
	at := int(math.Round((last.Start - c.startAt(maxSlide)) / c.samplesPerLag))
	clear(c.summed[max(at-1, 0):min(at+2, len(c.summed))])
	lag, height := c.highestSum(threshold)
	last.Start, last.Height = c.startAt(lag), height
	return last, height > threshold
}

func (c *Correlator) startAt(lag int) float64 {
	return float64(c.from) + float64(lag)*c.samplesPerLag + c.signal.SCS.PrefixSeconds()*c.rateHz
}

// correlate fills c.correlation from one burst's spectrum, and returns the power that noise has in it.
func (c *Correlator) correlate(burst, bin, sector int) float32 {
	band := c.spectra[burst][bin:][:c.lags]
	c.narrow.Correlate(c.correlation, band, c.templates[sector])
	return max(vec.Energy(band[(c.lags-c.pssBins)/2:][:c.pssBins])/float32(c.pssBins), 1e-30)
}

func (c *Correlator) single(bin, sector int, threshold float64) (lag int, height float64) {
	noise := c.correlate(0, bin, sector)
	valid := c.correlation[:c.lags-c.symbolLags]
	lag, power := vec.MaxPower(valid)
	if height = float64(power / noise); height < threshold {
		return lag, height
	}
	low, high := c.around(lag, len(valid))
	return lag, height / localRise(float64((vec.Energy(valid[low:high])-2*power)/noise)/float64(high-low))
}

func (c *Correlator) sum(bin, sector int, slide float64) {
	clear(c.summed)
	for i := range c.bursts {
		noise := c.correlate(i, bin, sector)
		shift := min(max(int(math.Round(float64(i)*slide)), -maxSlide), maxSlide)
		vec.AddPower(c.summed, c.correlation[maxSlide+shift:], 1/noise)
	}
}

func (c *Correlator) highestSum(threshold float64) (lag int, height float64) {
	lag, top := vec.Max(c.summed)
	if height = float64(top); height < threshold {
		return lag + maxSlide, height
	}
	low, high := c.around(lag, len(c.summed))
	local := -2 * top
	for _, power := range c.summed[low:high] {
		local += power
	}
	return lag + maxSlide, height / localRise(float64(local)/float64(c.bursts*(high-low)))
}

// around returns the lags within half a symbol of one.
func (c *Correlator) around(lag, end int) (low, high int) {
	return max(lag-c.symbolLags/2, 0), min(lag+c.symbolLags/2, end)
}

// localRise discounts a peak that stands in a burst of some other signal, where
// the correlation is high all round. A small rise is chance: the mean of a symbol's
// independent lags scatters by 0.09 in NR and 0.13 in LTE, and 1.4 is at least three times that.
func localRise(rise float64) float64 {
	if rise < 1.4 {
		return 1
	}
	return rise
}
