package cancel

import "iter"

// logLength holds what a cell of eight beams decodes while a weaker one is being found.
const logLength = 64

// A Log keeps a cell's latest decoded transmissions, in case they are needed. Its zero value is ready.
type Log[T any] struct {
	entries []T
	added   int64
}

// Add returns the place for another entry. It still holds the oldest.
func (l *Log[T]) Add() *T {
	if l.entries == nil {
		l.entries = make([]T, logLength)
	}
	l.added++
	return l.At(l.added - 1)
}

// At returns an entry by its number.
func (l *Log[T]) At(number int64) *T { return &l.entries[number%logLength] }

// Newest yields the entries with their numbers, the newest first.
func (l *Log[T]) Newest() iter.Seq2[int64, *T] {
	return func(yield func(int64, *T) bool) {
		for n := l.added - 1; n >= max(l.added-logLength, 0) && yield(n, l.At(n)); n-- {
		}
	}
}

// A Payload is a copy of a transport block, which needs no memory of its own unless it is very large.
type Payload struct {
	Bytes []byte
	room  [384]byte // an SI message has up to 2,976 bits (TS 38.331 5.2.1)
}

// Set copies a block.
func (p *Payload) Set(block []byte) { p.Bytes = append(p.room[:0], block...) }
