package rrc

import (
	"errors"

	"github.com/pwsrx/pwsrx/internal/asn/uper"
	"github.com/pwsrx/pwsrx/internal/lte/rrcasn"
)

// readSIB1 returns nil if there is a fault in the fields of Release 8. A phone
// of that release reads no further, so a later fault does not cost it the cell.
func readSIB1(r *uper.Reader) *SIB1 {
	sib1 := &SIB1{}
	fields := r.Sequence(3)

	access := r.Sequence(1)
	mcc := "" // an entry without one takes that of the entry before it
	sib1.Networks = []Network{readNetwork(r, &mcc)}
	sib1.Barred = !r.Bool()
	r.Index(2) // intraFreqReselection
	sib1.CSG = r.Bool()
	sib1.CSGIdentity = access.NextInt(0, 1<<27-1)

	r.Skip(rrcasn.CellSelectionInfo)
	fields.SkipNext(rrcasn.PMax)
	sib1.Bands = []int{readBand(r)}
	sib1.Messages = uper.ReadList(r, 1, 32, readSIMessage)
	sib1.Messages[0].SIBs = append([]int{2}, sib1.Messages[0].SIBs...)
	if fields.Next() {
		sib1.TDD = &TDD{Assignment: r.Index(7), SpecialSubframe: r.Index(9)}
	}
	sib1.WindowMs = r.Enum(rrcasn.SIWindowMs)
	sib1.ValueTag = r.Int(0, 31)
	if r.Err() != nil {
		return nil
	}
	if fields.Next() {
		v890 := r.Sequence(2)
		sib1.readLateExtensions(uper.NewReader(v890.NextOctets()))
		if v890.Next() {
			sib1.readExtensions(r, mcc)
		}
	}
	return sib1
}

func readNetwork(r *uper.Reader, mcc *string) Network {
	plmns := uper.ReadList(r, 1, 6, func(r *uper.Reader) PLMN {
		if r.Bool() {
			*mcc = r.Digits(3)
		} else if *mcc == "" {
			r.Fail(errors.New("its first PLMN has no MCC"))
		}
		return PLMN{MCC: *mcc, MNC: r.Digits(r.Int(2, 3)), ReservedForOperator: !r.Bool()}
	})
	return Network{PLMNs: plmns, TAC: int(r.Bits(16)), ECI: int64(r.Bits(28))}
}

func readBand(r *uper.Reader) int { return r.Int(1, 64) }

func readSIMessage(r *uper.Reader) SIMessage {
	return SIMessage{
		PeriodFrames: r.Enum(rrcasn.SIPeriodFrames),
		SIBs:         uper.ReadList(r, 0, 31, func(r *uper.Reader) int { return readSIBNumber(r, 3, 16) }),
	}
}

// readLateExtensions follows the chain that starts with SystemInformationBlockType1-v8h0-IEs.
// After a fault a Reader shows each field as absent, which ends the chain.
func (s *SIB1) readLateExtensions(r *uper.Reader) {
	v8h0 := r.Sequence(2)
	if v8h0.Next() {
		if bands := uper.ReadList(r, 1, 8, readBand); r.Err() == nil {
			s.Bands = append(s.Bands, bands...)
		}
	}
	if !v8h0.Next() || !s.readHighBands(r) {
		return
	}
	if !skipExtension(r, rrcasn.PmaxList, rrcasn.PmaxLists) || !skipExtension(r, rrcasn.PmaxListV10l0, rrcasn.PmaxListsV10l0) {
		return
	}
	v10x0 := r.Sequence(2)
	s.LateExtension = v10x0.NextOctets()
	if v10x0.Next() {
		s.readLaterScheduling(r)
	}
}

// readHighBands reads SystemInformationBlockType1-v9e0-IEs, whose bands above 64
// replace those in the same places. It reports whether an extension follows.
func (s *SIB1) readHighBands(r *uper.Reader) (more bool) {
	fields := r.Sequence(3)
	bands := []*int{fields.NextInt(65, 256)}
	if fields.Next() {
		bands = append(bands, uper.ReadList(r, 1, 8, func(r *uper.Reader) *int {
			entry := r.Sequence(1)
			return entry.NextInt(65, 256)
		})...)
	}
	for i, band := range bands {
		if r.Err() == nil && band != nil && i < len(s.Bands) {
			s.Bands[i] = *band
		}
	}
	return fields.Next()
}

