package grid

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/phy/fft"
)

// The channel is estimated by a Wiener filter over delay. An inverse FFT turns a port's
// pilots into taps, one for each delay. Each tap is kept as far as its usual power stands
// above the noise, and an FFT gives the channel on every subcarrier. So a flat channel is
// averaged over the whole carrier, and one with echoes as far as they allow.

const (
	// earlyShare of the taps lie before the tracked path. Pilots six subcarriers
	// apart tell delays apart over 11 µs, so the taps reach from -3.3 to 7.8 µs.
	earlyShare = 0.3
	// memory is what is left of the delay profile after each estimate: it spans about 50.
	memory = 0.98
	// A tap counts once its mean power is profileSigmas above what noise gives, or at
	// once if it is suddenFactor times the noise, which chance brings once in 3,000.
	profileSigmas, suddenFactor = 2.5, 8
	// leastChange is the share of the channel's power that must vary within a subframe
	// for the estimate to follow it. QPSK does not notice less.
	leastChange = 0.01
	// tiny keeps silence from dividing by zero.
	tiny = 1e-30
)

// A port holds what is known of one antenna port's channel.
type port struct {
	// taps is the sum over the CRS symbols, and changes the same with each symbol weighted by its time.
	taps, changes []complex64
	symbols       float32 // how many have its CRS
	middle        float32 // their mean time, in symbols
	spread        float32 // the sum of their squared times from the middle
	pilots        float32 // how many were heard in them
	tapNoise      float32 // in the taps of these symbols

	averages [len(spans)]average
	depth    float32 // how many such subframes the taps are worth, once they are smoothed over time

	// profile is each tap's mean SNR in one symbol. Noise alone gives it a variance.
	profile                 []float32
	profileWeight, variance float32
	snrs                    []float32 // what each of the present taps is expected to have

	// mean is the channel in the middle, and slope its change in a symbol, both by
	// subcarrier and times softScale. They are parts of spectra.
	mean, slope []complex64
	spectra     [2][]complex64
	moving      bool // if not, slope is unused
}

type estimator struct {
	ports     []port
	history   history
	plan      *fft.Plan
	crs       [frame.SubframesPerFrame][frame.MaxSymbols][]complex64 // each made when first needed
	pilots    []complex64
	powers    []float32
	edgeTrust float32 // how far one pilot can stand for its neighbours, from 0 to 1
	softScale float32 // turns an equalised symbol into log-likelihood ratios
}

func newEstimator(c frame.Config) estimator {
	size := fft.NextSize(c.Subcarriers() + 1 + 2*guardBins)
	e := estimator{ports: make([]port, c.Ports), plan: fft.New(size), pilots: make([]complex64, 2*c.PRBs), edgeTrust: 1}
	for i := range e.ports {
		taps := size / frame.CRSSpacing
		e.ports[i] = port{
			taps: make([]complex64, taps), changes: make([]complex64, taps), profile: make([]float32, taps), snrs: make([]float32, taps),
			spectra: [2][]complex64{make([]complex64, size), make([]complex64, size)},
		}
		for k := range spans {
			e.ports[i].averages[k].taps = make([]complex64, taps)
		}
	}
	return e
}

// FirstCRSSymbols returns the fewest symbols that hold a CRS of each port.
func (g *Grid) FirstCRSSymbols() int { return 1 + g.config.Ports/4 }

// Estimate measures the channel from the CRS of a subframe's first symbols. It takes at least FirstCRSSymbols.
func (g *Grid) Estimate(symbols int) {
	if math.IsNaN(float64(g.Signal - g.Noise)) { // an overflow must not outlast its subframe
		g.estimator, g.Signal, g.Noise = newEstimator(g.config), 0, 0
	}
	symbols = max(symbols, g.FirstCRSSymbols())
	g.prefetch(symbols)
	for i := range g.ports {
		g.transform(i, symbols)
	}
	if g.measureNoise(); symbols > g.FirstCRSSymbols() && g.SNR() < historySNR {
		g.history.smooth(g.ports, g.place(0).Start/g.view.RateHz)
	}
	g.Signal = 0
	for i := range g.ports {
		p := &g.ports[i]
		gain := float32(len(p.spectra[0])) / frame.CRSSpacing * p.symbols * p.depth * p.depth * max(p.pilots, 1)
		g.Signal += p.weigh(g.powersOf(p.taps)) / (gain * float32(len(g.ports)))
	}
	g.edgeTrust, g.softScale = g.Signal/(g.Signal+g.Noise), 2*math.Sqrt2/g.Noise
	for i := range g.ports {
		p := &g.ports[i]
		p.mean = g.filter(p.spectra[0], p.taps, p.snrs, 1, p.symbols*p.depth)
		share := p.changeShare()
		if p.moving = share > 0; p.moving {
			p.slope = g.filter(p.spectra[1], p.changes, p.snrs, share, p.spread)
		}
	}
}

