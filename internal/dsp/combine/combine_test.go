package combine

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/phy/vec"
)

const length = 2000

// A link sends random words in noise. Its decoder takes a sum whose SNR for a word is above 0 dB.
type link struct {
	rng   *rand.Rand
	words [3][]float32
	pool  Pool
	turn  int64
}

func newLink() *link {
	l := &link{rng: rand.New(rand.NewPCG(3, 4))}
	for i := range l.words {
		for range length {
			l.words[i] = append(l.words[i], float32(1-2*l.rng.IntN(2)))
		}
	}
	return l
}

// send returns how many transmissions it took to decode the word, or 0.
func (l *link) send(word int, snr, seconds float64) int {
	soft := make([]float32, length)
	for i := range soft {
		soft[i] = l.words[word][i]*float32(math.Sqrt(snr)) + float32(l.rng.NormFloat64())
	}
	l.turn++
	l.pool.Add(soft, Transmission{Bits: snr, Turn: l.turn, Seconds: seconds}, 64)
	return l.pool.Try(1, func(sum []float32) bool {
		match := vec.DotReal(sum, l.words[word])
		return match > 0 && 2*match*match > length*vec.DotReal(sum, sum)
	})
}

// until sends the words in turn, and returns the rounds until the last of them decodes.
func (l *link) until(snr float64, words ...int) int {
	for round := 1; round <= 64; round++ {
		decoded := false
		for _, word := range words {
			decoded = l.send(word, snr, 0) > 0
		}
		if decoded {
			return round
		}
	}
	return math.MaxInt
}

func TestRepeatsAddUp(t *testing.T) {
	if rounds := newLink().until(0.1, 0); rounds < 9 || rounds > 12 {
		t.Errorf("-10 dB took %d transmissions, want about 10", rounds)
	}
}

func TestSegmentsThatTakeTurnsAreKeptApart(t *testing.T) {
	if rounds := newLink().until(0.06, 0, 1, 2); rounds > 21 {
		t.Errorf("took %d rounds, want about 17", rounds)
	}
}

func TestOldContentDoesNotDelayNew(t *testing.T) {
	l := newLink()
	for range 64 {
		l.send(0, 0.1, 0)
	}
	if rounds := l.until(0.1, 1); rounds > 13 {
		t.Errorf("took %d transmissions after other content, want about 10 as without", rounds)
	}
}

func TestStaleTransmissionsAreDropped(t *testing.T) {
	l := newLink()
	l.send(0, 0.7, 0)
	if n := l.send(0, 0.7, 1); n != 2 {
		t.Errorf("two fresh ones gave %d", n)
	}
	if n := l.send(0, 0.7, maxAgeSeconds+2); n != 0 {
		t.Errorf("decoded with %d, of which all but one are stale", n)
	}
}
