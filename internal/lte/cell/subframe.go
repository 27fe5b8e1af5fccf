package cell

import (
	"math"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/dsp/combine"
	"github.com/pwsrx/pwsrx/internal/lte/frame"
	"github.com/pwsrx/pwsrx/internal/lte/pdcch"
	"github.com/pwsrx/pwsrx/internal/lte/pdsch"
	"github.com/pwsrx/pwsrx/internal/lte/schedule"
	"github.com/pwsrx/pwsrx/internal/lte/sysinfo"
	"github.com/pwsrx/pwsrx/internal/warning/broadcast"
	"github.com/pwsrx/pwsrx/internal/warning/finding"
)

// The kinds of a combine.Stream.
const (
	sib1Stream = iota
	windowStream
	strayStream // SI outside any window
)

// longestWindow is that of si-WindowLength, in subframes.
const longestWindow = 40

// weakSNR is broadcast.WeakDB as a ratio.
var weakSNR = float32(math.Pow(10, broadcast.WeakDB/10.0))

// A subframe is the one being decoded.
type subframe struct {
	broadcast.At
	inCycle int            // from the start of SFN 0
	want    broadcast.Want // of what it can carry
	sib1    bool           // it is SIB1's
	symbols int            // of downlink
	// window is the SI window that holds it, if inWindow.
	window   schedule.Window
	inWindow bool
	// estimated is set once the channel estimate rests on all its symbols.
	estimated bool
	faults    []broadcast.Fault // of its block
	granted   bool              // it has a DCI with SI-RNTI
	// wanted is what the UE wants of it. It is set only where the radio is narrow, and more than that is decoded.
	wanted broadcast.Want
	shift  float64 // the samples by which it lies later than the tracker puts it
}

func (c *Cell) decodeSubframe() {
	number := (c.next%frame.SubframesPerFrame + frame.SubframesPerFrame) % frame.SubframesPerFrame
	s := subframe{At: broadcast.At{
		T: c.shared.Seconds(c.place.Start + c.place.Duration), SFN: c.tracker.SFN((c.next - number) / frame.SubframesPerFrame), Slot: int(number),
	}}
	s.inCycle, c.decoded = s.SFN*frame.SubframesPerFrame+s.Slot, s.T
	c.pace.Step(s.inCycle, frame.SubframesPerFrame)
	s.sib1, s.symbols = schedule.IsSIB1(s.inCycle), c.config.DownlinkSymbols(c.schedule.TDD(), s.Slot)
	if c.part.Cut {
		c.decodePart(&s)
		return
	}
	if s.want = c.session.ToDecode(s.At) & c.possible(&s); s.want == 0 {
		return
	}
	s.window, s.inWindow = c.schedule.WindowAt(s.inCycle)
	c.locate(&s)
	c.search(&s)
	c.followSchedule()
}

func (c *Cell) locate(s *subframe) {
	// Samples may have been dropped since the frame before it was found, or until the next.
	if earliest, latest, unsure := c.continuity.Range(c.place.Start + c.place.Duration/2); unsure {
		s.shift = c.tracker.Locate(c.next, earliest, latest)
		c.place.Start += s.shift
		s.T = c.shared.Seconds(c.place.Start + c.place.Duration)
	}
}

// possible returns what a subframe can carry.
func (c *Cell) possible(s *subframe) broadcast.Want {
	switch {
	case c.info.SIB1() == nil && s.sib1:
		return broadcast.WantSIB1
	case s.sib1:
		return broadcast.WantSIB1 | broadcast.WantPaging
	case c.info.SIB1() != nil && s.symbols > frame.ShortestDwPTS && c.schedule.MayCarrySI(s.inCycle):
		return broadcast.WantSI | broadcast.WantPaging
	}
	return 0
}

