package warning

// monitor never stops, and never gives up a segment.
type monitor struct{ standard }

func (monitor) afterSegment(*channel, heard) step { return goOn }
func (monitor) keepsSegments() bool               { return true }
func (monitor) assemblesAll() bool                { return true }
