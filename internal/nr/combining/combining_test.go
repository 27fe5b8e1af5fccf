package combining

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/nr/mapper"
	"github.com/pwsrx/pwsrx/internal/testkit/gnb"
	"github.com/pwsrx/pwsrx/pdcch"
	"github.com/pwsrx/pwsrx/pdsch"
)

const pci, rbs = 1, 24

var grant = pdcch.DCI{RNTI: pdcch.SIRNTI, Frequency: 71, MCS: 5}

// A link sends one slot after another, all in one stream, to a PDCCH and a PDSCH.
type link struct {
	*testing.T
	rng    *rand.Rand
	pdcch  *PDCCH
	pdsch  *PDSCH
	stream combine.Stream
}

func newLink(t *testing.T) *link {
	zero, err := pdcch.Coreset0("13-1", 0, 0, pci)
	if err != nil {
		t.Fatal(err)
	}
	return &link{T: t, rng: rand.New(rand.NewPCG(1, 0)), pdcch: NewPDCCH(&zero.Coreset, pci, rbs, pdcch.Type0Candidates()), pdsch: NewPDSCH(pci)}
}

func (l *link) slot(snrDB float64, fill func(*mapper.Mapper) error) *gnb.Grid {
	m := mapper.New(pci, rbs, rbs)
	if err := fill(m); err != nil {
		l.Fatal(err)
	}
	l.stream.Turn++
	return (*gnb.Grid)(&m.Elements).AddNoise(l.rng, snrDB)
}

// sendDCI returns how many of so many transmissions were found.
func (l *link) sendDCI(dci pdcch.DCI, snrDB float64, times int) (found int) {
	for range times {
		grid := l.slot(snrDB, func(m *mapper.Mapper) error { return m.Control(l.pdcch.Coreset, pdcch.Candidate{Level: 4}, dci, 0, 0) })
		for _, f := range l.pdcch.Search(grid, 0, 0, []combine.Stream{l.stream}) {
			if f.DCI == dci {
				found++
			}
		}
	}
	return found
}

func TestWeakGrantsAddUp(t *testing.T) {
	if found := newLink(t).sendDCI(grant, -12, 20); found < 5 {
		t.Errorf("%d of 20 were found at -12 dB, where none decodes alone", found)
	}
}

func TestKnownGrantIsRecognisedAtOnce(t *testing.T) {
	l := newLink(t)
	l.sendDCI(grant, 10, 1)
	if found := l.sendDCI(grant, -15, 40); found < 34 {
		t.Errorf("%d of 40 were recognised at -15 dB", found)
	}
}

func TestOnlyPlainGrantsAreGuessed(t *testing.T) {
	reserved, otherSI := grant, grant
	reserved.Reserved, otherSI.OtherSI = 1, true
	short := pdcch.DCI{RNTI: pdcch.PRNTI, Indicator: pdcch.IndicatorShortMessage, ShortMessage: pdcch.ShortMessagePWS}
	for _, dci := range []pdcch.DCI{reserved, otherSI, short} {
		if found := newLink(t).sendDCI(dci, -12, 30); found > 0 {
			t.Errorf("%+v was guessed %d times in SIB1's stream", dci, found)
		}
	}
}

type countingControl struct {
	*control
	tries int
}

func (c *countingControl) DecodeSum(sum []float32, kind int) (pdcch.DCI, bool) {
	c.tries++
	return c.control.DecodeSum(sum, kind)
}

func TestNoiseIsRarelyDecodedAsAGrant(t *testing.T) {
	const occasions = 1000
	l := newLink(t)
	c := &countingControl{control: &l.pdcch.control}
	var grants combine.Grants[pdcch.DCI]
	for range occasions {
		l.stream.Turn++
		c.decoder.Decode(gnb.NewGrid(rbs).AddNoise(l.rng, 0), 0, 0)
		for _, r := range c.decoder.AppendReadings(nil) {
			if dci, index := grants.Find(c, []combine.Candidate{{Position: position(r.Candidate, 0), Score: r.DMRSScore}}, l.stream); index >= 0 {
				t.Fatalf("noise gave %+v", dci)
			}
		}
	}
	if c.tries > occasions/3 {
		t.Errorf("%d sums of noise were decoded in %d occasions", c.tries, occasions)
	}
}

// sendBlock sends a block that is filled with one byte. It returns the byte of the block that combining gives, or 0.
func (l *link) sendBlock(fill byte, snrDB float64) byte {
	config := pdsch.Config{Size: rbs, TypeAPosition: 2}
	a, err := config.Allocate(pdsch.Grant{Frequency: pdsch.EncodeRIV(0, 8, rbs), MCS: 5})
	if err != nil {
		l.Fatal(err)
	}
	grid := l.slot(snrDB, func(m *mapper.Mapper) error { return m.Block(&a, bytes.Repeat([]byte{fill}, a.TBSize/8), 0) })
	l.pdsch.Load(pdsch.Place{Grid: grid}, &a)
	if payload, transmissions := l.pdsch.Combine(l.stream); transmissions > 0 {
		return payload[0]
	}
	return 0
}

func TestOldBlockDoesNotComeBack(t *testing.T) {
	l := newLink(t)
	for _, fill := range []byte{'a', 'b'} {
		var got byte
		for i := range 16 {
			if got = l.sendBlock(fill, -7); got != 0 && got != fill {
				t.Fatalf("transmission %d of %c gave %c", i, fill, got)
			}
		}
		if got == 0 {
			t.Errorf("16 transmissions of %c at -7 dB gave nothing", fill)
		}
	}
	// A guessed grant may point at nothing but noise.
	if got := l.sendBlock('b', -60); got != 0 {
		t.Errorf("noise gave %c", got)
	}
}
