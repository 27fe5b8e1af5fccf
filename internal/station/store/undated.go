package store

import "strings"

// UndatedPrefix opens the name of the station under which one recording with no date is kept.
// Its times are a guess: they are true among themselves, and cannot be compared with any others.
const UndatedPrefix = "undated:"

// IsUndated reports whether a station's times are a guess.
func IsUndated(station string) bool { return strings.HasPrefix(station, UndatedPrefix) }

// SameClock reports whether the times of two stations can be compared.
func SameClock(a, b string) bool { return a == b || !IsUndated(a) && !IsUndated(b) }