// search follows each grant in a subframe. In a strong cell, one with an empty search space costs one FFT,
// and search then returns false.
func (c *Cell) search(s *subframe) bool {
	c.grid.Move(s.Slot, &c.place)
	c.need(1)
	occasion := c.occasion(s)
	if !c.weak && c.control.Silent(c.grid, occasion) {
		return false
	}
	// SIB1's subframe has a block for sure, which needs the whole estimate anyway.
	whole := c.weak || s.sib1 && !c.part.Cut
	if !whole {
		c.grid.Estimate(c.grid.FirstCRSSymbols())
	}
	if whole || c.grid.SNR() < weakSNR {
		c.estimateWhole(s)
		c.weak = c.grid.SNR() < weakSNR
	}
	var buffer [2]pdcch.Series
	series := s.appendSeries(buffer[:0])
	wantsSI := s.want&^broadcast.WantPaging != 0
	for _, found := range c.control.Search(c.grid, occasion) {
		switch {
		case found.RNTI == frame.PRNTI && c.info.SIB1() != nil && (s.want&broadcast.WantPaging != 0 || !c.session.Strict()):
			c.receivePage(s, found)
		case found.RNTI == frame.SIRNTI && (wantsSI || !c.session.Strict()):
			c.repeats.Learn(c.control, series, found)
			c.receiveBlock(s, found, false)
		}
	}
	if wantsSI && !s.granted && c.combinesGrants() {
		if found, ok := c.repeats.Find(c.control, series); ok {
			c.receiveBlock(s, found, true)
		}
	}
	return true
}

// need has the radio's gain set by the subframe's first symbols.
func (c *Cell) need(symbols int) {
	const mostSymbols = 14
	c.shared.Need(c.place.Start, c.place.Start+c.place.Duration*float64(symbols)/mostSymbols)
}

func (c *Cell) occasion(s *subframe) pdcch.Occasion {
	factor, known := c.config.PHICHFactor(c.schedule.TDD(), s.Slot)
	// A wrong TDD configuration must not keep the next SIB1 from mending it.
	if !known || c.config.TDD && s.sib1 && c.pace.Overdue() {
		factor = pdcch.AnyPHICHFactor
	}
	return pdcch.Occasion{Subframe: s.Slot, PHICHFactor: factor}
}

func (c *Cell) combinesGrants() bool {
	return !c.shared.NoCombining && !c.part.slight && (c.weak || c.pace.Troubled() || c.pace.Overdue() && !c.session.Strict())
}

func (c *Cell) estimateWhole(s *subframe) {
	if !s.estimated {
		s.estimated = true
		c.grid.Estimate(s.symbols)
	}
}

// appendSeries names the subframes whose grant may be the same as this one's, since they have the
// same redundancy version. Most cells give SIB1 the version that format 1C implies, also
// in format 1A, and then all of SIB1's subframes add up.
func (s *subframe) appendSeries(series []pdcch.Series) []pdcch.Series {
	const allSIB1s, firstWindow = schedule.SIB1Repeats, schedule.SIB1Repeats + 1
	switch {
	case s.sib1:
		return append(series, pdcch.Series{ID: allSIB1s, SIB1: true, RV: s.impliedRV()}, pdcch.Series{ID: s.SFN / 2 % schedule.SIB1Repeats, SIB1: true})
	case s.inWindow:
		return append(series, pdcch.Series{ID: firstWindow + s.window.Message*longestWindow + s.inCycle - s.window.Start})
	}
	return series
}

func (c *Cell) load(s *subframe, found pdcch.Found) {
	c.estimateWhole(s)
	c.need(s.symbols)
	c.data.Load(c.grid, pdsch.Place{Subframe: s.Slot, FirstSymbol: found.Region.Symbols(c.config), EndSymbol: s.symbols}, found.RNTI, found.Grant)
}

// receivePage passes on a page's flags. The rest of it names other people's phones, and is
// wiped. A page is never combined or guessed.
func (c *Cell) receivePage(s *subframe, found pdcch.Found) {
	c.noteControl(found)
	c.load(s, found)
	defer c.data.Wipe()
	payload, ok := c.data.Decode()
	if !ok {
		return
	}
	c.noteDecoded(s)
	page, flagged := sysinfo.IndicationOf(payload)
	if clear(payload); flagged {
		c.session.Paged(s.At, page)
	}
}

