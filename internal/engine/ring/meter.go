package ring

import (
	"math"

	"github.com/pwsrx/pwsrx/internal/dsp/channel"
	"github.com/pwsrx/pwsrx/phy/vec"
)

const (
	probeSamples = 64
	// probeSeconds is shorter than an SSB, so that no burst goes unseen.
	probeSeconds = 125e-6
	// sparseSeconds is no whole share of a frame, so that the probes wander through it.
	sparseSeconds = 23.371e-3
	dcMemory      = 1 << 17 // samples
	// A subcarrier gathers about this many samples, and so this much of a spike.
	samplesPerSymbol = 512
)

// Level is the strength of a stretch of samples without its DC, as power against full scale.
type Level struct {
	Peak, Floor float64 // of the loudest probe, and of the faintest
	sum         float64
	probes      int
}

// Mean returns the average power.
func (l Level) Mean() float64 { return l.sum / float64(max(l.probes, 1)) }

// Empty reports whether nothing was measured.
func (l Level) Empty() bool { return l.probes == 0 }

// Add extends the stretch by another.
func (l *Level) Add(next Level) {
	if l.Empty() || !next.Empty() && next.Floor < l.Floor {
		l.Floor = next.Floor
	}
	l.Peak, l.sum, l.probes = max(l.Peak, next.Peak), l.sum+next.sum, l.probes+next.probes
}

// Decibels returns a power in dB, no lower than -150.
func Decibels(power float64) float64 { return 10 * math.Log10(max(power, 1e-15)) }

// A Meter probes a Ring's new samples for their level, and keeps its DC up to date.
type Meter struct {
	next     int64
	averaged float32
	probe    [probeSamples]complex64
}

// Measure returns the level of the samples added since the last call. A sparse
// measurement costs less, and may miss bursts.
func (m *Meter) Measure(r *Ring, sparse bool) Level {
	var level Level
	var sum complex64
	step := max(int64(probeSeconds*r.RateHz), probeSamples)
	if sparse {
		step = int64(sparseSeconds * r.RateHz)
	}
	for m.next = max(m.next, r.Start()); m.next+probeSamples <= r.End(); m.next += step {
		one, own := m.probeAt(r, m.next)
		level.Add(one)
		sum += own
	}
	if level.probes == 0 {
		return level
	}
	n := float32(level.probes * probeSamples)
	change := channel.Scale(sum, 1/n) - r.DC
	if float64(channel.Power(change)) > level.Mean() {
		m.ForgetDC() // it has jumped
	}
	m.averaged = min(m.averaged, dcMemory) + n
	r.DC += channel.Scale(change, n/m.averaged)
	r.Spike = float64(channel.Power(r.DC))*samplesPerSymbol > 10*level.Mean()
	return level
}

// Probe returns the level of those samples of a range that the ring holds.
func (m *Meter) Probe(r *Ring, from, to int64) (level Level) {
	step := max(int64(probeSeconds*r.RateHz), probeSamples)
	for from = max(from, r.Start()); from+probeSamples <= min(to, r.End()); from += step {
		one, _ := m.probeAt(r, from)
		level.Add(one)
	}
	return level
}

// probeAt returns the level of one probe, and the sum of its samples.
func (m *Meter) probeAt(r *Ring, from int64) (Level, complex64) {
	r.Read(m.probe[:], from)
	sum := vec.Sum(m.probe[:])
	power := max(float64(vec.Energy(m.probe[:])-channel.Power(sum)/probeSamples), 0) / (probeSamples - 1)
	return Level{Peak: power, Floor: power, sum: power, probes: 1}, sum
}

// ForgetDC starts the average afresh, as a change of gain requires.
func (m *Meter) ForgetDC() { m.averaged = 0 }
