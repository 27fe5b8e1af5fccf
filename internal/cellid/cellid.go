// Package cellid names a cell, and holds the one rule for "the same cell" that
// the engine, the warning procedure, the lab and the history share.
package cellid

import "fmt"

// RAT is a radio access technology, as the "rat" field of an event has it.
type RAT string

// The technologies. NR's name is empty, since its events have no "rat".
const (
	NR  RAT = ""
	LTE RAT = "lte"
)

// Name returns "NR" or "LTE", for people.
func (r RAT) Name() string {
	if r == LTE {
		return "LTE"
	}
	return "NR"
}

// SIBName returns what this technology calls the SIB of a kind of warning. sib
// is 6, 7 or 8, as in an event.
func (r RAT) SIBName(sib int) string { return fmt.Sprint("SIB", r.SIBNumber(sib)) }

// SIBNumber is SIBName's number: LTE's SIB10 to SIB12 match NR's SIB6 to SIB8.
func (r RAT) SIBNumber(sib int) int {
	if r == LTE {
		return sib + 4
	}
	return sib
}

// Global is the identity that SIB1 gives a cell. The zero value is "not known yet".
type Global struct {
	PLMN string // the first that SIB1 lists, as "001-01"
	Cell int64  // NR's NCI, or LTE's ECI
}

// GlobalOf returns the identity for the "plmns" and "nci" of an event.
func GlobalOf(plmns []string, cell int64) Global {
	if len(plmns) == 0 {
		return Global{}
	}
	return Global{plmns[0], cell}
}

// Known reports whether SIB1 has been read.
func (g Global) Known() bool { return g.PLMN != "" }

// ID names a cell as far as it is known.
type ID struct {
	RAT RAT
	PCI int
	Hz  int64 // nominal: of NR's SSB, or of the centre of LTE's carrier
	Global
}

// ToleranceHz is the furthest that a receiver corrects a cell's frequency. Raster
// points stand 100 kHz apart, and a crystal's error can hide up to three of them.
const ToleranceHz = 300_000

// Same reports whether two IDs name one cell. They must share technology and
// PCI. Then SIB1's identity decides, since a frequency may have been stated
// wrongly and a PCI is reused down the road. Until both have one, the frequency does.
func (id ID) Same(other ID) bool {
	switch {
	case id.RAT != other.RAT || id.PCI != other.PCI:
		return false
	case id.Known() && other.Known():
		return id.Global == other.Global
	}
	return max(id.Hz-other.Hz, other.Hz-id.Hz) <= ToleranceHz
}

// Name returns "cell 42" for NR and "LTE cell 42" for LTE.
func (id ID) Name() string {
	if id.RAT == NR {
		return fmt.Sprint("cell ", id.PCI)
	}
	return fmt.Sprint(id.RAT.Name(), " cell ", id.PCI)
}