// receiveBlock decodes the block of an SI-RNTI grant: alone if it can, else with earlier ones.
// A guessed grant was drawn from earlier subframes, and may not have been sent.
func (c *Cell) receiveBlock(s *subframe, found pdcch.Found, guessed bool) {
	c.grants, s.granted = c.grants+1, true
	implied := found.Format == pdcch.Format1C
	if implied {
		found.RV = s.impliedRV()
	}
	sent := c.noteControl(found)
	c.load(s, found)
	payload, ok := c.data.Decode()
	if !ok && implied && !c.weak && !c.session.Strict() {
		// The cell may count them from elsewhere.
		if payload, ok = c.data.DecodeOtherRVs(); ok && !guessed && (s.sib1 || s.inWindow) {
			s.faults = []broadcast.Fault{{Code: finding.WrongRV, Message: "a block has another redundancy version than its DCI of format 1C implies: phones cannot decode it"}}
		}
	}
	transmissions := 1
	if !ok {
		if !guessed {
			c.session.Failed(broadcast.Failure{At: s.At, SIB1: s.sib1, Clear: c.shouldDecode(s, found)})
		}
		if c.part.Cut && !c.missPart(s, found) || c.shared.NoCombining {
			return
		}
		c.pace.Failed()
		if payload, transmissions = c.data.Combine(c.stream(s)); transmissions == 0 {
			return
		}
	}
	sent.payload.Set(payload)
	c.deliver(s, found, payload, transmissions)
}

func (c *Cell) deliver(s *subframe, found pdcch.Found, payload []byte, transmissions int) {
	wanted := !c.part.Cut || c.notePart(s, found, payload)
	if s.sib1 {
		c.pace.HeardSIB1()
	}
	c.noteDecoded(s)
	if wanted {
		c.session.Block(broadcast.Block{At: s.At, SIB1: s.sib1, Payload: payload, Transmissions: transmissions, Faults: s.faults, LTEDCI: describeGrant(found)})
	}
}

// shouldDecode reports whether nothing on the way can have spoilt the loaded block. Redundancy versions 1 and 2 may need another.
func (c *Cell) shouldDecode(s *subframe, found pdcch.Found) bool {
	return found.RV%3 == 0 && s.shift == 0 && !c.part.Cut && !c.tracker.Doubtful() &&
		c.snrDB() >= broadcast.StrongDB && c.data.InformationShare() >= broadcast.ClearShare
}

func describeGrant(found pdcch.Found) event.LTEDCI {
	dci := event.LTEDCI{
		Format: "1A", Level: found.Candidate.Level, FirstCCE: found.Candidate.FirstCCE,
		FirstVRB: found.FirstVRB, RBs: found.VRBs, Distributed: found.Distributed, RV: found.RV,
	}
	if found.Format == pdcch.Format1C {
		dci.Format = "1C"
	}
	return dci
}

func (s *subframe) impliedRV() int {
	if s.sib1 {
		return pdsch.ImpliedRV(s.SFN / 2)
	}
	return pdsch.ImpliedRV(s.inCycle - s.window.Start)
}

// stream names the transmissions that a subframe's block may repeat.
func (c *Cell) stream(s *subframe) combine.Stream {
	const sib1Frames = schedule.SIB1Period / frame.SubframesPerFrame
	switch {
	case s.sib1:
		return combine.Stream{Kind: sib1Stream, Turn: c.pace.Turn(0, sib1Frames), Seconds: s.T}
	case !s.inWindow:
		return combine.Stream{Kind: strayStream, Turn: c.pace.Turn(0, sib1Frames), Seconds: s.T}
	}
	period := c.info.SIB1().Messages[s.window.Message].PeriodFrames
	return combine.Stream{Kind: windowStream, ID: s.window.Message, Turn: c.pace.Turn(s.inCycle-s.window.Start, period), Seconds: s.T}
}

// noteDecoded tells the Continuity that a subframe gave a block, and so was in its place.
func (c *Cell) noteDecoded(s *subframe) {
	c.continuity.Decoded(c.place.Start+c.place.Duration, float64(s.inCycle+1)*frame.SubframeSeconds, s.shift)
}
