// Package position says where the receiver is: at a fixed place, or where gpsd
// has it. A position reaches events and recordings in the blocks of a source.
package position

import (
	"context"
	"io"

	"github.com/pwsrx/pwsrx/internal/driver/wrap"
	"github.com/pwsrx/pwsrx/internal/iqfile"
	"github.com/pwsrx/pwsrx/radio"
)

// Fixed returns a source whose blocks have this position, in place of a
// recording's own. With a nil position it returns source.
func Fixed(source radio.Source, position *[2]float64) radio.Source {
	if position == nil {
		return source
	}
	return locate(located{Source: source, fixed: true, fill: func(block *radio.Block) { block.Position = position }})
}

// Fallback is Fixed, except that a recording keeps a position of its own.
func Fallback(source radio.Source, position *[2]float64) radio.Source {
	if position == nil {
		return source
	}
	recorded := false // once it has had one, a block without is a lost fix
	return locate(located{Source: source, fixed: true, fill: func(block *radio.Block) {
		if recorded = recorded || block.Position != nil; !recorded {
			block.Position = position
		}
	}})
}

// locate gives l the optional methods of its source.
func locate(l located) radio.Source {
	if f, isFile := l.Source.(file); isFile {
		return locatedFile{l, f, f}
	}
	return wrap.Keep(l.Source, l)
}

type located struct {
	radio.Source
	fill  func(*radio.Block)
	fixed bool // the position does not change with the time at which a block is read
}

func (l located) Read(ctx context.Context, buf []byte) (radio.Block, error) {
	block, err := l.Source.Read(ctx, buf)
	l.fill(&block)
	return block, err
}

// A file has the optional methods of a recording.
type file interface {
	iqfile.Describer
	iqfile.Skipper
	Whole() (io.ReaderAt, radio.Block, bool)
}

type locatedFile struct {
	located
	iqfile.Describer
	file file
}

func (l locatedFile) Skip(ctx context.Context, samples int64) (radio.Block, error) {
	block, err := l.file.Skip(ctx, samples)
	l.fill(&block)
	return block, err
}

// Whole is refused while the position can change, since its one block holds one position.
func (l locatedFile) Whole() (io.ReaderAt, radio.Block, bool) {
	if !l.fixed {
		return nil, radio.Block{}, false
	}
	samples, block, ok := l.file.Whole()
	l.fill(&block)
	return samples, block, ok
}
