package track

import (
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/engine/ring"
	"github.com/pwsrx/pwsrx/internal/testkit/gnb"
	"github.com/pwsrx/pwsrx/phy"
	"github.com/pwsrx/pwsrx/phy/fft"
	"github.com/pwsrx/pwsrx/phy/ofdm"
	"github.com/pwsrx/pwsrx/phy/ssb"
	"github.com/pwsrx/pwsrx/phy/vec"
	"github.com/pwsrx/pwsrx/radio"
)

// A beacon sends nothing but SSBs, on a raster point with four SSB indexes, to a Tracker.
type beacon struct {
	*Tracker
	samples *ring.Ring
	rng     *rand.Rand
	snrDB   float64
}

const (
	beaconPCI, beaconHz    = 48, 2152.95e6
	beaconFFT, beaconCP    = 256, 18
	beaconStart, beaconGap = 1000, 76800 // samples
)

func newBeacon(snrDB float64) *beacon {
	samples := ring.New(radio.CI8)
	samples.Reset(radio.Tuning{CentreHz: beaconHz, RateHz: beaconFFT * phy.SCS15.Hz()})
	tracker := New(samples, roughly(beaconPCI, phy.SCS15, beaconStart, 0), 0)
	return &beacon{tracker, samples, rand.New(rand.NewPCG(1, 0)), snrDB}
}

func mibAt(sfn int) ssb.Payload { return ssb.Payload{Message: [3]byte{0, 0x63, 4}}.WithSFN(sfn) }

func blockOf(p ssb.Payload) *ssb.Grid { return ssb.Block(beaconPCI, 0, 4, p) }

// send gives the tracker the next 20 ms.
func (b *beacon) send(block *ssb.Grid) {
	raw, plan := make([]byte, 2*beaconGap), fft.New(beaconFFT)
	for symbol := range block {
		wave := make([]complex64, beaconFFT)
		for k, x := range block[symbol] {
			wave[(k-ssb.Centre+beaconFFT)%beaconFFT] = x
		}
		gnb.AddNoise(wave, b.rng, b.snrDB)
		plan.Inverse(wave, wave)
		vec.Mix(wave, wave, 0, ofdm.Phasor(0.6, -beaconHz*phy.SCS15.UsefulStart(symbol)), 0)
		first := beaconStart - beaconCP + symbol*(beaconFFT+beaconCP)
		for i, v := range vec.Floats(append(wave[beaconFFT-beaconCP:], wave...)) {
			raw[2*first+i] = byte(int8(min(max(v, -127), 127)))
		}
	}
	b.samples.Write(raw)
	b.Step()
}

// locks reports whether a clear signal locks within some bursts, after a change to each of its blocks.
func locks(bursts int, change func(*ssb.Grid, ssb.Payload)) bool {
	b := newBeacon(15)
	for burst := range bursts {
		block := blockOf(mibAt(2 * burst))
		change(block, mibAt(2*burst))
		b.send(block)
	}
	return b.Locked
}

// The data is perfect here, as it seems to be when noise passes the CRC.
func TestPBCHWithoutDMRSIsNotDecoded(t *testing.T) {
	for gain, want := range map[complex64]bool{0.12: false, 0.3: true} {
		got := locks(1, func(block *ssb.Grid, p ssb.Payload) {
			for _, symbol := range []int{1, 3} {
				vec.Mix(block[symbol][:], block[symbol][:], 0, gain, 0)
			}
			block.SetPBCH(ssb.DataElements(beaconPCI), beaconPCI, 0, p)
		})
		if got != want {
			t.Errorf("DM-RS of amplitude %g: locked is %v", real(gain), got)
		}
	}
}

func TestPBCHOfRandomBitsFailsTheCRC(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	if locks(20, func(block *ssb.Grid, _ ssb.Payload) {
		for _, at := range ssb.DataElements(beaconPCI) {
			block[at.Symbol][at.Subcarrier] *= [...]complex64{1, 1i, -1, -1i}[rng.IntN(4)]
		}
	}) {
		t.Error("it locked")
	}
}

func TestHalfFrameMustAgreeWithTheDMRS(t *testing.T) {
	for _, second := range []bool{false, true} {
		got := locks(4, func(block *ssb.Grid, p ssb.Payload) {
			*block, p.SecondHalf = *ssb.Pilots(beaconPCI, ssb.DMRSIndex(0, 4, true)), second
			block.SetPBCH(ssb.DataElements(beaconPCI), beaconPCI, 0, p)
		})
		if got != second {
			t.Errorf("the DM-RS of the second half, and a payload whose SecondHalf is %v: locked is %v", second, got)
		}
	}
}

// A wrong guess at the SFN can still pass the CRC, when some of the bursts add up under it.
func TestCombinedPBCHMustAgreeWithItsGuess(t *testing.T) {
	for first := 0; first < 32; first += 2 {
		b, sfn := newBeacon(-11), first
		for b.send(blockOf(mibAt(sfn))); !b.Locked && sfn < first+80; b.send(blockOf(mibAt(sfn))) {
			sfn += 2
		}
		if !b.Locked || b.Payload != mibAt(sfn) {
			t.Errorf("from SFN %d at -11 dB: locked is %v at SFN %d, with %d", first, b.Locked, sfn, b.Payload.SFN())
		}
	}
}

func TestOneOddMIBChangesNothing(t *testing.T) {
	const sent, believed = "aabaabbb", "aaaaaabb"
	mib := func(name byte, burst int) ssb.Payload {
		p := mibAt(2 * burst)
		p.Message[2] = name
		return p
	}
	b := newBeacon(15)
	for burst := range len(sent) {
		if b.send(blockOf(mib(sent[burst], burst))); b.Payload != mib(believed[burst], burst) {
			t.Errorf("after %s it has %+v, want %c", sent[:burst+1], b.Payload, believed[burst])
		}
	}
}