// measureNoise reads the noise off the taps. A narrow carrier has few, so it is averaged over estimates unless it jumps.
func (g *Grid) measureNoise() {
	const jump, enoughPilots = 3, 200
	var noise, pilots, independent float32
	for i := range g.ports {
		p := &g.ports[i]
		noise, pilots, independent = noise+noiseFloor(g.powersOf(p.taps)), pilots+p.pilots, independent+p.pilots/p.symbols
	}
	if noise = max(noise/max(pilots, 1), tiny); noise < g.Noise*jump && noise > g.Noise/jump {
		noise = g.Noise + (noise-g.Noise)*min(independent/enoughPilots, 1)
	} else {
		forget(g.ports) // the gain has changed, or a burst has come or gone
	}
	g.Noise = noise
	for i := range g.ports {
		g.ports[i].tapNoise = noise * max(g.ports[i].pilots, 1)
	}
}

// transform fills a port's taps and changes.
func (g *Grid) transform(index, symbols int) {
	p := &g.ports[index]
	p.symbols, p.middle, p.spread, p.pilots, p.depth = 0, 0, 0, 0, 1
	for symbol := range symbols {
		if _, ok := g.config.CRSOffset(index, symbol); ok {
			p.symbols, p.middle = p.symbols+1, p.middle+float32(symbol)
		}
	}
	p.middle /= p.symbols
	clear(p.spectra[0])
	if p.symbols > 1 {
		clear(p.spectra[1])
	}
	for symbol := range symbols {
		offset, ok := g.config.CRSOffset(index, symbol)
		if !ok {
			continue
		}
		pilots, time := g.readPilots(symbol, offset), float32(symbol)-p.middle
		low, high := heard(pilots)
		p.pilots, p.spread = p.pilots+float32(high-low), p.spread+time*time
		if g.spread(p.spectra[0], pilots, offset, 1); p.symbols > 1 {
			g.spread(p.spectra[1], pilots, offset, time)
		}
	}
	if g.toTaps(p.taps, p.spectra[0]); p.symbols > 1 {
		g.toTaps(p.changes, p.spectra[1])
	}
}

func earlyTaps(taps []complex64) int { return int(earlyShare * float32(len(taps))) }

func (e *estimator) toTaps(taps, spectrum []complex64) {
	e.plan.Inverse(spectrum, spectrum)
	copy(taps[copy(taps, spectrum[len(spectrum)-earlyTaps(taps):]):], spectrum)
}

// weigh adds the taps' powers to the profile, and sets their expected SNRs. It returns the energy of the signal in them.
func (p *port) weigh(powers []float32) (energy float32) {
	symbols, noise := p.symbols*p.depth, p.tapNoise*p.depth
	// The variance of a power's estimate falls with the square of the symbols in it,
	// but averages over time share their noise with the next ones.
	p.profileWeight = memory*p.profileWeight + symbols*symbols
	share := symbols * symbols / p.profileWeight
	p.variance = (1-share)*(1-share)*p.variance + share/p.profileWeight*max(p.depth/2, 1)
	margin := profileSigmas * float32(math.Sqrt(float64(p.variance)))
	perNoise, perSymbol := 1/noise, 1/symbols
	profile, snrs := p.profile[:len(powers)], p.snrs[:len(powers)]
	for i, power := range powers {
		ratio := power * perNoise
		profile[i] += share * ((ratio-1)*perSymbol - profile[i])
		snr := (profile[i] - margin) * symbols
		if ratio-suddenFactor > snr {
			snr = ratio - suddenFactor
		}
		if snrs[i] = 0; snr > 0 {
			snrs[i] = snr
			energy += (power - noise) * snr / (snr + 1)
		}
	}
	return max(energy, 0)
}

// noiseFloor returns the mean of exponential noise among powers of which some hold a signal too.
func noiseFloor(powers []float32) float32 {
	// The limit is three times the mean of noise; what lies below it has a mean of 0.84 of that.
	const limitOverGeometric, keptMean = 3 / 0.56, 0.84
	limit := limitOverGeometric * geometricMean(powers)
	var sum, count float32
	for _, power := range powers {
		if power < limit {
			sum, count = sum+power, count+1
		}
	}
	return max(sum/(keptMean*max(count, 1)), tiny)
}

// changeShare returns the SNR of the changes over that of the taps, or 0 if the channel is as good as still.
func (p *port) changeShare() float32 {
	if p.symbols < 2 {
		return 0
	}
	perNoise := p.symbols / (p.spread * p.tapNoise)
	var excess, expected, freedom float32
	for i, snr := range p.snrs {
		if snr > 0 {
			weight := snr / (snr + 1)
			excess += weight * (channel.Power(p.changes[i])*perNoise - 1)
			expected, freedom = expected+weight*snr, freedom+weight*weight
		}
	}
	const chanceSigmas = 4
	if excess <= leastChange*expected || excess*excess < chanceSigmas*chanceSigmas*freedom {
		return 0
	}
	return excess / expected
}

// filter returns, by subcarrier, the Wiener estimate of taps whose SNRs are a share of snrs, over a divisor.
func (g *Grid) filter(spectrum, taps []complex64, snrs []float32, share, divisor float32) []complex64 {
	clear(spectrum)
	scale, early := g.softScale*frame.CRSSpacing/(divisor*float32(len(spectrum))), earlyTaps(taps)
	for i, snr := range snrs {
		if snr *= share; snr > 0 {
			delay := i - early
			if delay < 0 {
				delay += len(spectrum)
			}
			spectrum[delay] = channel.Scale(taps[i], scale*snr/(snr+1))
		}
	}
	g.plan.Forward(spectrum, spectrum)
	return frame.DropCentre(spectrum[guardBins:][:g.config.Subcarriers()+1])
}
