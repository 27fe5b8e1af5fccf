package vec

import "slices"

// Resized returns a buffer of n elements, in s's memory if that is large enough. Its content is undefined.
func Resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
