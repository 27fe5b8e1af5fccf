package hackrf

import (
	"fmt"
	"math"
)

// A stage is one of the radio's amplifiers, in dB.
type stage struct{ least, most, step int }

const (
	ampDB       = 11
	startGainDB = 32 // 16 in each stage
)

// gainPlan shares a total gain among the stages that the user left free.
type gainPlan struct {
	lna, vga stage
	amp      int
}

func newGainPlan(options Options) (gainPlan, error) {
	plan := gainPlan{lna: stage{0, 40, 8}, vga: stage{0, 62, 2}}
	if options.Amp {
		plan.amp = ampDB
	}
	if err := plan.lna.fix("--lna", options.LNA); err != nil {
		return plan, err
	}
	err := plan.vga.fix("--vga", options.VGA)
	return plan, err
}

func (s *stage) fix(flag string, dB *int) error {
	if dB == nil {
		return nil
	}
	if *dB < s.least || *dB > s.most {
		return fmt.Errorf("a HackRF has no %s of %d dB; give %d to %d, in steps of %d", flag, *dB, s.least, s.most, s.step)
	}
	s.least = *dB - *dB%s.step // as libhackrf rounds
	s.most = s.least
	return nil
}

func (s stage) nearest(dB float64) int {
	return min(max(s.step*int(math.Round(dB/float64(s.step))), s.least), s.most)
}

// split keeps the two stages about equal, which is the maker's advice: too little
// LNA gain adds noise, and too much distorts.
func (p gainPlan) split(totalDB float64) (lna, vga int) {
	rest := totalDB - float64(p.amp)
	lna = p.lna.nearest(rest - min(max(rest/2, float64(p.vga.least)), float64(p.vga.most)))
	return lna, p.vga.nearest(rest - float64(lna))
}

func (p gainPlan) total(lna, vga int) float64 { return float64(lna + vga + p.amp) }

func (p gainPlan) start() float64 {
	return p.total(p.lna.nearest(startGainDB/2), p.vga.nearest(startGainDB/2))
}