// readLaterScheduling reads SystemInformationBlockType1-v12j0-IEs, which
// schedules the SIBs from SIB19 where old phones cannot stumble over them.
func (s *SIB1) readLaterScheduling(r *uper.Reader) {
	readSIBs := func(r *uper.Reader) []int {
		return uper.ReadList(r, 1, 31, func(r *uper.Reader) int { return readSIBNumber(r, 19, 16) })
	}
	fields := r.Sequence(3)
	if fields.Next() {
		for i := range r.Int(1, 32) {
			if !r.Bool() {
				continue
			}
			if sibs := readSIBs(r); r.Err() == nil && i < len(s.Messages) {
				s.Messages[i].SIBs = append(s.Messages[i].SIBs, sibs...)
			}
		}
	}
	if fields.Next() {
		messages := uper.ReadList(r, 1, 32, func(r *uper.Reader) SIMessage {
			return SIMessage{PeriodFrames: r.Enum(rrcasn.SIPeriodFrames), SIBs: readSIBs(r)}
		})
		if r.Err() == nil {
			s.Messages = append(s.Messages, messages...)
		}
	}
}

// readExtensions follows the chain from SystemInformationBlockType1-v920-IEs to v1450.
func (s *SIB1) readExtensions(r *uper.Reader, mcc string) {
	if !skipExtension(r, rrcasn.Flag, rrcasn.CellSelectionInfoV920) {
		return
	}
	v1130 := r.Sequence(3)
	if v1130.Next() {
		s.setLaterSpecialSubframe(r, r.Enum(rrcasn.SpecialSubframeV1130))
	}
	v1130.SkipNext(rrcasn.QualityMinimum)
	if !v1130.Next() || !s.readBandPriority(r) || !skipToV1430(r) {
		return
	}
	v1430 := r.Sequence(4)
	v1430.Next() // eCallOverIMS-Support
	if v1430.Next() {
		s.setLaterSpecialSubframe(r, 10)
	}
	if v1430.Next() {
		if networks := uper.ReadList(r, 1, 5, func(r *uper.Reader) Network { return readNetwork(r, &mcc) }); r.Err() == nil {
			s.Networks = append(s.Networks, networks...)
		}
	}
	if v1430.Next() && r.Bool() { // tdd-Config-v1450
		s.setLaterSpecialSubframe(r, 10)
	}
}

func (s *SIB1) setLaterSpecialSubframe(r *uper.Reader, configuration int) {
	if s.TDD != nil && r.Err() == nil {
		s.TDD.LaterSpecialSubframe = configuration
	}
}

// readBandPriority reads SystemInformationBlockType1-v1250-IEs, and reports whether an extension follows.
func (s *SIB1) readBandPriority(r *uper.Reader) (more bool) {
	fields := r.Sequence(3)
	r.Sequence(1) // cellAccessRelatedInfo-v1250
	fields.SkipNext(rrcasn.QualityMinimum)
	if fields.Next() {
		s.Bands = append(s.Bands[1:], s.Bands[0])
	}
	return fields.Next()
}

// skipToV1430 steps over the extensions v1310 to v1360, and reports whether another follows.
func skipToV1430(r *uper.Reader) bool {
	return skipExtension(r, rrcasn.HyperSFN, rrcasn.Flag, rrcasn.CellSelectionInfoCE, rrcasn.BandwidthReducedInfo) &&
		skipExtension(r, rrcasn.FrequencyHopping) &&
		skipExtension(r, rrcasn.CellSelectionInfoCE) &&
		skipExtension(r, rrcasn.CellSelectionInfoCE1V1360)
}

// skipExtension steps over one link of a chain of extensions, whose fields are
// all optional, and reports whether its nonCriticalExtension follows.
func skipExtension(r *uper.Reader, optionals ...*uper.Type) bool {
	fields := r.Sequence(len(optionals) + 1)
	for _, t := range optionals {
		fields.SkipNext(t)
	}
	return fields.Next()
}
