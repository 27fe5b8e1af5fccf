package steer

import (
	"cmp"
	"context"
	"slices"
	"sync"
)

// loyaltyDB is how much better another cell must be to replace the one in use, so that fading does not swap them at each turn.
const loyaltyDB = 6

// A Crew shares work out among radios: operators, or the frequencies of a watch list.
// Each Pilot offers what its own radio can hear, and is told its share. The zero value has no radio.
type Crew struct {
	mu    sync.Mutex
	seats []*Seat
}

// A Seat is one radio's place in a Crew. Any goroutine may use it.
type Seat struct {
	crew            *Crew
	absent, offered bool
	offers          []offer
	share           []string // the names of its offers that were taken
}

// An offer is a cell or a frequency that a radio could listen to.
type offer struct {
	name   string   // the same on every radio
	serves []string // operators, or the frequency itself
	snrDB  float64
	// handicap counts against the offer as if its radio had so many more to visit.
	handicap float64
}

// Join adds a radio.
func (c *Crew) Join() *Seat {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.seats = append(c.seats, &Seat{crew: c})
	return c.seats[len(c.seats)-1]
}

type seatKey struct{}

// WithSeat returns the context for a run whose radio is one of a Crew.
func WithSeat(ctx context.Context, seat *Seat) context.Context {
	return context.WithValue(ctx, seatKey{}, seat)
}

// SeatOf returns what WithSeat was given, or nil.
func SeatOf(ctx context.Context) *Seat {
	seat, _ := ctx.Value(seatKey{}).(*Seat)
	return seat
}

// Leave gives the radio's share to the others, until its Pilot runs again.
func (s *Seat) Leave() {
	s.crew.mu.Lock()
	defer s.crew.mu.Unlock()
	s.absent = true
}

// alone reports whether the Crew has no other radio.
func (s *Seat) alone() bool {
	s.crew.mu.Lock()
	defer s.crew.mu.Unlock()
	return len(s.crew.seats) == 1
}

// offer replaces the radio's offers, and returns the names of those that it is to listen to.
func (s *Seat) offer(offers []offer) []string {
	s.crew.mu.Lock()
	defer s.crew.mu.Unlock()
	s.offers, s.offered, s.absent = offers, true, false
	s.crew.deal()
	return s.share
}

// unoffered reports whether every radio at hand has made its offers, and none has this one.
func (s *Seat) unoffered(name string) bool {
	s.crew.mu.Lock()
	defer s.crew.mu.Unlock()
	return !slices.ContainsFunc(s.crew.seats, func(s *Seat) bool {
		return !s.absent && (!s.offered || slices.ContainsFunc(s.offers, func(o offer) bool { return o.name == name }))
	})
}

// A bid is an offer, and the radio that makes it.
type bid struct {
	offer
	seat *Seat
}

type bids []bid

func (all bids) where(keep func(bid) bool) bids {
	return slices.DeleteFunc(slices.Clone(all), func(b bid) bool { return !keep(b) })
}

func (all bids) of(s *Seat) bids { return all.where(func(b bid) bool { return b.seat == s }) }

func (all bids) serving(need string) bids {
	return all.where(func(b bid) bool { return slices.Contains(b.serves, need) })
}

// best returns the bid of the radio that has taken least, and then the strongest.
func (all bids) best(taken bids) bid {
	cost := func(b bid) float64 { return float64(len(taken.of(b.seat))) + b.handicap }
	return slices.MinFunc(all, func(a, b bid) int { return cmp.Or(cmp.Compare(cost(a), cost(b)), cmp.Compare(b.snrDB, a.snrDB)) })
}

// needs returns all that the bids serve. What fewest radios can serve comes first, since it has least choice.
func (all bids) needs() (needs []string) {
	radios := map[string][]*Seat{}
	for _, b := range all {
		for _, need := range b.serves {
			if len(radios[need]) == 0 {
				needs = append(needs, need)
			}
			if !slices.Contains(radios[need], b.seat) {
				radios[need] = append(radios[need], b.seat)
			}
		}
	}
	slices.SortFunc(needs, func(a, b string) int { return cmp.Or(cmp.Compare(len(radios[a]), len(radios[b])), cmp.Compare(a, b)) })
	return needs
}

// cover returns one bid for each need.
func (all bids) cover() (taken bids) {
	for _, need := range all.needs() {
		if len(taken.serving(need)) == 0 {
			taken = append(taken, all.serving(need).best(taken))
		}
	}
	// A shared cell that was taken for one operator spares the cells of its others, unless it is hard to hear.
	for i := len(taken) - 1; i >= 0; i-- {
		b := taken[i]
		others := slices.Delete(slices.Clone(taken), i, i+1)
		sound := others.where(func(other bid) bool { return other.handicap <= b.handicap })
		if !slices.ContainsFunc(b.serves, func(need string) bool { return len(sound.serving(need)) == 0 }) {
			taken = others
		}
	}
	return taken
}

// deal sets every radio's share. A radio that is left with none takes what nobody has, or else doubles another.
func (c *Crew) deal() {
	var all bids
	for _, s := range c.seats {
		for _, o := range s.offers {
			if slices.Contains(s.share, o.name) {
				o.snrDB += loyaltyDB
			}
			if !s.absent {
				all = append(all, bid{o, s})
			}
		}
	}
	taken := all.cover()
	for _, s := range c.seats {
		if own := all.of(s); len(own) > 0 && len(taken.of(s)) == 0 {
			free := own.where(func(b bid) bool { return !slices.ContainsFunc(taken, func(t bid) bool { return t.name == b.name }) })
			if len(free) > 0 {
				own = free
			}
			taken = append(taken, own.best(taken))
		}
		s.share = nil
		for _, b := range taken.of(s) {
			s.share = append(s.share, b.name)
		}
	}
}
