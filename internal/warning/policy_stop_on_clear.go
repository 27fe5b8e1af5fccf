package warning

// stopOnClear is a proposal: a page that announces no warning ends
// all reception. It cannot tell one that only announces an SI change.
type stopOnClear struct {
	standard
	cleared bool
}

func (p *stopOnClear) support(*channel) support {
	if p.cleared {
		return supported
	}
	return unknown
}

func (p *stopOnClear) stopsOnClear() bool {
	p.cleared = true
	return true
}
