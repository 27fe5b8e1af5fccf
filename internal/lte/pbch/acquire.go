package pbch

import "github.com/pwsrx/pwsrx/internal/lte/frame"

// keptWords are added up at most: 640 ms, one round of four of the SFN's bits.
const keptWords = 16

// PortCounts are the numbers of ports that a cell may have, commonest first.
var PortCounts = [...]int{2, 1, 4}

// An Acquirer finds the MIB of a cell whose ports and frame numbers are unknown.
// It adds frames up under each guess at the two.
type Acquirer struct {
	receiver
	frames int
	// words holds the latest code words, for each count of ports and each guess at the first frame's place in its four.
	words [len(PortCounts)][Frames][keptWords]word
	// steps holds how a code word changes as the SFN's four lowest bits in the MIB go from 0 to each value.
	steps [keptWords]word
}

// A Result is a decoded PBCH.
type Result struct {
	Payload Payload
	Ports   int
	SFN     int // of the latest frame
}

// NewAcquirer returns an Acquirer for a cell whose PCI and prefix are known.
func NewAcquirer(c frame.Config) *Acquirer {
	a := &Acquirer{receiver: newReceiver(c)}
	for i := range a.steps {
		a.steps[i].setSigns(Payload(0).WithSFN(i*Frames), 0)
	}
	return a
}

// Add takes in the next frame. softBits equalises it as if the cell had so many ports.
func (a *Acquirer) Add(softBits func(ports int) []float32) {
	for i, ports := range PortCounts {
		llr := softBits(ports)
		for first := range Frames {
			at := first + a.frames
			w := &a.words[i][first][at/Frames%keptWords]
			if at%Frames == 0 {
				clear(w[:])
			}
			a.add(w, llr, at%Frames)
		}
	}
	a.frames++
}

// Decode tries the latest code word under each guess. If deep, it also tries it
// together with earlier ones, which is fifteen times the work.
func (a *Acquirer) Decode(deep bool) (Result, bool) {
	guesses := 1
	if deep {
		guesses = keptWords
	}
	for lowBits := range guesses {
		for i, ports := range PortCounts {
			for first := range Frames {
				at := first + a.frames - 1
				if p, ok := a.decodeBack(&a.words[i][first], at/Frames, lowBits, ports); ok {
					return Result{p, ports, p.SFN() + at%Frames}, true
				}
			}
		}
	}
	return Result{}, false
}

// decodeBack adds up the words back to where the SFN's low bits were zero, if they
// are lowBits in the latest. The words differ by the SFN, but the code is linear: given
// those bits, the differences are known whatever the MIB. With 0 it takes the latest alone.
func (a *Acquirer) decodeBack(words *[keptWords]word, latest, lowBits, ports int) (Payload, bool) {
	if lowBits == 0 {
		return a.decode(&words[latest%keptWords], mask(ports))
	}
	if latest == 0 {
		return 0, false
	}
	var sum word
	for age := range min(lowBits, latest) + 1 {
		sum.addTimes(&words[(latest-age)%keptWords], &a.steps[lowBits-age])
	}
	p, ok := a.decode(&sum, mask(ports))
	return p.WithSFN(p.SFN() + lowBits*Frames), ok && p.SFN()%(keptWords*Frames) == 0
}
