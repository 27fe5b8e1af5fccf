//go:build !linux

package recording

import (
	"context"
	"os"
)

// A pipe reads from a file that may block for ever, and gives up when done closes.
type pipe struct {
	file    *os.File
	done    <-chan struct{}
	results chan pipeResult
	waiting bool
	buf     [1 << 16]byte
	pipeResult
}

type pipeResult struct {
	data []byte
	err  error
}

func newPipe(file *os.File) *pipe { return &pipe{file: file, results: make(chan pipeResult, 1)} }

func (p *pipe) Read(buf []byte) (int, error) {
	if len(p.data) == 0 && p.err == nil {
		if !p.waiting {
			p.waiting = true
			go func() {
				n, err := p.file.Read(p.buf[:])
				p.results <- pipeResult{p.buf[:n], err}
			}()
		}
		select {
		case p.pipeResult = <-p.results:
			p.waiting = false
		case <-p.done:
			return 0, context.Canceled
		}
	}
	if len(p.data) == 0 {
		return 0, p.err
	}
	n := copy(buf, p.data)
	p.data = p.data[n:]
	return n, nil
}
