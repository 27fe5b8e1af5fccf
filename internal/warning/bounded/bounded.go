// Package bounded holds a table and a quota for state that anyone with a
// transmitter can add to. Both are deterministic.
package bounded

import "iter"

// Table is a map of limited size. When full it drops the less recently used of
// two entries picked at random: unlike with strict age, no rate of flooding can
// be sure to push out a given entry.
type Table[K comparable, V any] struct {
	limit   int
	index   map[K]int
	entries []entry[K, V]
	uses    uint64
	random  uint64
}

type entry[K, V any] struct {
	key   K
	value V
	used  uint64
}

// NewTable returns an empty table for up to limit entries.
func NewTable[K comparable, V any](limit int) *Table[K, V] {
	return &Table[K, V]{limit: limit, index: map[K]int{}}
}

// Len returns the number of entries.
func (t *Table[K, V]) Len() int { return len(t.entries) }

// Get returns the value of key, and marks it as used.
func (t *Table[K, V]) Get(key K) (value V, found bool) {
	i, found := t.index[key]
	if found {
		t.uses++
		t.entries[i].used = t.uses
		value = t.entries[i].value
	}
	return value, found
}

// Put sets the value of key, and reports whether another entry had to go.
func (t *Table[K, V]) Put(key K, value V) (evicted bool) {
	t.Delete(key)
	if evicted = len(t.entries) >= t.limit; evicted {
		t.Evict()
	}
	t.uses++
	t.index[key] = len(t.entries)
	t.entries = append(t.entries, entry[K, V]{key, value, t.uses})
	return evicted
}

// Evict drops one entry of a table that is not empty, and returns its value.
func (t *Table[K, V]) Evict() V {
	victim := t.pick()
	if other := t.pick(); other.used < victim.used {
		victim = other
	}
	t.Delete(victim.key)
	return victim.value
}

func (t *Table[K, V]) pick() entry[K, V] {
	t.random = t.random*6364136223846793005 + 1442695040888963407 // Knuth's MMIX generator
	return t.entries[(t.random>>33)%uint64(len(t.entries))]
}

// Delete drops key, if it is there.
func (t *Table[K, V]) Delete(key K) {
	i, found := t.index[key]
	if !found {
		return
	}
	last := len(t.entries) - 1
	t.index[t.entries[last].key] = i
	t.entries[i], t.entries[last] = t.entries[last], entry[K, V]{}
	t.entries = t.entries[:last]
	delete(t.index, key)
}

// DeleteFunc drops the entries whose values match.
func (t *Table[K, V]) DeleteFunc(match func(V) bool) {
	for i := len(t.entries) - 1; i >= 0; i-- {
		if match(t.entries[i].value) {
			t.Delete(t.entries[i].key)
		}
	}
}

// Values yields the values, in the same order on every run.
func (t *Table[K, V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) {
		for _, e := range t.entries {
			if !yield(e.value) {
				return
			}
		}
	}
}

// Quota counts uses in a minute that opens with the first of them.
type Quota struct {
	since float64
	used  int
}

// Take reports whether a use at t seconds is within perMinute, and if so counts it.
func (q *Quota) Take(t float64, perMinute int) bool {
	if q.used == 0 || t-q.since >= 60 || t < q.since {
		q.since, q.used = t, 0
	}
	if q.used >= perMinute {
		return false
	}
	q.used++
	return true
}
