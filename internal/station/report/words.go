package report

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/pwsrx/pwsrx/event"
	"github.com/pwsrx/pwsrx/internal/cellid"
	"github.com/pwsrx/pwsrx/internal/cli/console"
)

// This file puts a row into words for the page.

func (t *table) cellView(r *row, nameStation bool) cellView {
	c := cellView{Name: cellName(r.Cell), Verdict: t.verdictOf(r)}
	var details []string
	if r.Cell.Hz >= 1e8 { // less is an offset from a centre that was not known
		details = append(details, fmt.Sprintf("%.2f MHz", float64(r.Cell.Hz)/1e6))
	}
	if len(r.PLMNs) > 1 {
		details = append(details, "shared")
	}
	if nameStation {
		details = append(details, console.Safe(r.Station))
	}
	c.Detail = strings.Join(details, " · ")
	if r.Position != nil {
		c.Position = fmt.Sprintf("%.5f, %.5f", r.Position[0], r.Position[1])
	}
	if r.state != sent {
		return c
	}
	c.First, c.Delay = t.clock(r.First), r.delay.String()
	if r == &t.rows[0] {
		c.Delay = "heard first"
	}
	if r.State != "" {
		c.Last, c.Repeats = t.clock(r.Last), fmt.Sprint(r.Repeats)
	}
	if r.PeriodMs > 0 {
		c.Repeats += ", every " + spell(r.PeriodMs)
	}
	return c
}

func cellName(id cellid.ID) string { return fmt.Sprint(id.RAT.Name(), " cell ", id.PCI) }

func (t *table) verdictOf(r *row) verdict {
	var onAir int64
	for _, i := range t.onAir {
		onAir += i.length()
	}
	listened := "listened for " + spell(r.listened)
	switch {
	case r.state == silent:
		return verdict{silent, "Silent while we listened", listened + " of " + spell(onAir)}
	case r.reason == tooShort:
		return verdict{notListening, "Not listened to for long enough", listened + "; it takes " + spell(t.patience) + " at a stretch"}
	case r.reason == notRecorded:
		return verdict{notListening, "Not known", ""}
	case r.reason == undated:
		return verdict{notListening, "Not known", "heard in another recording, and one of the two has no date"}
	case r.state == notListening:
		return verdict{notListening, "Not listened to", ""}
	}
	why := map[string]string{
		event.BroadcastOnAir: "still on air", event.BroadcastEnded: "ended", event.BroadcastNotListening: "we stopped listening first", "": "its end was not recorded",
	}[r.State]
	if r.sentAs != nil {
		_, _, serialNumber := r.sentAs.Warning.Parts()
		why = fmt.Sprintf("as serial 0x%04X; %s", serialNumber, why)
	}
	return verdict{sent, "Sent", why}
}

// clock gives a time of day, with the date unless that is the warning's.
func (t *table) clock(ms int64) string {
	if utc(ms, time.DateOnly) != utc(t.rows[0].First, time.DateOnly) {
		return utc(ms, time.DateTime+".0")
	}
	return utc(ms, time.TimeOnly+".0")
}

func utc(ms int64, layout string) string { return time.UnixMilli(ms).UTC().Format(layout) }

// spell gives a duration to about three digits.
func spell(ms int64) string {
	seconds := int64(math.Round(float64(ms) / 1000))
	switch {
	case ms < 1000:
		return fmt.Sprint(math.Round(float64(ms)/10)/100, " s")
	case seconds < 60:
		return fmt.Sprint(math.Round(float64(ms)/100)/10, " s")
	case seconds < 3600:
		return fmt.Sprintf("%d min %d s", seconds/60, seconds%60)
	}
	return fmt.Sprintf("%d h %d min", seconds/3600, seconds/60%60)
}
