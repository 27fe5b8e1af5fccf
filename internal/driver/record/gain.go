package record

import (
	"context"
	"encoding/binary"
	"math"

	"github.com/pwsrx/pwsrx/radio"
)

const (
	// The loudest symbols are set to targetDBFS, which leaves room for OFDM's peaks.
	targetDBFS  = -14
	toleranceDB = 3
	overloadDB  = 20 // the step down from a level that clipping hides
	// An SSB comes every 20 ms, but the SIB1 of an idle cell may be louder, and comes every 160.
	listenSeconds = 0.17
	burstSamples  = 512 // about one symbol
	maxGainSteps  = 8
	maxEmptyReads = 5
)

// SettleGain listens to a tuned radio, and sets the gain that holds the loudest
// bursts just clear of clipping. A recording keeps one gain throughout.
func SettleGain(ctx context.Context, tuner radio.Tuner, notice func(radio.Notice)) error {
	if limits := tuner.Limits(); limits.MinGainDB == limits.MaxGainDB {
		return nil
	}
	buf, gainDB := make([]byte, bufferBytes), math.NaN()
	for step := 0; ; step++ {
		level, heardAtDB, err := loudest(ctx, tuner, buf, gainDB, notice)
		change := targetDBFS - level
		if err != nil || math.IsNaN(level) || math.Abs(change) <= toleranceDB || step == maxGainSteps {
			return err
		}
		if level > -3 {
			change = -overloadDB
		}
		if gainDB, err = tuner.SetGain(heardAtDB + min(change, 30)); err != nil || gainDB == heardAtDB {
			return err
		}
	}
}

// loudest returns the level of the loudest burst, once the gain is gainDB (or
// any, for NaN). The level is NaN if the radio gives nothing.
func loudest(ctx context.Context, source radio.Source, buf []byte, gainDB float64, notice func(radio.Notice)) (dBFS, heardAtDB float64, err error) {
	format, peak := source.Info().Format, 1e-12
	for seconds, empty := 0.0, 0; seconds < listenSeconds; {
		block, err := source.Read(ctx, buf)
		for _, n := range block.Notices {
			notice(n)
		}
		if block.Samples == 0 {
			empty++
		}
		if err != nil || empty == maxEmptyReads {
			return math.NaN(), 0, err
		}
		if block.Samples == 0 || block.GainDB != gainDB && !math.IsNaN(gainDB) {
			continue
		}
		for i := 0; i+burstSamples <= block.Samples; i += burstSamples {
			if power := burstPower(format, buf[i*format.Size():]); power > peak {
				peak = power
			}
		}
		seconds, heardAtDB = seconds+float64(block.Samples)/block.Tuning.RateHz, block.GainDB
	}
	return 10 * math.Log10(peak), heardAtDB, nil
}

// burstPower returns the power of the first burstSamples, without their DC.
func burstPower(format radio.Format, raw []byte) float64 {
	var sums [2]float64
	var squares float64
	for i := range 2 * burstSamples {
		var v float64
		switch format {
		case radio.CI8:
			v = float64(int8(raw[i])) / (1 << 7)
		case radio.CI16:
			v = float64(int16(binary.LittleEndian.Uint16(raw[2*i:]))) / (1 << 15)
		default:
			v = float64(math.Float32frombits(binary.LittleEndian.Uint32(raw[4*i:])))
		}
		sums[i%2] += v
		squares += v * v
	}
	return (squares - (sums[0]*sums[0]+sums[1]*sums[1])/burstSamples) / burstSamples
}
