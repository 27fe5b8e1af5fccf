package lteenc

import (
	"errors"
	"slices"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/rrc"
	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
)

// highestEarlyBand is the last band that Release 8's fields can name. It stands in for the higher ones.
const highestEarlyBand = 64

// SIB1 returns a BCCH-DL-SCH message. It takes one network, and no later special subframe.
func SIB1(sib1 *rrc.SIB1) ([]byte, error) {
	if len(sib1.Networks) != 1 || len(sib1.Bands) == 0 {
		return nil, errors.New("SIB1 needs one network, and a band")
	}
	hasLate := len(sib1.Bands) > 1 || sib1.Bands[0] > highestEarlyBand || sib1.LateExtension != nil
	w := &uper.Writer{}
	w.Bools(false, true) // c1, systemInformationBlockType1
	w.Bools(false, sib1.TDD != nil, hasLate)

	w.Bools(sib1.CSGIdentity != nil)
	writeNetwork(w, sib1.Networks[0])
	w.Bools(!sib1.Barred, false, sib1.CSG)
	w.OptionalInt("csg-Identity", sib1.CSGIdentity, 0, 1<<27-1)

	w.Fill(uper.Least, rrcasn.CellSelectionInfo)
	writeBand(w, sib1.Bands[0])
	uper.WriteList(w, "SI messages", sib1.Messages, 1, 32, writeSIMessage)
	if sib1.TDD != nil {
		w.Int("subframeAssignment", sib1.TDD.Assignment, 0, 6)
		w.Int("specialSubframePatterns", sib1.TDD.SpecialSubframe, 0, 8)
	}
	w.Enum("si-WindowLength", sib1.WindowMs, rrcasn.SIWindowMs)
	w.Int("systemInfoValueTag", sib1.ValueTag, 0, 31)
	if hasLate {
		w.Bools(true, false) // SystemInformationBlockType1-v890-IEs
		w.Wrap("lateNonCriticalExtension", func(w *uper.Writer) { writeLateExtensions(w, sib1) })
	}
	return w.Bytes()
}

// writeNetwork leaves out each MCC that is the one before it.
func writeNetwork(w *uper.Writer, network rrc.Network) {
	mcc := ""
	uper.WriteList(w, "PLMNs", network.PLMNs, 1, 6, func(w *uper.Writer, plmn rrc.PLMN) {
		if w.Bools(plmn.MCC != mcc); plmn.MCC != mcc {
			w.Int("the length of an MCC", len(plmn.MCC), 3, 3)
			w.Digits("an MCC", plmn.MCC)
		}
		mcc = plmn.MCC
		w.Int("the length of an MNC", len(plmn.MNC), 2, 3)
		w.Digits("an MNC", plmn.MNC)
		w.Bools(!plmn.ReservedForOperator)
	})
	w.Int("trackingAreaCode", network.TAC, 0, 1<<16-1)
	w.Int("cellIdentity", int(network.ECI), 0, 1<<28-1)
}

func writeBand(w *uper.Writer, band int) {
	w.Int("freqBandIndicator", min(band, highestEarlyBand), 1, highestEarlyBand)
}

func writeSIMessage(w *uper.Writer, message rrc.SIMessage) {
	w.Enum("si-Periodicity", message.PeriodFrames, rrcasn.SIPeriodFrames)
	listed := slices.DeleteFunc(slices.Clone(message.SIBs), func(number int) bool { return number == 2 })
	uper.WriteList(w, "SIBs in an SI message", listed, 0, 31, func(w *uper.Writer, number int) { writeSIBNumber(w, number, 3, 16) })
}

// writeLateExtensions writes the chain from SystemInformationBlockType1-v8h0-IEs.
func writeLateExtensions(w *uper.Writer, sib1 *rrc.SIB1) {
	isHigh := func(band int) bool { return band > highestEarlyBand }
	writeHigh := func(w *uper.Writer, band int) {
		if isHigh(band) {
			w.Int("freqBandIndicator-v9e0", band, highestEarlyBand+1, 256)
		}
	}
	first, more := sib1.Bands[0], sib1.Bands[1:]
	if w.Bools(len(more) > 0, true); len(more) > 0 {
		uper.WriteList(w, "further bands", more, 1, 8, writeBand)
	}
	w.Bools(isHigh(first), slices.ContainsFunc(more, isHigh), sib1.LateExtension != nil) // v9e0
	writeHigh(w, first)
	if slices.ContainsFunc(more, isHigh) {
		uper.WriteList(w, "further bands", more, 1, 8, func(w *uper.Writer, band int) {
			w.Bools(isHigh(band))
			writeHigh(w, band)
		})
	}
	if sib1.LateExtension != nil {
		w.Bools(false, false, true) // v10j0
		w.Bools(false, false, true) // v10l0
		w.Bools(true, false)        // v10x0
		w.Octets("lateNonCriticalExtension", sib1.LateExtension)
	}
}
