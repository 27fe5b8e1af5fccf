package warning

// standard is TS 38.331 5.2.2.4.7 to 5.2.2.4.9, and TS 36.331 5.2.2.17 to 5.2.2.19:
// ETWS ends with one whole message, and CMAS only when SIB1 no longer schedules it.
type standard struct{}

func (standard) support(*channel) support       { return supported }
func (standard) paged()                         {}
func (standard) listens(*channel, float64) bool { return true }
func (standard) stopsOnClear() bool             { return false }
func (standard) keepsSegments() bool            { return false }
func (standard) assemblesAll() bool             { return false }

func (standard) afterSegment(c *channel, h heard) step {
	if c.kind != CMAS && h.whole {
		return stop
	}
	return goOn
}
