package search

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	// lags is the size of the inverse FFT that gives one block's correlation. It
	// holds five symbols, so the overlap wastes a fifth.
	lags = 1024
	// oversampling is the most lags that a correlation peak is wide. A peak between two lags
	// is then about 1.4 dB down.
	oversampling = 1.6
)

// A correlator works by overlap-save. One wide FFT of a block serves every
// hypothesis: each takes the bins around its frequency, which also decimates.
type correlator struct {
	scs            phy.SCS
	rateHz         float64
	size           int
	wide, narrow   *fft.Plan
	templates      [ssb.Sectors][]complex64
	symbolLags     int           // the length of a template
	pssBins        int           // its width
	spectra        [][]complex64 // one for each burst, with lags/2 zeros at each end
	correlation    []complex64
	summed         []float32
	samplesPerLag  float64
	samplesPerStep int64
}

// maxSlide is the lags that drift may move a peak between the bursts of a pass.
// MaxDrift moves it by 12 over four bursts at 30 kHz.
const maxSlide = 16

func newCorrelator(rateHz float64, scs phy.SCS) *correlator {
	size := fft.NextSize(int(rateHz * lags / (oversampling * ssb.SyncLen * scs.Hz())))
	c := &correlator{
		scs: scs, rateHz: rateHz, size: size, wide: fft.New(size), narrow: fft.New(lags),
		correlation: make([]complex64, lags), summed: make([]float32, lags), samplesPerLag: float64(size) / lags,
	}
	lagSeconds := c.samplesPerLag / rateHz
	c.symbolLags = int(scs.SymbolSeconds() / lagSeconds)
	c.pssBins = int(ssb.SyncLen * scs.Hz() * float64(size) / rateHz)
	c.samplesPerStep = int64(float64(lags-c.symbolLags-2*maxSlide) * c.samplesPerLag)
	var tones ssb.Sync
	for sector := range c.templates {
		template := make([]complex64, lags)
		for i := range c.symbolLags {
			turns := (float64(i)*lagSeconds - scs.PrefixSeconds()) * scs.Hz()
			// Half a turn for each lag puts the centre in the middle bin.
			vec.Mix(tones[:], ssb.PSS(sector)[:], 0, ofdm.Phasor(1, turns*(ssb.SyncFirst-ssb.Centre)+float64(i)/2), turns)
			template[i] = vec.Sum(tones[:])
		}
		c.narrow.Forward(template, template)
		vec.Conj(template, template)
		vec.Mix(template, template, 0, complex(float32(1/math.Sqrt(float64(vec.Energy(template)))), 0), 0)
		c.templates[sector] = template
	}
	return c
}

// appendPeaks appends the highest peak of each block, hypothesis and sector that passes the threshold.
func (c *correlator) appendPeaks(peaks []peak, view ring.View, p Pass, threshold float64) []peak {
	for len(c.spectra) < p.Bursts {
		c.spectra = append(c.spectra, make([]complex64, c.size+lags))
	}
	burst := BurstSeconds * c.rateHz
	margin := int64(maxSlide * c.samplesPerLag)
	for from := p.From - margin; from < min(p.From+int64(burst), view.End()); from += c.samplesPerStep {
		for i, padded := range c.spectra[:p.Bursts] {
			spectrum := padded[lags/2:][:c.size]
			view.Mix(spectrum, from+int64(float64(i)*burst), 1, 0.5)
			c.wide.Forward(spectrum, spectrum)
		}
		for _, h := range p.Hypotheses {
			bin := int(math.Round(h.OffsetHz*float64(c.size)/c.rateHz)) + c.size/2
			if h.SCS != c.scs || bin < 0 || bin > c.size {
				continue
			}
			for sector := range ssb.Sectors {
				if p.Sector != AnySector && p.Sector != sector {
					continue
				}
				var lag int
				var height float64
				if p.Bursts == 1 {
					lag, height = c.single(bin, sector, threshold)
				} else {
					lag, height = c.sum(bin, sector, p.Bursts, h.Drift*burst/c.samplesPerLag, threshold)
				}
				if height > threshold {
					found := peak{h, sector, float64(from) + float64(lag)*c.samplesPerLag + c.scs.PrefixSeconds()*c.rateHz, height}
					found.OffsetHz = float64(bin-c.size/2) * c.rateHz / float64(c.size)
					peaks = append(peaks, found)
				}
			}
		}
	}
	return peaks
}

// correlate fills c.correlation from one burst's spectrum, and returns the power that noise has in it.
func (c *correlator) correlate(burst, bin, sector int) float32 {
	band := c.spectra[burst][bin:][:lags]
	c.narrow.Correlate(c.correlation, band, c.templates[sector])
	return max(vec.Energy(band[(lags-c.pssBins)/2:][:c.pssBins])/float32(c.pssBins), 1e-30)
}

func (c *correlator) single(bin, sector int, threshold float64) (lag int, height float64) {
	noise := c.correlate(0, bin, sector)
	valid := c.correlation[:lags-c.symbolLags]
	lag, power := vec.MaxPower(valid)
	if height = float64(power / noise); height < threshold {
		return lag, height
	}
	low, high := c.around(lag, len(valid))
	return lag, height / localRise(float64((vec.Energy(valid[low:high])-2*power)/noise)/float64(high-low))
}

func (c *correlator) sum(bin, sector, bursts int, slide, threshold float64) (lag int, height float64) {
	valid := c.summed[:lags-c.symbolLags-2*maxSlide]
	clear(valid)
	for i := range bursts {
		noise := c.correlate(i, bin, sector)
		shift := min(max(int(math.Round(float64(i)*slide)), -maxSlide), maxSlide)
		vec.AddPower(valid, c.correlation[maxSlide+shift:][:len(valid)], 1/noise)
	}
	lag, top := vec.Max(valid)
	if height = float64(top); height < threshold {
		return lag + maxSlide, height
	}
	low, high := c.around(lag, len(valid))
	local := -2 * top
	for _, power := range valid[low:high] {
		local += power
	}
	return lag + maxSlide, height / localRise(float64(local)/float64(bursts*(high-low)))
}

// around returns the lags within half a symbol of one.
func (c *correlator) around(lag, end int) (low, high int) {
	return max(lag-c.symbolLags/2, 0), min(lag+c.symbolLags/2, end)
}

// localRise discounts a peak that stands in a burst of some other signal, where
// the correlation is high all round. A small rise is chance: the mean of a symbol's
// 127 independent lags scatters by 0.09, and 1.4 is over four times that.
func localRise(rise float64) float64 {
	if rise < 1.4 {
		return 1
	}
	return rise
}
