package pws

import "github.com/pwsrx/pwsrx/rrc"

// cellIdentity is a cell's global identity: its first PLMN, and its NCI there.
type cellIdentity struct {
	plmn rrc.PLMN
	nci  int64
}

// place is where stored system information is valid.
type place struct {
	cell   cellIdentity
	areaID *int
}

func placeOf(sib1 *rrc.SIB1) place {
	if sib1 == nil || len(sib1.Networks) == 0 || len(sib1.Networks[0].PLMNs) == 0 {
		return place{}
	}
	first := sib1.Networks[0]
	return place{cellIdentity{first.PLMNs[0], first.NCI}, sib1.SI.AreaID}
}

func (p place) sharesArea(other place) bool {
	return p.cell.plmn == other.cell.plmn && p.areaID != nil && other.areaID != nil && *p.areaID == *other.areaID
}

// scheduleEntry is what SIB1 says of one SIB; the zero value is "not scheduled".
type scheduleEntry struct {
	rrc.SIBInfo
	periodS float64
}

func (e scheduleEntry) scheduled() bool { return e.Type != 0 }

func entryOf(sib1 *rrc.SIB1, sib int) scheduleEntry {
	for _, message := range sib1.SI.Messages {
		for _, info := range message.SIBs {
			if info.Type == sib {
				return scheduleEntry{info, float64(message.PeriodFrames) / 100}
			}
		}
	}
	return scheduleEntry{}
}
