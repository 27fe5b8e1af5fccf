package cancel

// What is kept covers what a search pass, or a weaker cell's step, reads more than once.
const (
	keptPieces = 48
	// keptSeconds is the room for their bins and samples, as a length of signal.
	keptSeconds = 0.024
	// leastRoom holds a few of the widest pieces, whose bins outnumber the samples of a slow stream.
	leastRoom = 1 << 17
	// maxSymbols is the most that a piece has.
	maxSymbols = 14
)

// A rebuilt piece holds its symbols as they arrived.
type rebuilt struct {
	Piece
	// ringEnd is set if the ring then ended within the piece, which is rebuilt once it holds more.
	ringEnd int64
	modem   *modem
	symbols int
	waves   [maxSymbols]wave
	// takenBefore is how much of the store's room had been given out before its own.
	takenBefore int64
}

// A store keeps the latest rebuilt pieces in a fixed amount of memory, which it gives out in a circle.
type store struct {
	pieces       [keptPieces]rebuilt
	room         []complex64
	added, taken int64
}

// find returns a piece if it is kept, and if the ring holds no more of it than it did.
func (s *store) find(piece Piece, ringEnd int64) *rebuilt {
	for n := s.added - 1; n >= max(s.added-keptPieces, 0); n-- {
		b := &s.pieces[n%keptPieces]
		if s.taken-b.takenBefore > int64(len(s.room)) {
			break
		}
		if b.Piece == piece && (b.ringEnd == 0 || b.ringEnd == ringEnd) {
			return b
		}
	}
	return nil
}

// add returns an empty piece, in place of the oldest.
func (s *store) add(piece Piece) *rebuilt {
	b := &s.pieces[s.added%keptPieces]
	b.Piece, b.ringEnd, b.symbols, b.takenBefore = piece, 0, 0, s.taken
	s.added++
	return b
}

// take returns room for n values of the newest piece.
func (s *store) take(n int, rateHz float64) []complex64 {
	if s.room == nil {
		s.room = make([]complex64, max(int(keptSeconds*rateHz), leastRoom))
	}
	at := int(s.taken % int64(len(s.room)))
	if at+n > len(s.room) {
		s.taken, at = s.taken+int64(len(s.room)-at), 0
	}
	s.taken += int64(n)
	return s.room[at : at+n : at+n]
}
