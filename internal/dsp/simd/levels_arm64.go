//go:build !purego

package simd

// Levels returns the levels that this CPU and build can run, lowest first.
// Go itself requires NEON on arm64.
func Levels() []Level { return []Level{Generic, NEON} }
